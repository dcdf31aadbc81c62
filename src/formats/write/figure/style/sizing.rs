//! The radius of each node, from a column of numbers.

use serde::Serialize;
use utoipa::ToSchema;

/// What the nodes' sizes stand for.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct SizeKey {
    /// A column of the result `nodes`.
    pub column: String,
    pub entries: Vec<SizeEntry>,
}

#[derive(Clone, Copy, Debug, Serialize, ToSchema)]
pub struct SizeEntry {
    pub value: f64,
    pub radius: f64,
}

/// A radius for each of some rows.
pub struct Sizing {
    pub radii: Vec<f64>,
    pub key: Option<SizeKey>,
}

impl Sizing {
    /// The same for all, half way between these radii.
    pub fn plain(rows: usize, [least, greatest]: [f64; 2]) -> Self {
        Self { radii: vec![tenths((least + greatest) / 2.0); rows], key: None }
    }

    /// The radius grows with the root of a value's distance from `low`. A row with no value has the least.
    pub fn numbers(column: &str, values: &[f64], [low, high]: [f64; 2], [least, greatest]: [f64; 2]) -> Self {
        if !(high - low).is_normal() {
            return Self::plain(values.len(), [least, greatest]);
        }
        let radius = |value: f64| {
            let share = if value.is_finite() { ((value - low) / (high - low)).clamp(0.0, 1.0) } else { 0.0 };
            tenths(least + (greatest - least) * share.sqrt())
        };
        // Enough digits to tell the three apart, and none after the point for counts.
        let is_whole = values.iter().all(|value| !value.is_finite() || value.fract() == 0.0);
        let decimals = 1 - (high - low).log10().floor() as i32;
        let decimals = if is_whole { decimals.min(0) } else { decimals };
        let round = |value: f64| {
            let scale = 10_f64.powi(decimals);
            format!("{}e{}", (value * scale).round() + 0.0, -decimals).parse().unwrap_or(value)
        };
        let mut shown: Vec<f64> = [0.0, 0.3, 1.0].map(|share| round(low + share * (high - low))).to_vec();
        shown.dedup();
        let entries = shown.into_iter().map(|value| SizeEntry { value, radius: radius(value) }).collect();
        Self {
            radii: values.iter().map(|&value| radius(value)).collect(),
            key: Some(SizeKey { column: column.to_owned(), entries }),
        }
    }
}

fn tenths(length: f64) -> f64 {
    (length * 10.0).round() / 10.0
}
