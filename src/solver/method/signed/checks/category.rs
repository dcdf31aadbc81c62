//! A node whose values are the codes of a category, such as a country. Its ranks mean nothing, so they do not account
//! for what it does to the other nodes, and those are linked to one another.

use super::Context;
use crate::solver::data::FitData;
use crate::solver::kernels::distributions::f_tail;
use crate::solver::kernels::{Matrix, column};
use crate::solver::method::signed::study::table::Panel;
use crate::solver::{Column, Warning};

/// The numbers of values that a category may have, and the fewest signals that each must have.
const LEVELS: std::ops::RangeInclusive<usize> = 3..=12;
const LEAST_SIGNALS: usize = 5;

/// A node is moved out of order if this share of its variance lies beyond any rising or falling effect, at this p-value.
const LEAST_SHARE: f64 = 0.03;
const P_VALUE: f64 = 1e-4;

/// `own` is signals x the panel's nodes, standardised.
pub fn check(context: &Context, data: &FitData, panel: &Panel, own: &Matrix, dof: f64) -> Option<Warning> {
    let moved_by = |&place: &usize| {
        let node = data.subset.nodes[place];
        let values: Vec<f64> = data.subset.columns.iter().map(|&j| context.table.values()[(node, j)]).collect();
        let (codes, sizes) = levels(values)?;
        let others = (0..own.ncols()).filter(|&k| panel.nodes[k] != place);
        Some((others.filter(|&k| is_out_of_order(column(own, k), &codes, &sizes, dof)).count(), node))
    };
    let (moved, node) = panel.nodes.iter().filter_map(moved_by).max()?;
    let name = &context.table.labels().nodes[node];
    let message = format!(
        "`{name}` acts as a category: {moved} other nodes differ between its values in no order. Its ranks cannot account for \
         that, so those nodes get false edges to one another. Give it as a covariate, with `covariates=factor({name})`."
    );
    (moved >= own.ncols().div_ceil(10).max(3))
        .then(|| Warning::new("category_node", message).suggest("covariates", format!("factor({name})")))
}

/// Each signal's level, and the levels' sizes, if the values could be codes.
fn levels(values: Vec<f64>) -> Option<(Vec<Option<usize>>, Vec<usize>)> {
    let mut distinct = Vec::new();
    for x in values.iter().filter(|x| !x.is_nan()) {
        if !distinct.contains(x) {
            distinct.push(*x);
        }
        if distinct.len() > *LEVELS.end() {
            return None;
        }
    }
    let all: Vec<usize> = (0..values.len()).collect();
    let levels = Column::numbers("", values).levels(&all);
    let sizes = levels.sizes();
    (LEVELS.contains(&sizes.len()) && sizes.iter().all(|&size| size >= LEAST_SIGNALS)).then_some((levels.codes, sizes))
}

fn is_out_of_order(node: &[f64], codes: &[Option<usize>], sizes: &[usize], dof: f64) -> bool {
    let mut levels: Vec<(f64, f64)> = sizes.iter().map(|&size| (0.0, size as f64)).collect();
    node.iter().zip(codes).for_each(|(x, code)| code.iter().for_each(|&level| levels[level].0 += x));
    let in_all = explained(&levels) / node.len() as f64;
    let in_order =
        f64::max(explained(&rising(levels.iter())), explained(&rising(levels.iter().rev()))) / node.len() as f64;
    let (terms, rest) = ((sizes.len() - 2) as f64, dof - sizes.len() as f64);
    let beyond = in_all - in_order;
    beyond > LEAST_SHARE
        && rest > 1.0
        && f_tail(beyond / terms * rest / (1.0 - in_all).max(1e-12), terms, rest) < P_VALUE
}

/// The sum of squares of the means of levels with these sums and sizes.
fn explained(levels: &[(f64, f64)]) -> f64 {
    levels.iter().map(|(sum, size)| sum * sum / size).sum()
}

/// Pools neighbours until their means rise, which gives the best rising fit (Ayer et al. 1955).
fn rising<'a>(levels: impl Iterator<Item = &'a (f64, f64)>) -> Vec<(f64, f64)> {
    let mut pooled: Vec<(f64, f64)> = Vec::new();
    for &(mut sum, mut size) in levels {
        while let Some(last) = pooled.pop_if(|last| last.0 / last.1 > sum / size) {
            (sum, size) = (sum + last.0, size + last.1);
        }
        pooled.push((sum, size));
    }
    pooled
}
