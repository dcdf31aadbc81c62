//! Whether the other answer about a level might be the right one.

use super::Context;
use crate::solver::kernels::Matrix;
use crate::solver::method::signed::Level;
use crate::solver::{Transform, Warning};

/// A common factor is strong where the nodes' mean correlation is above this, and nearly all nodes follow it.
const STRONG: f64 = 0.12;
const FOLLOWING: f64 = 0.9;

/// Among fewer nodes, a factor cannot be told from a few edges.
const LEAST_NODES: usize = 8;

/// `own` is signals x nodes, standardised, unless there are too few signals.
pub fn check(context: &Context, own: Option<&Matrix>) -> Option<Warning> {
    let has_level = context.params.level != Level::None;
    let kind = context.reading.kind.words();
    let message = if let Some(correlation) =
        own.filter(|_| !has_level && context.params.hidden_factors == 0).and_then(common_correlation)
    {
        format!(
            "The values were taken for {kind}, and no level came out, but nearly all nodes rise and fall together: their mean \
             correlation is {correlation:.2}. If that comes from depth, dilution or the like, many edges are false: set \
             `common_level=true`. If it is what you study, as a trait behind a questionnaire is, keep it."
        )
    } else if context.reading.is_close
        && has_level == context.reading.has_level()
        && context.settings.transform != Some(Transform::Clr)
    {
        let (done, other) = if has_level {
            (
                "a level, such as sequencing depth, came out of each sample",
                "samples that are high in all nodes are part of what you study",
            )
        } else {
            ("no level came out", "depth or dilution scales all nodes of a sample together")
        };
        format!(
            "The values were taken for {kind}, so {done}. That was a close call. If {other}, set `common_level={}`.",
            !has_level
        )
    } else {
        return None;
    };
    Some(Warning::new("doubtful_level", message).suggest("common_level", !has_level))
}

fn common_correlation(own: &Matrix) -> Option<f64> {
    let (signals, nodes) = (own.nrows() as f64, own.ncols() as f64);
    let total = own.column_sum();
    let with_others: Vec<f64> =
        own.column_iter().map(|node| (node.dot(&total) / signals - 1.0) / (nodes - 1.0)).collect();
    let mean = with_others.iter().sum::<f64>() / nodes;
    let following = with_others.iter().filter(|&&correlation| correlation > mean / 4.0).count() as f64 / nodes;
    (own.ncols() >= LEAST_NODES && mean > STRONG && following >= FOLLOWING).then_some(mean)
}
