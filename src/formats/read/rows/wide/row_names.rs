//! Which column of a wide table names its rows.

use std::collections::HashSet;

use crate::formats::read::context::Context;
use crate::formats::read::error::quote;
use crate::formats::read::rows::Kind;
use crate::formats::read::rows::outline::header::{Run, Verdict};
use crate::formats::read::rows::survey::Survey;
use crate::formats::read::table::names::{patterns, vocabulary};

/// The numbers in the first rows of a column.
fn top_numbers(survey: &Survey, column: usize, rows: usize) -> Run {
    let top = &survey.body[..survey.body.len().min(rows).min(200)];
    let number = |kind| if let Kind::Number(value) = kind { value } else { f64::NAN };
    Run(survey.down(column, top).map(|cell| number(cell.kind(survey.missing))).collect())
}

/// Whether a column is the index that pandas or R put before a data frame's own columns.
pub fn is_index(survey: &Survey, column: usize) -> bool {
    let heading = survey.heading(column);
    let unnamed =
        vocabulary::is_placeholder(heading) || matches!(heading, "X" | "X.1" | "index" | "level_0" | "Unnamed: 0.1");
    survey.header.is_some() && unnamed && {
        let run = top_numbers(survey, column, usize::MAX);
        run.is_whole() && run.is_distinct()
    }
}

/// Whether a column is an index that a data frame kept from before it was filtered, or saved and loaded again.
pub fn is_old_index(survey: &Survey, column: usize) -> bool {
    // `X` is also a coordinate, and a column with no heading may be data that lost it.
    let is_telling = !matches!(survey.heading(column), "" | "X")
        || (survey.heading(column) == "X" && top_numbers(survey, column, usize::MAX).counts());
    column < 4 && is_telling && is_index(survey, column)
}

/// The column of names among `columns`, and the indexes before it that say nothing more.
/// Names are distinct within the first `rows`, which are one trial.
pub fn choose(survey: &Survey, columns: &[usize], rows: usize, context: &mut Context) -> (Option<usize>, Vec<usize>) {
    let wanted = context.options.row_names;
    let &[first, _, ..] = columns else { return (None, vec![]) };
    if wanted == Some(false) {
        return (None, vec![]);
    }
    let distinct = |column| {
        survey.names(column).filter(|name| !name.is_empty()).collect::<HashSet<_>>().len() == survey.body.len()
    };
    let is_headed_text = |&column: &usize| survey.is_text(column) && vocabulary::heads_names(survey.heading(column));
    // A column of groups may come before the names.
    if wanted.is_none()
        && survey.is_text(first)
        && !is_headed_text(&first)
        && !survey.heading(first).is_empty()
        && let Some(column) =
            columns.iter().copied().find(is_headed_text).filter(|&column| distinct(column) && !distinct(first))
    {
        return (Some(column), vec![]);
    }
    let indexes =
        columns.iter().take(4).take_while(|&&column| !survey.is_text(column) && is_index(survey, column)).count();
    if let Some(&next) = columns.get(indexes).filter(|&&next| wanted.is_none() && indexes > 0 && survey.is_text(next)) {
        let are_positions = indexes > 1 || top_numbers(survey, first, rows).counts();
        if vocabulary::heads_names(survey.heading(next)) || (are_positions && distinct(next)) {
            return (Some(next), columns[..indexes].to_vec());
        }
    }
    let verdict = if wanted.is_some() { Verdict::Yes } else { judge(survey, columns, rows, context.is_auto()) };
    let title = quote(&survey.title(first));
    if verdict == Verdict::Probably {
        let message = format!(
            "The numbers in column {title} look like names, and were read as those of the rows. If they are data, set `row_names=false`."
        );
        context.warn_and_suggest("row_names_guessed", message, "row_names", [false]);
    }
    if verdict >= Verdict::Probably {
        return (Some(first), vec![]);
    }
    // A data frame may have its names anywhere, such as last.
    let mut texts = columns.iter().copied().filter(|&column| survey.is_text(column)).take(20);
    let named = texts.find(|column| survey.header.is_some() && (is_headed_text(column) || distinct(*column)));
    if let Some(column) = named {
        let message = format!(
            "The rows were named from column {}. To leave them unnamed, set `row_names=false`.",
            quote(&survey.title(column))
        );
        context.warn_and_suggest("row_names_guessed", message, "row_names", [false]);
    } else if verdict == Verdict::Possibly {
        let message =
            format!("The numbers in column {title} were read as data. If they name the rows, set `row_names=true`.");
        context.warn_and_suggest("row_names_guessed", message, "row_names", [true]);
    }
    (named, vec![])
}

/// Judges whether the first of at least two columns holds names.
fn judge(survey: &Survey, columns: &[usize], rows: usize, is_auto: bool) -> Verdict {
    let first = columns[0];
    let tally = &survey.tallies[columns[0]];
    let heading = survey.heading(first);
    let texts = tally.texts(survey.answers);
    let values = tally.values(survey.answers);
    let headed = survey.header.is_some();
    if texts > values || vocabulary::ends_in_id(heading) {
        return Verdict::Yes;
    }
    if headed && vocabulary::is_placeholder(heading) {
        // The header may instead have lost a name.
        let run = top_numbers(survey, first, rows);
        return if texts > 0 || run.rises() || (run.is_whole() && run.is_distinct()) {
            Verdict::Yes
        } else {
            Verdict::Probably
        };
    }
    if texts > 0 || values == 0 {
        return if vocabulary::heads_names(heading) { Verdict::Yes } else { Verdict::No };
    }
    let run = top_numbers(survey, first, rows);
    let beside = top_numbers(survey, columns[1], rows);
    if vocabulary::heads_names(heading) {
        return if run.is_distinct() { Verdict::Yes } else { Verdict::No };
    }
    if !run.is_distinct()
        || run.0.len() < 2
        || (is_auto && vocabulary::is_descriptor(heading))
        || run.0.iter().any(|x| x.is_nan())
    {
        return Verdict::No;
    }
    // In `code,plot1,plot2` and in `code,2001,2002` the first heading is the odd one out.
    let stem = |column: usize| survey.heading(column).trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
    let rest_alike = headed && columns.len() > 2 && columns[1..].iter().all(|&column| stem(column) == stem(columns[1]));
    if headed && stem(first) == stem(columns[1]) {
        return if run.0.len() >= 10 && run.counts_beyond_chance(&beside) { Verdict::Possibly } else { Verdict::No };
    }
    let padded = |name: &str| name.len() > 1 && name.starts_with('0') && name.bytes().all(|byte| byte.is_ascii_digit());
    let some_padded = |column| survey.names(column).take(200).any(|name| padded(&name));
    let is_string = |column| survey.down(column, &survey.body[..1]).all(|cell| cell.is_string());
    let marked = (some_padded(first) && !some_padded(columns[1])) || (is_string(first) && !is_string(columns[1]));
    // In `locus,control_1,treated_1` too: the other headings are those of samples, or come in series.
    let rest: Vec<_> = columns[1..].iter().take(200).map(|&column| survey.heading(column)).collect();
    let is_numbered = |heading: &str| heading.ends_with(|c: char| c.is_ascii_digit());
    let are_samples =
        patterns::of_most(&rest).is_some_and(|(pattern, _)| !pattern.is_node()) && patterns::of(heading).is_none();
    let are_ids = run.is_whole() && run.0.len() >= 5 && rest.len() >= 3 && !is_numbered(heading);
    let is_odd_one = are_ids
        && (are_samples || rest.iter().all(|heading| is_numbered(heading)))
        && !vocabulary::is_descriptor(heading);
    if marked || is_odd_one || run.counts_beyond_chance(&beside) || (rest_alike && (run.is_whole() || run.rises())) {
        Verdict::Probably
    } else if ((run.0.len() >= 3 && run.counts() || run.0.len() >= 6 && run.rises()) && !beside.rises())
        || (are_ids && run.0.len() >= 30 && beside.is_whole() && !beside.is_distinct() && beside.0.contains(&0.0))
    {
        Verdict::Possibly
    } else {
        Verdict::No
    }
}
