//! Which axis of a file holds the nodes.

use std::collections::HashSet;

use super::names::vocabulary::{self, Role};
use super::names::{self, patterns};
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
    if turns(rows, columns, Vec::from_iter(stated), context) {
        array.axes = Axes::usual(2, true);
    }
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
pub fn turns(rows: Lines, columns: Lines, mut clues: Vec<Clue>, context: &mut Context) -> bool {
    let options = context.options;
    if !context.is_auto() && (options.nodes.is_some() || options.axes.is_some()) {
        return false;
    }
    let given = by_given_names(rows, columns, context);
    let rows_would_fit = given.as_ref().is_none_or(|clue| clue.weight < 0);
    clues.extend(given);
    clues.extend(by_names(columns, "columns"));
    clues.extend(by_names(rows, "rows").into_iter().map(|clue| Clue { weight: -clue.weight, ..clue }));
    clues.extend(by_lack_of_names(rows, columns));
    let is_for_columns = clues.iter().map(|clue| clue.weight).sum::<i32>() > 0;
    let Some(Clue { reason, .. }) = clues.iter().max_by_key(|clue| clue.weight).filter(|_| is_for_columns) else {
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
fn by_lack_of_names(rows: Lines, columns: Lines) -> Option<Clue> {
    let headings = columns.names.filter(|headings| !names::are_positions(headings))?;
    // A filter leaves gaps in the numbers of a data frame's rows.
    let is_small_number = |name: &String| name.parse::<usize>().is_ok_and(|number| number <= 5 * rows.count);
    if rows.names.is_some_and(|names| !names.iter().all(is_small_number)) {
        return None;
    }
    let are_words =
        headings.iter().filter(|heading| heading.ends_with(char::is_alphabetic)).count() * 2 > headings.len();
    let are_numbers = headings.iter().all(|heading| heading.parse::<f64>().is_ok());
    let is_tall = rows.count > columns.count && !are_numbers;
    (is_tall || (are_words && columns.count >= 4)).then(|| Clue::new(1, "only the columns have names"))
}
