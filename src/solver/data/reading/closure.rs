//! Nodes whose sum is the same in each signal: proportions, rarefied counts, log-ratios and other centred values.

use std::f64::consts::E;

use super::excerpt::Excerpt;
use crate::solver::ValueKind;
use crate::solver::kernels::Matrix;
use crate::solver::kernels::order::{median, quantile, spread};

/// The totals of a closed table vary by under this share of what independent nodes' would.
const EXACT: f64 = 0.02;

/// The same after rounding, or without a few of its nodes. Among fewer nodes, one negative edge could do as much.
const LOOSE: f64 = 0.25;
const LOOSE_NODES: usize = 8;

/// The share of the signals that must agree.
const SIGNALS: f64 = 0.8;

/// With fewer signals, equal totals may be chance.
const LEAST_SIGNALS: usize = 6;

/// The most nodes that are no part of the whole, such as a pH among taxa.
const OUTSIDERS: usize = 5;

/// The sum of each signal's observed cells, as they are and with each node moved to other signals.
struct Totals {
    together: Vec<f64>,
    apart: Vec<f64>,
}

impl Totals {
    fn of(values: &Matrix) -> Self {
        let zeros = vec![0.0; values.ncols()];
        let mut totals = Self { together: zeros.clone(), apart: zeros };
        (0..values.nrows()).for_each(|node| totals.add(values, node, 1.0));
        totals
    }

    fn add(&mut self, values: &Matrix, node: usize, sign: f64) {
        let signals = values.ncols();
        // Multiples of the golden ratio spread the nodes' shifts evenly.
        let shift = ((node as f64 * 0.618_033_988_75).fract() * signals as f64) as usize;
        for (j, x) in values.row(node).iter().enumerate().filter(|(_, x)| !x.is_nan()) {
            self.together[j] += sign * x;
            self.apart[(j + shift) % signals] += sign * x;
        }
    }

    fn without(&self, values: &Matrix, outsiders: &[usize]) -> Self {
        let mut totals = Self { together: self.together.clone(), apart: self.apart.clone() };
        outsiders.iter().for_each(|&node| totals.add(values, node, -1.0));
        totals
    }

    /// How much the totals vary, beside those of independent nodes.
    fn variation(&self) -> f64 {
        let apart = spread(&self.apart, SIGNALS);
        if apart > 0.0 && self.apart.len() >= LEAST_SIGNALS { spread(&self.together, SIGNALS) / apart } else { 1.0 }
    }
}

/// The nodes that sum to a constant, if all but a few do. `kind` is what the table would be otherwise.
pub fn members(excerpt: &Excerpt, kind: ValueKind) -> Option<Vec<usize>> {
    let nodes = excerpt.nodes.len();
    let totals = Totals::of(&excerpt.values);
    // Small whole totals are equal by chance, and two nodes with a constant sum are copies.
    if nodes < 3 || (excerpt.is_counts() && median(totals.together.iter().copied())? < 10.0) {
        return None;
    }
    let is_answers = matches!(kind, ValueKind::Ratings | ValueKind::YesNo);
    let limit = if nodes >= LOOSE_NODES && !is_answers { LOOSE } else { EXACT };
    let of_all = totals.variation();
    if of_all < EXACT {
        return Some(all_but(nodes, &[]));
    }
    let variation = |outsiders: Vec<usize>| (totals.without(&excerpt.values, &outsiders).variation(), outsiders);
    match possible_outsiders(excerpt).into_iter().map(variation).min_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((of_rest, outsiders)) if of_rest < limit.min(of_all / 2.0) => Some(all_but(nodes, &outsiders)),
        _ => (of_all < limit).then(|| all_but(nodes, &[])),
    }
}

/// The nodes that are some of the shares of a whole of 1, 100 or a million, as a filter leaves them.
pub fn shares(excerpt: &Excerpt) -> Option<Vec<usize>> {
    let nodes = excerpt.nodes.len();
    let is_skewed = excerpt.share(|node| node.variance > 0.25 * node.mean * node.mean) >= 0.5;
    if nodes < LOOSE_NODES || excerpt.is_counts() || excerpt.is_signed() || !is_skewed {
        return None;
    }
    let totals = Totals::of(&excerpt.values);
    let are_shares = |outsiders: &Vec<usize>| {
        let totals = totals.without(&excerpt.values, outsiders).together;
        let [usual, high] = [0.5, 0.98].map(|share| quantile(totals.iter().copied(), share).unwrap_or(0.0));
        [1.0, 100.0, 1e6].into_iter().any(|whole| high <= 1.02 * whole && usual > 0.5 * whole)
    };
    let largest = (0..nodes).max_by(|&a, &b| excerpt.nodes[a].low.total_cmp(&excerpt.nodes[b].low));
    // A node that never comes near 0 may be a measurement. Without it, the rest must be shares of 1.
    let measured = largest.filter(|&node| excerpt.nodes[node].low > 1.0).map(|node| vec![node]);
    [Vec::new()].into_iter().chain(measured).find(are_shares).map(|outsiders| all_but(nodes, &outsiders))
}

/// Whether the values are logarithms of amounts that sum to a constant.
pub fn are_logs_of_shares(excerpt: &Excerpt) -> bool {
    let is_closed = |base: f64| Totals::of(&excerpt.values.map(|x| base.powf(x))).variation() < EXACT;
    let could_be_logs = excerpt.share(|node| node.low > -100.0 && node.high < 100.0) == 1.0;
    excerpt.nodes.len() >= 3 && !excerpt.is_counts() && could_be_logs && [E, 2.0, 10.0].into_iter().any(is_closed)
}

/// Each of the nodes that vary most, and the first few of them together. A node that varies little does no harm.
fn possible_outsiders(excerpt: &Excerpt) -> Vec<Vec<usize>> {
    let mut order: Vec<usize> = (0..excerpt.nodes.len()).collect();
    order.sort_by(|&a, &b| excerpt.nodes[b].variance.total_cmp(&excerpt.nodes[a].variance));
    let most = OUTSIDERS.min(order.len() / 4);
    let alone = order.iter().take(if most > 0 { 64 } else { 0 }).map(|&node| vec![node]);
    alone.chain((2..=most).map(|count| order[..count].to_vec())).collect()
}

fn all_but(nodes: usize, outsiders: &[usize]) -> Vec<usize> {
    (0..nodes).filter(|node| !outsiders.contains(node)).collect()
}
