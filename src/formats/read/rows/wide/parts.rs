//! The part that each column of a wide table has.

use super::row_names;
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote_all};
use crate::formats::read::rows::survey::Survey;
use crate::formats::read::rows::{Declared, Kind};
use crate::formats::read::table::aside::{WAY_BACK, bookkeeping, metadata};
use crate::formats::read::table::names::vocabulary;
use crate::formats::read::table::orientation::Clue;

/// The columns of a wide table, each list in rising order.
pub struct Parts {
    /// The one that names the rows.
    pub names: Option<usize>,
    pub values: Vec<usize>,
    /// Those that describe the rows.
    pub annotations: Vec<usize>,
    /// What they all say about the way that the table lies.
    pub clues: Vec<Clue>,
}

impl Parts {
    /// `rows` is the number in one trial.
    pub fn find(survey: &Survey, mut columns: Vec<usize>, rows: usize, context: &mut Context) -> Result<Self> {
        let known = bookkeeping::annotations(&columns.iter().map(|&column| survey.heading(column)).collect::<Vec<_>>());
        let mut annotations: Vec<_> = known.places.iter().map(|&place| columns[place]).collect();
        annotations.extend(columns.iter().filter(|column| (1..=survey.annotations).contains(column)));
        annotations.retain(|&column| !context.keeps(survey.heading(column)));
        annotations.sort_unstable();
        annotations.dedup();
        columns.retain(|column| annotations.binary_search(column).is_err());
        let mut clues = Vec::from_iter(match known.lists_samples {
            Some(tool) => Some(Clue::new(10, format!("{tool} writes one row a sample"))),
            None => (!annotations.is_empty()).then(|| Clue::new(-4, "")),
        });

        let (names, indexes) = row_names::choose(survey, &columns, rows, context);
        columns.retain(|column| Some(*column) != names && !indexes.contains(column));
        context.read_as.ignored_columns.extend(indexes.iter().map(|&column| survey.title(column)));

        let beside = beside_the_table(survey);
        // Without a heading, text in a lone row or text that starts with a digit is more likely a mistyped value.
        let top = survey.rows.cells(survey.body[0]);
        let is_wordy = |column: usize| {
            survey.body.len() > 1
                && top.get(column).is_some_and(|cell| !cell.name().starts_with(|c: char| c.is_ascii_digit()))
        };
        let is_text = |column| survey.is_text(column) && (survey.header.is_some() || is_wordy(column));
        let is_id = |column| {
            let heading = survey.heading(column);
            names.is_some()
                && !context.keeps(heading)
                && (vocabulary::ends_in_id(heading) || row_names::is_old_index(survey, column))
        };
        let is_annotation = |column| {
            let heading = survey.heading(column);
            let is_declared = matches!(survey.rows.declared(column), Some(Declared::Annotation));
            (is_declared || bookkeeping::is_added_by_command(heading)) && !context.keeps(heading)
        };
        let (others, values): (Vec<_>, Vec<_>) = columns
            .into_iter()
            .partition(|&column| is_text(column) || column >= beside || is_id(column) || is_annotation(column));
        annotations.extend(others);
        // With no header to say otherwise, more text than numbers is prose.
        if values.is_empty() || (survey.header.is_none() && annotations.len() > values.len()) {
            let detail = "The file has too few columns of numbers to be a table, once the names and the text are set aside. Check `header`, `row_names` and `delimiter`.";
            return Err(ReadError::invalid("no_numbers", detail));
        }
        annotations.sort_unstable();
        let of_numbers: Vec<_> =
            annotations.iter().copied().filter(|&column| column < beside && !survey.is_text(column)).collect();
        survey.leave_out(&annotations, "hold text or annotations", &of_numbers, context);
        annotations.retain(|&column| column < beside && !row_names::is_old_index(survey, column));
        clues.extend(by_annotations(survey, &annotations));
        clues.extend(by_format(&context.read_as.format).or_else(|| by_declarations(survey)));
        Ok(Self { names, values, annotations, clues })
    }

    /// Moves the columns that describe the samples out of the values. The other columns are the nodes.
    pub fn set_metadata_aside(&mut self, survey: &Survey, context: &mut Context) {
        let step = survey.sample.len().div_ceil(200);
        let rows: Vec<_> = survey.sample.iter().step_by(step).map(|&row| survey.rows.cells(row)).collect();
        let values = |place: usize| {
            let kinds = rows.iter().filter_map(|cells| Some(cells.get(self.values[place])?.kind(survey.missing)));
            kinds.map(|kind| if let Kind::Number(value) = kind { value } else { f64::NAN }).collect()
        };
        let headings: Vec<_> = self.values.iter().map(|&column| survey.heading(column)).collect();
        let mut found = metadata::find(&headings, values);
        found.retain(|&place| !context.keeps(headings[place]));
        if found.is_empty() {
            return;
        }
        let titles = || found.iter().map(|&place| headings[place].to_owned());
        let message = format!("{}: {}. {WAY_BACK}", metadata::SET_ASIDE, quote_all(titles()));
        context.warn_and_suggest("not_data", message, "keep", titles());
        context.read_as.ignored_columns.extend(titles().take(100));
        let moved: Vec<_> = found.iter().map(|&place| self.values[place]).collect();
        self.values.retain(|column| moved.binary_search(column).is_err());
        self.annotations.extend(moved);
        self.annotations.sort_unstable();
    }

    /// Warns of columns that were read as data, though their headings are those of metadata.
    pub fn warn_of_descriptions(&self, survey: &Survey, nodes_in_columns: bool, context: &mut Context) {
        let ends = self.values.iter().take(20).chain(self.values.iter().skip(20).rev().take(20));
        let is_suspect = |heading: &&str| {
            (vocabulary::describes_rows(heading) || (nodes_in_columns && vocabulary::is_descriptor(heading)))
                && !context.keeps(heading)
        };
        let suspects: Vec<_> = ends.map(|&column| survey.heading(column)).filter(is_suspect).collect();
        if !suspects.is_empty() && suspects.len() < self.values.len() {
            let message = format!(
                "Columns that may describe the rows were read as data: {}. To leave them out, list them in `ignore_columns`.",
                quote_all(&suspects)
            );
            context.warn_and_suggest("maybe_annotation", message, "ignore_columns", suspects);
        }
    }
}

/// The first column past a blank one that follows the last heading: what is there is scratch work.
fn beside_the_table(survey: &Survey) -> usize {
    let last_heading = survey.columns.iter().rfind(|&&column| !survey.heading(column).is_empty());
    last_heading.and_then(|last| survey.blank_columns.iter().find(|&blank| blank > last)).copied().unwrap_or(usize::MAX)
}

fn by_annotations(survey: &Survey, annotations: &[usize]) -> Option<Clue> {
    let mut headings = annotations.iter().take(100).map(|&column| survey.heading(column));
    let is_taxonomy = |heading| {
        matches!(
            vocabulary::plain(heading).as_str(),
            "taxonomy" | "taxon" | "kingdom" | "phylum" | "genus" | "consensuslineage"
        )
    };
    if headings.clone().any(is_taxonomy) {
        return Some(Clue::new(-4, ""));
    }
    let descriptor = headings.find(|heading| vocabulary::is_descriptor(heading))?;
    Some(Clue::new(1, format!("the column {} describes each row as a sample", quote_all([descriptor]))))
}

/// A data frame in R keeps what SPSS or Stata declared of its variables.
fn by_declarations(survey: &Survey) -> Option<Clue> {
    let is_variable =
        |&column: &usize| matches!(survey.rows.declared(column), Some(Declared::Labelled(_) | Declared::Annotation));
    survey.columns.iter().any(is_variable).then(|| Clue::new(2, "the file declares them to be variables"))
}

fn by_format(format: &str) -> Option<Clue> {
    match format {
        "spss" | "stata" => Some(Clue::new(2, "the file has one row a case and one column a variable")),
        "gct" => Some(Clue::new(-100, "")),
        _ => None,
    }
}
