//! The header, and the titles and further headings around it.

use std::collections::HashSet;

use super::header::{self, Verdict};
use super::profile::Profile;
use super::{Finder, Header, names, ragged};
use crate::formats::read::error::{ReadError, Result};
use crate::formats::read::rows::Cell;
use crate::formats::read::table::names::vocabulary;

impl Finder<'_, '_, '_> {
    /// Takes the header and all above it out of the body.
    pub fn take_header(&mut self) -> Result<Option<Header>> {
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
                    self.remove_top(&above, Some(&header.profile))?;
                    return Ok(Some(header));
                }
                wanted.map(|_| first)
            }
        };
        if wanted.is_none() && words.is_none() {
            self.warn_of_guess(verdict, first.row);
        }
        self.remove_top(&above, chosen.as_ref())?;
        if let Some(header) = &chosen {
            self.remove_dashes(header);
        }
        Ok(chosen.map(|profile| Header { profile, names: names(&self.pattern.rows.cells(profile.row)) }))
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

    /// The row of words that tells the most columns apart, and whether it tells them all apart.
    fn best_heading(&self, above: &[Profile]) -> Option<(Profile, bool)> {
        let rows = self.pattern.rows;
        // Qualtrics' three rows of headings belong together, and only the first has the names.
        let is_qualtrics = above
            .iter()
            .take(100)
            .any(|p| rows.cells(p.row).first().is_some_and(|cell| cell.name().starts_with("{\"ImportId\"")));
        let last_gap = above.iter().map(|p| p.row).rfind(|&row| rows.follows_gap(row) && !is_qualtrics).unwrap_or(0);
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

    /// Removes a row of dashes under the header, as a rule or for no unit. Among rows with no names it is missing values.
    fn remove_dashes(&mut self, header: &Profile) {
        let pattern = &self.pattern;
        let &[first, _, ..] = &self.body[..] else { return };
        let corner_heads_names =
            header::first_cell(header.row, pattern).is_some_and(|cell| vocabulary::heads_names(&cell.name()));
        let is_dashes = |cell: &Cell| cell.name().chars().all(|c| matches!(c, '-' | '–' | '—'));
        if (pattern.has_names() || header.blank_corner || corner_heads_names)
            && pattern.rows.cells(first).iter().all(is_dashes)
        {
            self.doubtful.push(self.body.remove(0));
        }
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
        self.context.warn_and_suggest("header_guessed", message, "header", [verdict == Verdict::Possibly]);
    }

    /// Whether a row is a name whose values are all missing, and not a title. It is no longer than the names under it.
    fn is_name_alone(&self, profile: &Profile, first: usize) -> bool {
        let pattern = &self.pattern;
        let name = |row| header::first_cell(row, pattern).map(|cell| cell.name()).unwrap_or_default();
        let words = |row| name(row).split(' ').count();
        let most = self.body.iter().copied().filter(|&row| row >= first).take(50).map(words).max();
        let is_alone = pattern.has_names() && profile.fits && profile.filled == 1 && !profile.blank_corner;
        is_alone && Some(words(profile.row)) <= most && !name(profile.row).ends_with(':')
    }

    /// Removes the header and those rows `above` the first values that cannot be data.
    fn remove_top(&mut self, above: &[Profile], header: Option<&Profile>) -> Result<()> {
        let pattern = &self.pattern;
        let rows = self.pattern.rows;
        let mut removed: HashSet<_> = header.iter().map(|header| header.row).collect();
        let first = self.body[above.len()];
        let last_gap = above.iter().map(|p| p.row).chain([first]).rfind(|&row| rows.follows_gap(row)).unwrap_or(0);
        for profile in above.iter().filter(|profile| header.is_none_or(|header| header.row != profile.row)) {
            let wide = profile.filled > 2 && profile.filled * 2 > pattern.span();
            let is_data = match header {
                Some(header) if profile.row < header.row => false,
                // Units, with no name before them.
                Some(_) if profile.blank_corner && pattern.has_names() && profile.values == 0 => false,
                // pandas puts the name of the index on a row of its own.
                Some(_) if profile.covered == 0 => {
                    !vocabulary::heads_names(&rows.cells(profile.row)[0].name()) && (profile.fits || profile.filled > 1)
                }
                Some(_) => !pattern.is_remark(profile),
                None if pattern.is_heading(profile) => true,
                None if profile.row < last_gap => false,
                None if wide && !profile.fits => return Err(ragged(rows, profile.row, profile.length, pattern.end)),
                None if self.is_name_alone(profile, first) => true,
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
}
