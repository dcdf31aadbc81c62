//! A table that is laid out as a matrix, perhaps with annotations beside it.

pub mod row_names;

use std::borrow::Cow;

use super::survey::Survey;
use super::values;
use crate::formats::read::Layout;
use crate::formats::read::array::{Array, Axes, Order};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote, quote_all};
use crate::formats::read::table::vocabulary::{self, Role};

/// Columns of numbers that a tool writes beside its counts, each set known by a heading that only that tool uses:
/// featureCounts, mothur, QIIME 2 and RSEM.
const ANNOTATIONS: [(&str, &[&str]); 5] = [
    ("strand", &["chr", "start", "end", "length"]),
    ("numotus", &["label", "numotus"]),
    ("taxon", &["confidence"]),
    ("taxonomy", &["confidence"]),
    ("effectivelength", &["length", "effectivelength"]),
];

pub fn read(survey: &Survey, context: &mut Context) -> Result<Array> {
    let mut columns = survey.columns.clone();
    let trials = Trials::find(survey, context)?;
    columns.retain(|&column| trials.as_ref().is_none_or(|trials| trials.column != column));
    let mut annotations = known_annotations(survey, &columns);
    columns.retain(|column| !annotations.contains(column));
    let rows = survey.body.len() / trials.as_ref().map_or(1, |trials| trials.names.len());
    let (names, index) = row_names::choose(survey, &columns, rows, context);
    columns.retain(|&column| Some(column) != names && Some(column) != index);
    context.read_as.ignored_columns.extend(index.map(|column| survey.title(column)));

    let beside = beside_the_table(survey);
    // Without a heading, text in a lone row or text that starts with a digit is more likely a mistyped value.
    let top = survey.rows.cells(survey.body[0]);
    let is_wordy = |column: usize| {
        survey.body.len() > 1
            && top.get(column).is_some_and(|cell| !cell.name().starts_with(|c: char| c.is_ascii_digit()))
    };
    let is_annotation = |column| survey.is_text(column) && (survey.header.is_some() || is_wordy(column));
    let (others, columns): (Vec<_>, Vec<_>) = columns.into_iter().partition(|&column| {
        let heading = survey.heading(column);
        // A data frame that was saved, loaded and saved again has two indexes.
        let is_old_index = || column < 4 && heading == "Unnamed: 0" && row_names::is_index(survey, column);
        is_annotation(column)
            || column >= beside
            || (names.is_some() && (vocabulary::ends_in_id(heading) || is_old_index()))
    });
    annotations.extend(others);
    // With no header to say otherwise, more text than numbers is prose.
    if columns.is_empty() || (survey.header.is_none() && annotations.len() > columns.len()) {
        let detail = "The file has too few columns of numbers to be a table, once the names and the text are set aside. Check `header`, `row_names` and `delimiter`.";
        return Err(ReadError::invalid("no_numbers", detail));
    }
    annotations.sort_unstable();
    survey.leave_out(&annotations, "hold text or annotations", context);
    warn_of_descriptions(survey, &columns, context);

    let mut array = match &trials {
        None => Array::matrix(rows, columns.len(), context)?,
        Some(Trials { names, .. }) => {
            let shape = vec![names.len(), rows, columns.len()];
            Array::with_axes(shape, Order::RowMajor, Axes::usual(3, context), context)?
        }
    };
    values::convert(survey, &columns, names.as_slice(), (&mut array.values, array.order), context)?;

    let headings = survey.header.as_ref().map(|_| columns.iter().map(|&c| survey.heading(c).to_owned()).collect());
    let mut row_names: Option<Vec<_>> = names.map(|column| survey.names(column).map(Cow::into_owned).collect());
    array.corner = names.map(|column| survey.heading(column).to_owned());
    array.names = match trials {
        None => [row_names, headings, None],
        Some(trials) => {
            trials.shorten(&mut row_names, survey)?;
            context.read_as.trial_column = Some(survey.title(trials.column));
            [Some(trials.names), row_names, headings]
        }
    };
    context.read_as.row_names = Some(names.is_some());
    context.read_as.layout = Some(Layout::Wide);
    Ok(array)
}

fn known_annotations(survey: &Survey, columns: &[usize]) -> Vec<usize> {
    // They come first or last, which spares a look at each heading of a very wide table.
    let ends = columns.iter().enumerate().filter(|&(i, _)| i < 20 || i + 20 >= columns.len());
    let headings: Vec<_> = ends.map(|(_, &column)| (column, vocabulary::plain(survey.heading(column)))).collect();
    let in_use = |sign: &str| headings.iter().any(|(_, heading)| heading == sign);
    let is_known = |heading: &str| ANNOTATIONS.iter().any(|(sign, set)| set.contains(&heading) && in_use(sign));
    headings.iter().filter(|(_, heading)| is_known(heading)).map(|&(column, _)| column).collect()
}

/// The first column past a blank one that follows the last heading: what is there is scratch work.
fn beside_the_table(survey: &Survey) -> usize {
    let last_heading = survey.columns.iter().rfind(|&&column| !survey.heading(column).is_empty());
    last_heading.and_then(|last| survey.blank_columns.iter().find(|&blank| blank > last)).copied().unwrap_or(usize::MAX)
}

fn warn_of_descriptions(survey: &Survey, columns: &[usize], context: &mut Context) {
    let headings = columns.iter().take(20).chain(columns.iter().skip(20).rev().take(20)).map(|&c| survey.heading(c));
    let suspects: Vec<_> = headings.filter(|heading| vocabulary::describes_rows(heading)).collect();
    if !suspects.is_empty() && suspects.len() < columns.len() {
        let message = format!(
            "Columns that may describe the rows were read as data: {}. To leave them out, list them in `ignore_columns`.",
            quote_all(suspects)
        );
        context.warn("maybe_annotation", message);
    }
}

/// A column that splits the rows into equal blocks, one a trial.
struct Trials {
    column: usize,
    names: Vec<String>,
}

impl Trials {
    fn find(survey: &Survey, context: &Context) -> Result<Option<Self>> {
        let given = context.options.trial_column.as_ref().map(|name| survey.find("trial_column", name)).transpose()?;
        let headed = || {
            survey.columns.iter().copied().take(3).find(|&c| vocabulary::role(survey.heading(c)) == Some(Role::Trial))
        };
        let Some(column) = given.or_else(headed) else { return Ok(None) };
        let all: Vec<_> = survey.names(column).collect();
        let blocks: Vec<_> = all.chunk_by(|a, b| a == b).collect();
        let distinct = blocks.iter().map(|block| &block[0]).collect::<std::collections::HashSet<_>>().len();
        let regular = distinct == blocks.len() && blocks.iter().all(|block| block.len() == blocks[0].len());
        if given.is_some() && !regular {
            let detail = format!(
                "The trials in column {} are not blocks of equal length. Sort the rows by trial, and give each trial the same rows.",
                quote(&survey.title(column))
            );
            return Err(ReadError::invalid("uneven_trials", detail));
        }
        let names = blocks.iter().map(|block| block[0].to_string()).collect();
        Ok((given.is_some() || (regular && blocks[0].len() > 1)).then_some(Self { column, names }))
    }

    /// Cuts the names of all rows down to those of one trial.
    fn shorten(&self, names: &mut Option<Vec<String>>, survey: &Survey) -> Result<()> {
        let Some(names) = names else { return Ok(()) };
        let length = names.len() / self.names.len();
        if let Some(i) = (length..names.len()).find(|&i| names[i] != names[i % length]) {
            let detail = format!(
                "Each trial needs the same rows in the same order, but {} is {} where the first trial has {}. Sort the rows, or leave the column {} out with `ignore_columns`.",
                survey.rows.place(survey.body[i]),
                quote(&names[i]),
                quote(&names[i % length]),
                quote(&survey.title(self.column))
            );
            return Err(ReadError::invalid("uneven_trials", detail));
        }
        names.truncate(length);
        Ok(())
    }
}
