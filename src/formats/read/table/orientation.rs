//! Which axis of a file holds the nodes.

use std::collections::HashSet;

use super::names::vocabulary::{self, Role};
use super::names::{self, patterns};
use super::row_levels::{self, MOST_LINES};
use crate::formats::read::array::{Array, Axes, Orientation};
use crate::formats::read::context::Context;
use crate::formats::read::error::{dimensions, quote};

/// One axis of a matrix, as the file shows it.
#[derive(Clone, Copy)]
pub struct Lines<'a> {
    pub count: usize,
    pub names: Option<&'a [String]>,
    /// What the file calls the names.
    pub heading: Option<&'a str>,
}

/// Something in a file that tells which way it lies.
pub struct Clue {
    /// Above 0 if the nodes are the columns, and below 0 if they are the rows.
    pub weight: i32,
    /// A clause that follows "since".
    pub reason: String,
}

impl Clue {
    pub fn new(weight: i32, reason: impl Into<String>) -> Self {
        Self { weight, reason: reason.into() }
    }
}

/// More than all that names can say.
const CERTAIN: i32 = 100;
/// That of a heading such as `species`, or of names such as `OTU_12` and `plot7`.
const STRONG: i32 = 3;
/// A fit of fewer nodes is over at once, and its graph shows what they are.
const MANY_ROWS: usize = 100;

/// Makes an array's axes final.
pub fn settle(array: &mut Array, context: &mut Context) {
    let stated = match array.orientation {
        Orientation::Settled => return,
        Orientation::Open => None,
        Orientation::Rows => Some(Clue::new(-CERTAIN, "")),
        Orientation::Columns(reason) => Some(Clue::new(CERTAIN, reason)),
    };
    if let Some(trials) = array.axes.trials {
        return warn_of_trials(array, trials, context);
    }
    let [rows, columns] = [0, 1].map(|axis| Lines {
        count: array.shape[axis],
        names: array.names[axis].as_deref(),
        heading: array.headings[axis].as_deref(),
    });
    // Features are what sparse files are made for.
    let like_features = || array.entries.is_some() || row_levels::differ_widely(&excerpt(array));
    if turns(rows, columns, Vec::from_iter(stated), like_features, context) {
        array.axes = Axes::usual(2, true);
    }
}

/// Some rows of a dense matrix, from its top to its bottom.
fn excerpt(array: &Array) -> Vec<Vec<f64>> {
    let row = |row: usize| (0..array.shape[1].min(MOST_LINES)).map(|column| array.value(row, column)).collect();
    (0..array.shape[0]).step_by(array.shape[0].div_ceil(MOST_LINES).max(1)).map(row).collect()
}

fn warn_of_trials(array: &Array, trials: usize, context: &mut Context) {
    if context.options.axes.is_none() && context.is_data() {
        let message = format!(
            "The array is {}, and its first axis was taken for trials: {} trials of {} nodes x {} signals. If it lies otherwise, give its order, such as `axes=nodes,time,trials`.",
            dimensions(&array.shape),
            array.shape[trials],
            array.shape[array.axes.nodes],
            array.shape[array.axes.signals]
        );
        context.warn_and_suggest("axes_guessed", message, "axes", ["nodes,time,trials"]);
    }
}

/// Whether the file itself makes its columns the nodes. Where it would but may not, a warning says so.
/// `like_features` tells whether the values of the rows differ as those of genes and taxa do.
pub fn turns(
    rows: Lines,
    columns: Lines,
    mut clues: Vec<Clue>,
    like_features: impl Fn() -> bool,
    context: &mut Context,
) -> bool {
    let options = context.options;
    if !context.is_auto() && (options.nodes.is_some() || options.axes.is_some()) {
        return false;
    }
    let given = by_given_names(rows, columns, context);
    let rows_would_fit = given.as_ref().is_none_or(|clue| clue.weight < 0);
    clues.extend(given);
    clues.extend(by_names(columns, "columns"));
    clues.extend(by_names(rows, "rows").into_iter().map(|clue| Clue { weight: -clue.weight, ..clue }));
    clues.extend(by_lack_of_names(rows, columns, &like_features));
    let is_for_columns = clues.iter().map(|clue| clue.weight).sum::<i32>() > 0;
    let Some(Clue { reason, .. }) = clues.iter().max_by_key(|clue| clue.weight).filter(|_| is_for_columns) else {
        if context.is_auto() && context.is_data() && clues.iter().all(|clue| clue.weight > -STRONG) {
            warn_if_tall(rows, columns, like_features, context);
        }
        return false;
    };
    if context.is_auto() {
        let message =
            format!("The columns were read as the nodes, since {reason}. If the rows are the nodes, set `nodes=rows`.");
        context.warn_and_suggest("nodes_in_columns", message, "nodes", rows_would_fit.then_some("rows"));
    } else if context.is_data() {
        let message = format!(
            "The table looks transposed: each row was read as a node, but {reason}. Set `nodes=auto` to read the columns as the nodes and set aside what describes the samples, or `nodes=columns`. If the rows are the nodes, set `nodes=rows`."
        );
        context.warn_and_suggest("maybe_transposed", message, "nodes", ["auto", "columns", "rows"]);
    }
    context.is_auto()
}

/// Most tall tables have a row for each sample, unless the rows are genes or taxa.
fn warn_if_tall(rows: Lines, columns: Lines, like_features: impl Fn() -> bool, context: &mut Context) {
    let is_tall = rows.count >= MANY_ROWS && rows.count >= 2 * columns.count;
    let has_words = rows.names.is_some_and(|names| !are_numbers(names));
    if is_tall && context.options.node_names.is_none() && !(has_words && like_features()) {
        let message = format!(
            "The table's {} rows were read as the nodes and its {} columns as the samples, but its names do not show which \
             way it lies. If each row is a sample or a person, set `nodes=columns`. If the rows are the nodes, set `nodes=rows`.",
            rows.count, columns.count
        );
        context.warn_and_suggest("maybe_transposed", message, "nodes", ["columns", "rows"]);
    }
}

fn are_numbers(names: &[String]) -> bool {
    names.iter().all(|name| name.parse::<f64>().is_ok())
}

/// `node_names` and `signal_names` go with the axis that they fit, and with the usual one if they fit both.
fn by_given_names(rows: Lines, columns: Lines, context: &Context) -> Option<Clue> {
    let options = context.options;
    let fit = |nodes: Lines, signals: Lines| {
        options.node_names.as_ref().is_none_or(|names| names.len() == nodes.count)
            && options.signal_names.as_ref().is_none_or(|names| names.len() == signals.count)
    };
    match (fit(rows, columns), fit(columns, rows)) {
        (true, false) => Some(Clue::new(-2 * CERTAIN, "")),
        (false, true) => Some(Clue::new(2 * CERTAIN, "the names that were given fit only that way")),
        _ => None,
    }
}

/// The clues that these lines are the nodes, or with a weight below 0 that they are not.
fn by_names(lines: Lines, noun: &str) -> Vec<Clue> {
    let Some(names) = lines.names else { return vec![] };
    let mut clues = vec![];
    if let Some((pattern, example)) = patterns::of_most(names) {
        clues.push(Clue::new(pattern.weight(), format!("the {noun} have names like {}", quote(example))));
    }
    let top = &names[..names.len().min(1000)];
    let are_groups = top.len() >= 10 && top.iter().collect::<HashSet<_>>().len() * 5 <= top.len();
    if are_groups {
        clues.push(Clue::new(-1, format!("the names of the {noun} repeat, as those of groups do")));
    } else if let Some(heading) = lines.heading {
        let weight = match vocabulary::role(heading) {
            Some(Role::Node) => 3,
            // It is a sample in German, and a node on a microarray.
            Some(Role::Signal) if vocabulary::plain(heading).starts_with("probe") => -1,
            Some(Role::Signal | Role::Trial) => -3,
            _ => 0,
        };
        clues.push(Clue::new(weight, format!("the {noun} are headed {}", quote(heading))));
    }
    if let Some(descriptor) =
        [names.first(), names.last()].into_iter().flatten().find(|name| vocabulary::is_descriptor(name))
    {
        clues.push(Clue::new(1, format!("one of the {noun} is {}, which describes a sample", quote(descriptor))));
    }
    clues
}

/// Nodes are what people name: samples often go by a number or by none.
fn by_lack_of_names(rows: Lines, columns: Lines, like_features: impl Fn() -> bool) -> Option<Clue> {
    let headings = columns.names.filter(|headings| !names::are_positions(headings))?;
    // A filter leaves gaps in the numbers of a data frame's rows.
    let is_small_number = |name: &String| name.parse::<usize>().is_ok_and(|number| number <= 5 * rows.count);
    let is_tall = rows.count > columns.count && !are_numbers(headings);
    if let Some(names) = rows.names.filter(|names| !names.iter().all(is_small_number)) {
        // Entrez and Greengenes number their genes and taxa.
        let are_samples = is_tall && are_numbers(names) && !like_features();
        return are_samples.then(|| Clue::new(1, "the columns have names, and the rows only numbers"));
    }
    let are_words =
        headings.iter().filter(|heading| heading.ends_with(char::is_alphabetic)).count() * 2 > headings.len();
    (is_tall || (are_words && columns.count >= 4)).then(|| Clue::new(1, "only the columns have names"))
}
