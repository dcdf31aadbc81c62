//! Notes under a table.

use super::Finder;
use super::profile::Profile;
use crate::formats::read::table::aside::margins;

impl Finder<'_, '_, '_> {
    /// Removes notes under the table.
    pub fn remove_footer(&mut self) {
        let pattern = &self.pattern;
        let rows = self.pattern.rows;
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
            // A long table's total has no second name.
            let has_two_names = pattern.has_names() && pattern.numeric.get(pattern.start + 1) == Some(&false);
            let lacks_second = || rows.cells(row).get(pattern.start + 1).is_some_and(|cell| cell.is_blank());
            let is_note = match profile {
                _ if has_two_names && pattern.numeric_count == 1 && margins::is_margin(&opening) && lacks_second() => {
                    true
                }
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
}
