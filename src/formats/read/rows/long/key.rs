//! A column of a long table that names one axis.

use std::borrow::Cow;
use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use crate::formats::read::context::Context;
use crate::formats::read::error::{list, quote};
use crate::formats::read::rows::cell::number;
use crate::formats::read::rows::survey::Survey;

/// The distinct names in a column, and which of them each row has.
pub struct Key {
    pub names: Vec<String>,
    pub of_row: Vec<u32>,
}

impl Key {
    pub fn read(survey: &Survey, column: usize) -> Self {
        let mut known = HashMap::<Cow<str>, u32>::new();
        let mut names: Vec<String> = vec![];
        let mut last = 0;
        let of_row = survey.names(column).map(|name| {
            // macOS and Windows spell accented letters with different code points.
            let name = if name.is_ascii() { name } else { name.nfc().collect::<String>().into() };
            // Sorted tables repeat a name or go on to the next, which spares the hashing.
            let near =
                [last, last + 1].into_iter().find(|&i| names.get(i as usize).is_some_and(|known| *known == name));
            last = near.unwrap_or_else(|| {
                *known.entry(name).or_insert_with_key(|name| {
                    names.push(name.to_string());
                    (names.len() - 1) as u32
                })
            });
            last
        });
        Self { of_row: of_row.collect(), names }
    }

    /// A name that is typed in two ways splits its node or signal in two.
    pub fn warn_of_near_twins(&self, context: &mut Context) {
        let mut known = HashMap::new();
        let twins = list(self.names.iter().filter_map(|name| {
            let simple =
                name.trim_end_matches('.').nfkc().flat_map(char::to_lowercase).filter(|c| !matches!(c, ' ' | '_'));
            known.insert(simple.collect::<String>(), name).map(|twin| format!("{} and {}", quote(twin), quote(name)))
        }));
        if !twins.is_empty() {
            context.warn(
                "similar_names",
                format!("Names that are nearly the same were kept apart: {twins}. If they are one, spell them alike."),
            );
        }
    }

    /// Puts numbers and ISO dates in order. Where pairs are left out, the order of first mention is not that of time.
    pub fn sort(&mut self) {
        let mut order: Vec<_> = (0..self.names.len()).collect();
        let is_date =
            |name: &String| name.get(..10).is_some_and(|day| chrono::NaiveDate::parse_from_str(day, "%F").is_ok());
        if let Some(numbers) = self.names.iter().map(|name| number::either(name)).collect::<Option<Vec<_>>>() {
            order.sort_by(|&a, &b| numbers[a].total_cmp(&numbers[b]));
        } else if self.names.iter().all(is_date) {
            order.sort_by_key(|&i| &self.names[i]);
        }
        let mut rank = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&old, new)| rank[old] = new);
        self.of_row.iter_mut().for_each(|key| *key = rank[*key as usize]);
        self.names = order.into_iter().map(|old| std::mem::take(&mut self.names[old])).collect();
    }
}
