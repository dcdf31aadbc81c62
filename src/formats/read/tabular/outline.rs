//! Tells a table's header and body from the titles, comments and notes around them.

use std::collections::HashSet;

use super::header::{self, Verdict};
use super::profile::{Pattern, Profile};
use super::survey::Effort;
use super::{Cell, Rows};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, list, quote};
use crate::formats::read::vocabulary;

/// Where a table is among its rows.
pub(super) struct Outline {
    /// One heading a column.
    pub header: Option<Vec<String>>,
    /// The rows of data.
    pub body: Vec<usize>,
    /// The number of columns.
    pub width: usize,
}

const COMMENT_MARKS: [char; 4] = ['#', '%', '!', '/'];

/// Whether a line starts as a comment does. `#N/A` and its kin are values.
pub(in crate::formats::read) fn is_marked(opening: &str) -> bool {
    let is_error =
        || ["#N/A", "#NA", "#NV", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!"].iter().any(|e| opening.starts_with(e));
    (opening.starts_with(['#', '%', '!']) || opening.starts_with("//")) && (!is_error() || opening.starts_with("#NAME"))
}

pub(super) fn find(rows: &dyn Rows, effort: Effort, context: &mut Context) -> Result<Outline> {
    let options = context.options;
    let missing = options.missing_values.as_deref().unwrap_or_default();
    let all: Vec<_> = (0..rows.count()).filter(|&row| rows.line(row) > options.skip_rows.unwrap_or(0)).collect();
    let (marked, unmarked): (Vec<_>, Vec<_>) = all.iter().partition(|&&row| is_marked(rows.opening(row)));
    let pattern = Pattern::of(rows, &effort.pick(&unmarked), missing)
        .or_else(|| Pattern::of(rows, &effort.pick(&marked), missing).filter(Pattern::has_names))
        .filter(|pattern| pattern.numeric_count > 0)
        .ok_or_else(|| no_numbers(rows, &all))?;
    drop(unmarked);

    let mut finder = Finder { pattern, body: all, comments: vec![], doubtful: vec![], context };
    finder.remove_comments(&marked);
    let header = finder.take_header()?;
    finder.remove_footer();
    finder.finish(header)
}

fn no_numbers(rows: &dyn Rows, all: &[usize]) -> ReadError {
    let Some(&row) = all.get(1).or(all.first()) else { return ReadError::empty() };
    let fields = list(rows.cells(row).iter().take(4).map(|cell| quote(&cell.name())));
    let detail = format!(
        "No column of numbers was found: {} starts with {fields}. Send a table of plain numbers, or set `delimiter` if the fields were split wrongly.",
        rows.place(row)
    );
    ReadError::invalid("no_numbers", detail)
}

/// The error for a row with too few or too many fields.
pub(super) fn ragged(rows: &dyn Rows, row: usize, found: usize, expected: usize) -> ReadError {
    let detail = format!(
        "The table has {expected} fields in a row, but {} has {found}. Give every row the same number, with `NA` for a missing value and quotes around a name that holds the delimiter. `skip_rows` passes over lines above the table.",
        rows.place(row)
    );
    ReadError::invalid("ragged_row", detail)
}

struct Header {
    profile: Profile,
    names: Vec<String>,
}

struct Finder<'a, 'b, 'c> {
    pattern: Pattern<'a>,
    /// The rows that have not been ruled out as data.
    body: Vec<usize>,
    /// Rows that are plainly no part of the table.
    comments: Vec<usize>,
    /// Rows that were left out on a guess.
    doubtful: Vec<usize>,
    context: &'b mut Context<'c>,
}

impl Finder<'_, '_, '_> {
    /// A marked row is data if it is shaped like data and the mark is part of a name, such as `#12` or `% cover`.
    fn remove_comments(&mut self, marked: &[usize]) {
        let mut removed = HashSet::new();
        let mut kept = vec![];
        for &row in marked {
            let profile = self.pattern.profile(row);
            let opening = self.pattern.rows.opening(row);
            let like_data = profile.fits && profile.values > profile.texts;
            let is_name = self.pattern.has_names() && !opening.starts_with("# ") && !opening.starts_with("//");
            let heads_names =
                || self.pattern.rows.cells(row).first().is_some_and(|cell| vocabulary::heads_names(&cell.name()));
            if like_data && (is_name || heads_names()) {
                kept.push(row);
                continue;
            }
            removed.insert(row);
            if like_data { &mut self.doubtful } else { &mut self.comments }.push(row);
        }
        self.body.retain(|row| !removed.contains(row));
        kept.retain(|&row| Some(&row) != self.body.first() && self.pattern.rows.opening(row).starts_with('#'));
        if !kept.is_empty() {
            let places = list(kept.iter().map(|&row| self.pattern.rows.place(row)));
            let message = format!(
                "Rows that start with `#` were read as data, since they hold values: {places}. If they are comments, put a space after the `#`."
            );
            self.context.warn("comment_read_as_data", message);
        }
    }

    /// The rows above the first that is surely data or a header of numbers.
    fn rows_above(&self) -> Vec<Profile> {
        let pattern = &self.pattern;
        let mut above: Vec<Profile> = vec![];
        let mut headed = false;
        for &row in &self.body {
            let profile = pattern.profile(row);
            // Such as "Plots: 12".
            let is_property = profile.opens_with_text
                && (!pattern.is_full(&profile)
                    || (profile.filled <= 2 && profile.filled < pattern.span() && !profile.one_short));
            let is_heading = pattern.is_heading(&profile);
            if profile.values > 0
                && (headed && (profile.fits || !profile.opens_with_text || !is_heading) || !(is_property || is_heading))
            {
                return above;
            }
            headed |= is_heading;
            above.push(profile);
        }
        above.truncate(above.iter().position(|p| p.values > 0 && !pattern.is_heading(p)).unwrap_or(0));
        above
    }

    /// Takes the header and all above it out of the body.
    fn take_header(&mut self) -> Result<Option<Header>> {
        let above = self.rows_above();
        let first = self.pattern.profile(*self.body.get(above.len()).ok_or_else(ReadError::empty)?);
        let wanted = self.context.options.header;
        let words = self.best_heading(&above);
        let verdict = header::judge(&first, &self.body[above.len() + 1..], &self.pattern);
        let chosen = match (wanted, words) {
            (Some(false), _) => None,
            // Names of groups may stand above a header of numbers.
            (_, Some((_, false))) if verdict == Verdict::Yes && !first.one_short => Some(first),
            (_, Some((heading, _))) => Some(heading),
            (_, None) if verdict >= Verdict::Probably => Some(first),
            (_, None) => {
                if let Some(header) = self.commented_header(first.row) {
                    self.remove_top(&above, None)?;
                    return Ok(Some(header));
                }
                wanted.map(|_| first)
            }
        };
        if wanted.is_none() && words.is_none() {
            self.warn_of_guess(verdict, first.row);
        }
        self.remove_top(&above, chosen.as_ref())?;
        Ok(chosen.map(|profile| Header { profile, names: names(&self.pattern.rows.cells(profile.row)) }))
    }

    /// The row of words that tells the most columns apart, and whether it tells them all apart.
    fn best_heading(&self, above: &[Profile]) -> Option<(Profile, bool)> {
        let rows = self.pattern.rows;
        let last_gap = above.iter().map(|p| p.row).rfind(|&row| rows.follows_gap(row)).unwrap_or(0);
        let headings = above.iter().filter(|profile| self.pattern.is_heading(profile)).take(100).map(|profile| {
            let cells = rows.cells(profile.row);
            let distinct = cells.iter().map(|cell| cell.name()).filter(|name| !name.is_empty()).collect::<HashSet<_>>();
            // A blank corner does not count against a row.
            let score = distinct.len() + usize::from(profile.blank_corner);
            (score, profile.row >= last_gap, std::cmp::Reverse(profile.row), *profile)
        });
        let (score, _, _, profile) = headings.max_by_key(|&(score, near, first, _)| (score, near, first))?;
        Some((profile, score >= self.pattern.span()))
    }

    /// A header in the last comment above the data, as `numpy.savetxt` and QIIME write it.
    fn commented_header(&mut self, first: usize) -> Option<Header> {
        let pattern = &self.pattern;
        let (index, header) =
            self.comments.iter().enumerate().rev().filter(|&(_, &row)| row < first).take(3).find_map(
                |(index, &row)| {
                    let mut cells = pattern.rows.cells(row);
                    let unmarked = cells.first()?.text()?.trim_start_matches(COMMENT_MARKS).trim_start();
                    if unmarked.is_empty() && self.context.read_as.delimiter.as_deref() == Some(" ") {
                        cells.remove(0);
                    } else {
                        cells[0] = Cell::Bare(unmarked);
                    }
                    let profile = pattern.measure(row, &cells);
                    let is_directive = unmarked.starts_with("q2:");
                    (pattern.is_heading(&profile) && (profile.fits || pattern.has_names()) && !is_directive)
                        .then(|| (index, Header { profile, names: names(&cells) }))
                },
            )?;
        if self.context.options.header.is_none() && !vocabulary::heads_names(&header.names[0]) {
            let place = pattern.rows.place(header.profile.row);
            let message = format!(
                "The comment on {place} was read as the header, since it has one word a column. If it is not, set `header=false`."
            );
            self.context.warn("header_guessed", message);
        }
        self.comments.remove(index);
        Some(header)
    }

    fn warn_of_guess(&mut self, verdict: Verdict, row: usize) {
        let place = self.pattern.rows.place(row);
        let message = match verdict {
            Verdict::Probably => format!(
                "The numbers on {place} look like names, and were read as the header. If they are data, set `header=false`."
            ),
            Verdict::Possibly => {
                format!("The numbers on {place} were read as data. If they name the columns, set `header=true`.")
            }
            Verdict::Yes | Verdict::No => return,
        };
        self.context.warn("header_guessed", message);
    }

    /// Removes the header and those rows `above` the first values that cannot be data.
    fn remove_top(&mut self, above: &[Profile], header: Option<&Profile>) -> Result<()> {
        let (pattern, rows) = (&self.pattern, self.pattern.rows);
        let mut removed: HashSet<_> = header.iter().map(|header| header.row).collect();
        let first = self.body[above.len()];
        let last_gap = above.iter().map(|p| p.row).chain([first]).rfind(|&row| rows.follows_gap(row)).unwrap_or(0);
        for profile in above.iter().filter(|profile| header.is_none_or(|header| header.row != profile.row)) {
            let wide = profile.filled > 2 && profile.filled * 2 > pattern.span();
            let is_data = match header {
                Some(header) if profile.row < header.row => false,
                // pandas puts the name of the index on a row of its own.
                Some(_) if profile.covered == 0 => {
                    !vocabulary::heads_names(&rows.cells(profile.row)[0].name()) && (profile.fits || profile.filled > 1)
                }
                Some(_) => !pattern.is_remark(profile),
                None if pattern.is_heading(profile) => true,
                None if profile.row < last_gap => false,
                None if wide && !profile.fits => return Err(ragged(rows, profile.row, profile.length, pattern.end)),
                None => profile.fits && profile.covered > 0 && (profile.filled > 1 || profile.texts == 0),
            };
            if !is_data {
                removed.insert(profile.row);
                let is_title =
                    !pattern.is_full(profile) && header.map_or(profile.values == 0, |header| profile.row < header.row);
                if is_title { &mut self.comments } else { &mut self.doubtful }.push(profile.row);
            }
        }
        // Files that were joined end to end repeat their header.
        let is_repeat = |row| header.is_some_and(|header| header.texts > 0 && rows.same(header.row, row));
        let repeats: Vec<_> =
            self.body.iter().copied().filter(|&row| !removed.contains(&row) && is_repeat(row)).collect();
        removed.extend(&repeats);
        self.doubtful.extend(repeats);
        let last = removed.iter().copied().max();
        self.body.retain(|row| Some(*row) > last || !removed.contains(row));
        Ok(())
    }

    /// Removes notes under the table.
    fn remove_footer(&mut self) {
        let (pattern, rows) = (&self.pattern, self.pattern.rows);
        // Rows count as set apart if they follow the only gap near the end, and a complete row comes before it.
        let tail = &self.body[self.body.len().saturating_sub(30)..];
        let gap = tail.windows(2).position(|pair| rows.follows_gap(pair[1]) && pair[1] == pair[0] + 1);
        let spaced = tail.len() > 2 && tail[1..].iter().all(|&row| rows.follows_gap(row));
        let apart_from = gap.filter(|_| !spaced).map_or(usize::MAX, |at| tail[at + 1]);
        while let [_, .., row] = self.body[..] {
            let profile = pattern.profile(row);
            let opening = rows
                .cells(row)
                .iter()
                .find(|cell| !cell.is_blank())
                .map(|cell| cell.name().into_owned())
                .unwrap_or_default();
            let is_prose = opening.contains(": ")
                || opening.ends_with([':', '.'])
                || opening.starts_with('*')
                || opening.split(' ').count() > 3;
            let is_note = match profile {
                Profile { opens_with_text: false, values: 1.., .. } => false,
                Profile { values: 0, fits: false, .. } => profile.covered == profile.texts,
                Profile { filled: 1, values: 0, opens_with_text: true, .. } => {
                    row >= apart_from || is_prose || (profile.texts == 1 && pattern.span() > 1 && !profile.near_number)
                }
                Profile { values: 0, .. } => {
                    pattern.is_remark(&profile) && (pattern.is_full(&profile) || is_prose || row >= apart_from)
                }
                _ if !profile.fits => {
                    profile.texts > profile.values || (row >= apart_from && profile.filled * 2 < pattern.span())
                }
                _ => profile.filled == 2 && pattern.span() > 4 && row >= apart_from && is_prose,
            };
            if !is_note {
                break;
            }
            self.doubtful.push(row);
            self.body.pop();
        }
    }

    fn finish(mut self, header: Option<Header>) -> Result<Outline> {
        let (pattern, rows) = (&self.pattern, self.pattern.rows);
        if self.body.is_empty() {
            return Err(ReadError::empty());
        }
        let mut width = pattern.end;
        let header = match header {
            None => None,
            Some(Header { profile, mut names }) => {
                if profile.one_short {
                    names.insert(0, String::new());
                } else if !profile.fits {
                    return Err(ragged(rows, profile.row, profile.length, width));
                }
                width = width.max(profile.end);
                names.resize(width, String::new());
                Some(names)
            }
        };
        self.doubtful.sort_unstable();
        if !self.doubtful.is_empty() {
            let describe = |&row: &usize| {
                let opening = rows.cells(row).into_iter().find(|cell| !cell.is_blank()).unwrap_or(Cell::BLANK);
                format!("{} ({})", rows.place(row), quote(&opening.name()))
            };
            let message =
                format!("Rows that do not look like data were left out: {}.", list(self.doubtful.iter().map(describe)));
            self.context.warn("rows_left_out", message);
        }
        self.comments.append(&mut self.doubtful);
        self.comments.sort_unstable();
        self.context.read_as.skipped_lines = self.comments.iter().take(100).map(|&row| rows.line(row)).collect();
        self.context.read_as.header = Some(header.is_some());
        Ok(Outline { header, body: self.body, width })
    }
}

fn names(cells: &[Cell]) -> Vec<String> {
    cells.iter().map(|cell| cell.name().into_owned()).collect()
}
