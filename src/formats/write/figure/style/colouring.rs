//! The colour and shape of each node, from a column of values.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Serialize;
use utoipa::ToSchema;

use super::marks::{Colour, Fill, Shape};

const SHAPES: [Shape; 4] = [Shape::Ellipse, Shape::Rectangle, Shape::Diamond, Shape::Triangle];
/// Rarer categories share one entry, as a longer key could not be read.
const MAX_CATEGORIES: usize = 24;
const OTHER: Fill = Fill::round(Colour(0xc3c8cf));
const NO_VALUE: Fill = Fill::round(Colour(0xffffff));
/// Steps along viridis (Smith and van der Walt), which reads the same in grey.
const RAMP: [u32; 5] = [0x440154, 0x3b528b, 0x21918c, 0x5ec962, 0xfde725];

/// Eight colours for colour-blind readers. When they run out they repeat with another shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Palette {
    /// Okabe and Ito's, less black and with a darker yellow, and Tol's wine.
    Strong,
    /// Mostly Tol's light ones, for where the edges have the strong colours.
    Light,
}

impl Palette {
    pub fn fill(self, index: usize) -> Fill {
        let colours: [u32; 8] = match self {
            Self::Strong => [0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, 0xd55e00, 0x882255, 0xd9cb30],
            Self::Light => [0xeedd88, 0x44bb99, 0xffaabb, 0x99ddff, 0x9b7fc9, 0xee8866, 0xbbcc33, 0x77aadd],
        };
        Fill { color: Colour(colours[index % colours.len()]), shape: SHAPES[index / colours.len() % SHAPES.len()] }
    }
}

/// What the nodes' colours stand for.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct ColourKey {
    /// A column of the result `nodes`.
    pub column: String,
    /// The categories that the nodes have.
    pub entries: Vec<ColourEntry>,
    /// For numbers, colours at even steps from the least to the greatest.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    pub ramp: Vec<RampStop>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct ColourEntry {
    pub label: String,
    #[serde(flatten)]
    #[schema(inline)]
    pub fill: Fill,
    /// The number of nodes that have it.
    pub count: usize,
}

#[derive(Clone, Copy, Debug, Serialize, ToSchema)]
pub struct RampStop {
    pub value: f64,
    pub color: Colour,
}

/// A fill for each of some rows.
pub struct Colouring {
    pub fills: Vec<Fill>,
    /// Each row's place among the key's entries. A number has none.
    entry_of: Vec<Option<usize>>,
    key: Option<ColourKey>,
}

impl Colouring {
    /// The same for all.
    pub fn plain(rows: usize, palette: Palette) -> Self {
        Self { fills: vec![palette.fill(0); rows], entry_of: vec![None; rows], key: None }
    }

    /// The first communities have a fill each: eight of any size, and more if they have `least` nodes.
    pub fn communities(communities: &[usize], has_edge: &[bool], least: usize, palette: Palette) -> Self {
        let mut sizes = BTreeMap::<usize, usize>::new();
        communities.iter().for_each(|&community| *sizes.entry(community).or_default() += 1);
        let is_shown = |&(&number, &size): &(&usize, &usize)| number < 32 && size >= if number < 8 { 2 } else { least };
        let shown = sizes.iter().take_while(is_shown).count();
        let mut entries: Vec<_> = (0..shown).map(|number| (number.to_string(), palette.fill(number))).collect();
        entries.extend([("Other".to_owned(), OTHER), ("Isolated".to_owned(), NO_VALUE)]);
        let entry = |(&number, &has_edge): (&usize, &bool)| if has_edge { number.min(shown) } else { shown + 1 };
        Self::of_entries("community", entries, communities.iter().zip(has_edge).map(entry).collect())
    }

    /// The commonest categories among the rows that are `counted` have a fill each.
    pub fn categories(column: &str, values: &[Option<String>], counted: &[bool], palette: Palette) -> Self {
        let mut counts = BTreeMap::<&str, usize>::new();
        for (value, &is_counted) in values.iter().zip(counted) {
            if let Some(value) = value {
                *counts.entry(value).or_default() += usize::from(is_counted);
            }
        }
        let mut levels: Vec<&str> = counts.keys().copied().collect();
        levels.sort_by_key(|level| Reverse(counts[level]));
        levels.truncate(MAX_CATEGORIES);
        let mut entries: Vec<_> =
            (0..).zip(&levels).map(|(rank, &level)| (level.to_owned(), palette.fill(rank))).collect();
        entries.extend([("Other".to_owned(), OTHER), ("No value".to_owned(), NO_VALUE)]);
        let entry = |value: &Option<String>| match value {
            Some(value) => levels.iter().position(|level| level == value).unwrap_or(levels.len()),
            None => levels.len() + 1,
        };
        Self::of_entries(column, entries, values.iter().map(entry).collect())
    }

    /// A ramp over this range of the values.
    pub fn numbers(column: &str, values: &[f64], [low, high]: [f64; 2]) -> Self {
        let last = RAMP.len() - 1;
        let fill = |value: f64| {
            let steps = if high > low { ((value - low) / (high - low)).clamp(0.0, 1.0) } else { 0.5 } * last as f64;
            let below = (steps as usize).min(last - 1);
            Fill::round(Colour(RAMP[below]).towards(Colour(RAMP[below + 1]), steps - below as f64))
        };
        let stops =
            (0..=last).map(|step| low + (high - low) * step as f64 / last as f64).filter(|value| value.is_finite());
        let ramp = stops.map(|value| RampStop { value, color: fill(value).color }).collect();
        let entries = vec![ColourEntry { label: "No value".to_owned(), fill: NO_VALUE, count: 0 }];
        Self {
            fills: values.iter().map(|&value| if value.is_finite() { fill(value) } else { NO_VALUE }).collect(),
            entry_of: values.iter().map(|value| (!value.is_finite()).then_some(0)).collect(),
            key: Some(ColourKey { column: column.to_owned(), entries, ramp }),
        }
    }

    fn of_entries(column: &str, entries: Vec<(String, Fill)>, entry_of: Vec<usize>) -> Self {
        let fills = entry_of.iter().map(|&entry| entries[entry].1).collect();
        let entries = entries.into_iter().map(|(label, fill)| ColourEntry { label, fill, count: 0 }).collect();
        let key = ColourKey { column: column.to_owned(), entries, ramp: Vec::new() };
        Self { fills, entry_of: entry_of.into_iter().map(Some).collect(), key: Some(key) }
    }

    /// The label of a row's entry in the key.
    pub fn label(&self, row: usize) -> Option<&str> {
        Some(&self.key.as_ref()?.entries[self.entry_of[row]?].label)
    }

    /// The place of a row's entry in the key, if the colours are of categories.
    pub fn category(&self, row: usize) -> Option<usize> {
        self.entry_of[row].filter(|_| self.key.as_ref().is_some_and(|key| key.ramp.is_empty()))
    }

    /// Whether two rows have one category that is not the rest's.
    pub fn share_a_category(&self, a: usize, b: usize) -> bool {
        self.entry_of[a].is_some()
            && self.entry_of[a] == self.entry_of[b]
            && ![OTHER, NO_VALUE].contains(&self.fills[a])
    }

    /// The key to the nodes that are drawn, given as the rows that each has.
    pub fn key(&self, nodes: impl Iterator<Item = Vec<usize>>) -> Option<ColourKey> {
        let mut key = self.key.clone()?;
        for rows in nodes {
            let mut entries: Vec<usize> = rows.into_iter().filter_map(|row| self.entry_of[row]).collect();
            entries.sort_unstable();
            entries.dedup();
            entries.into_iter().for_each(|entry| key.entries[entry].count += 1);
        }
        key.entries.retain(|entry| entry.count > 0);
        Some(key)
    }
}
