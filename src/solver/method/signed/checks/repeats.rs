//! Samples that are near copies of one another, and are counted as independent.

use super::Context;
use crate::solver::data::{FitData, NEAR_COPIES};
use crate::solver::kernels::Matrix;
use crate::solver::kernels::order::{median, spaced};
use crate::solver::method::signed::study::copies::Likeness;
use crate::solver::{Column, ValueKind, Warning, first_few_with};

/// Over fewer nodes, independent samples are often alike.
const LEAST_NODES: usize = 8;
const MOST_BY_CHANCE: f64 = 0.93;

/// So are samples with fewer cells than this that differ from their node's usual value.
const LEAST_UNUSUAL: f64 = 7.5;

/// A quantile of the samples, and how many times as near as by chance their nearest must be there. The second catches
/// a table in which only some samples are repeated.
const EXCESS: [(f64, f64); 2] = [(0.5, 1.15), (0.9, 1.6)];

/// Yes/no samples agree wherever the design makes the answers plain, so only the median counts, and by more.
const YES_NO_EXCESS: [(f64, f64); 1] = [(0.5, 1.8)];

/// `own` is signals x nodes, less the design and the level.
pub fn check(context: &Context, data: &FitData, own: &Matrix) -> Option<Warning> {
    if context.design.subjects.is_some() || context.design.is_series || own.ncols() < LEAST_NODES {
        return None;
    }
    if unusual_cells(context, data) < LEAST_UNUSUAL {
        return None;
    }
    let likeness = Likeness::new(own).filter(|likeness| likeness.by_chance() < MOST_BY_CHANCE)?;
    let limits: &[(f64, f64)] = if context.reading.kind == ValueKind::YesNo { &YES_NO_EXCESS } else { &EXCESS };
    // A quantile of a few samples is rough.
    let by_chance = 8.0 / data.signals as f64;
    if limits.iter().all(|&(share, least)| likeness.excess(share) < least + by_chance) {
        return None;
    }
    let columns = data.subset.columns;
    let pairs: Vec<(usize, usize)> = likeness.pairs().into_iter().map(|(a, b)| (columns[a], columns[b])).collect();
    let nearest = &pairs[..pairs.len().div_ceil(4)];
    let matching = context.unused.iter().map(|column| (agreement(column, nearest, columns), column));
    let column = matching
        .filter(|(agreement, _)| *agreement > 0.6)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, column)| &column.name);
    let remedy = match column {
        Some(name) => format!("They share their `{name}`, so give `subject={name}`"),
        None => {
            format!("Give the column that says whose they are as `subject`, or let `subject={NEAR_COPIES}` find them")
        }
    };
    let name = |j: usize| context.table.labels().signal(j);
    let named = pairs.iter().take(3).map(|&(a, b)| format!("`{}` and `{}`", name(a), name(b)));
    let message = format!(
        "Many samples are near copies of one another, as replicates or one subject's repeats are, such as {}. They are counted \
         as independent, so the evidence is overstated and many edges may be false. {remedy}.",
        first_few_with("; ", named, 3)
    );
    Some(Warning::new("repeated_samples", message).suggest("subject", column.map_or(NEAR_COPIES, String::as_str)))
}

/// The median over the signals.
fn unusual_cells(context: &Context, data: &FitData) -> f64 {
    let columns: Vec<usize> = spaced(data.signals, 200).into_iter().map(|j| data.subset.columns[j]).collect();
    let mut counts = vec![0.0; columns.len()];
    for node in spaced(data.nodes(), Likeness::NODES).into_iter().map(|i| data.subset.nodes[i]) {
        let cells = columns.iter().map(|&j| context.table.values()[(node, j)]);
        let usual = median(cells.clone());
        counts.iter_mut().zip(cells).for_each(|(count, x)| *count += f64::from(!x.is_nan() && Some(x) != usual));
    }
    median(counts).unwrap_or(0.0)
}

/// The share of the pairs that have one value of the column, less the share of all pairs that do.
fn agreement(column: &Column, pairs: &[(usize, usize)], columns: &[usize]) -> f64 {
    let levels = column.levels(columns);
    let agreeing =
        pairs.iter().filter(|&&(a, b)| levels.codes[a].is_some() && levels.codes[a] == levels.codes[b]).count();
    let by_chance: f64 = levels.sizes().iter().map(|&size| (size as f64 / columns.len() as f64).powi(2)).sum();
    agreeing as f64 / pairs.len() as f64 - by_chance
}
