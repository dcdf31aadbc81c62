//! What kinds of number a table holds.

use crate::solver::kernels::{Matrix, column};
use crate::solver::{Family, Labels};

/// Numbers that are commonly written in place of a missing value.
const MISSING_CODES: [f64; 8] = [-99.0, -99.9, -999.0, -999.9, -9999.0, -99999.0, 9999.0, 99999.0];

/// Cells of one kind: how many, and the index of the first.
#[derive(Clone, Copy, Debug, Default)]
pub struct Found {
    pub count: usize,
    pub first: usize,
}

impl Found {
    fn note(&mut self, index: usize) {
        if self.count == 0 {
            self.first = index;
        }
        self.count += 1;
    }
}

/// What one scan of a table's values finds.
#[derive(Clone, Debug, Default)]
pub struct ValueStats {
    /// The number of cells that are not missing.
    pub seen: usize,
    pub negative: Found,
    pub fractional: Found,
    pub above_one: Found,
    /// The index of the value furthest from 0.
    pub largest: usize,
    /// The values are shares of a whole.
    pub proportions: bool,
    pub nodes: Vec<NodeStats>,
    /// Cells with a value such as -999 that lies far from all the others.
    pub missing_code: Option<Found>,
}

/// Of one node's observed cells.
#[derive(Clone, Copy, Debug)]
pub struct NodeStats {
    pub seen: usize,
    pub low: f64,
    pub high: f64,
    /// The number of cells that equal `high`.
    pub at_high: usize,
    total: f64,
    /// The first value, and the sum of squared differences from it, which loses no digits to a large mean.
    first: f64,
    squares: f64,
}

impl NodeStats {
    const EMPTY: Self =
        Self { seen: 0, low: f64::INFINITY, high: f64::NEG_INFINITY, at_high: 0, total: 0.0, first: 0.0, squares: 0.0 };

    fn note(&mut self, x: f64) {
        if self.seen == 0 {
            self.first = x;
        }
        self.seen += 1;
        self.total += x;
        self.squares += (x - self.first).powi(2);
        self.low = self.low.min(x);
        if x > self.high {
            (self.high, self.at_high) = (x, 0);
        }
        self.at_high += usize::from(x == self.high);
    }

    pub fn mean(&self) -> f64 {
        self.total / self.seen as f64
    }

    pub fn variance(&self) -> f64 {
        (self.squares / self.seen as f64 - (self.mean() - self.first).powi(2)).max(0.0)
    }
}

impl ValueStats {
    /// The lowest and the highest value of these nodes, if their whole numbers look like ratings and not like counts.
    pub fn rating_scale(&self, nodes: &[usize]) -> Option<(f64, f64)> {
        let fitted = || nodes.iter().map(|&i| &self.nodes[i]);
        let low = fitted().map(|node| node.low).fold(f64::INFINITY, f64::min);
        let high = fitted().map(|node| node.high).fold(f64::NEG_INFINITY, f64::max);
        let seen: usize = fitted().map(|node| node.seen).sum();
        let at_high: usize = fitted().filter(|node| node.high == high).map(|node| node.at_high).sum();
        // Small counts have zeros, and their largest value is rare. Ratings start at 1, or pile up at the top of their scale.
        let is_scale = (low >= 1.0 && seen >= 60) || (at_high >= 40 && 25 * at_high >= seen);
        ((2.0..=11.0).contains(&high) && is_scale).then_some((low, high))
    }

    pub fn of(values: &Matrix) -> Self {
        let mut stats = Self { nodes: vec![NodeStats::EMPTY; values.nrows()], ..Self::default() };
        let mut largest = 0.0;
        let mut codes = Found::default();
        // The range of the values that are no codes, with 0 in it.
        let (mut low, mut high) = (0.0, 0.0);
        let mut signal_totals = vec![0.0; values.ncols()];
        for (signal, signal_total) in signal_totals.iter_mut().enumerate() {
            for (node, &x) in column(values, signal).iter().enumerate().filter(|(_, x)| !x.is_nan()) {
                let index = signal * values.nrows() + node;
                stats.seen += 1;
                *signal_total += x;
                stats.nodes[node].note(x);
                if x < 0.0 {
                    stats.negative.note(index);
                }
                if !is_whole(x) {
                    stats.fractional.note(index);
                }
                if x > 1.0 {
                    stats.above_one.note(index);
                }
                if x.abs() > largest {
                    (stats.largest, largest) = (index, x.abs());
                }
                if x.abs() >= 99.0 && MISSING_CODES.contains(&x) {
                    codes.note(index);
                } else {
                    (low, high) = (x.min(low), x.max(high));
                }
            }
        }
        let node_totals: Vec<f64> = stats.nodes.iter().map(|node| node.total).collect();
        stats.proportions =
            stats.negative.count == 0 && stats.fractional.count > 0 && are_shares(&node_totals, &signal_totals);
        let stands_apart = |code: f64| if code < 0.0 { code < 2.0 * low } else { code > 2.0 * high };
        stats.missing_code = Some(codes).filter(|codes| codes.count > 0 && stands_apart(values[codes.first]));
        stats
    }

    pub fn family(&self) -> Family {
        match (self.negative.count + self.fractional.count, self.above_one.count) {
            (0, 0) => Family::Bernoulli,
            (0, _) => Family::Poisson,
            _ => Family::Gaussian,
        }
    }
}

/// Whether nearly every signal, or node, sums to the same 1, 100 or million.
fn are_shares(node_totals: &[f64], signal_totals: &[f64]) -> bool {
    let sum_to = |totals: &[f64], whole: f64| {
        let near = totals.iter().filter(|&total| (total / whole - 1.0).abs() < 0.02).count();
        near > 0 && 10 * near >= 9 * totals.iter().filter(|&&total| total > 0.0).count()
    };
    // With rare nodes filtered out, the shares sum to somewhat less than 1.
    signal_totals.iter().all(|&total| total <= 1.02) && signal_totals.iter().any(|&total| total > 0.5)
        || [1.0, 100.0, 1e6].into_iter().any(|whole| sum_to(signal_totals, whole) || sum_to(node_totals, whole))
}

pub fn is_whole(x: f64) -> bool {
    // The cast is one instruction, where `trunc` is a call. From 2^53 on every number is whole.
    x == (x as i64) as f64 || (x.abs() > 9e15 && x.is_finite())
}

/// "the value at node `a`, sample `b` is -1 (and 2 more like it)".
pub fn describe(values: &Matrix, labels: &Labels, found: Found) -> String {
    let rows = values.nrows();
    let more = found.count.saturating_sub(1);
    let more = if more > 0 { format!(" (with {more} more like it)") } else { String::new() };
    let x = values[found.first];
    let number = if x == 0.0 || (1e-5..1e16).contains(&x.abs()) { format!("{x}") } else { format!("{x:e}") };
    format!("the value at {} is {number}{more}", labels.place(found.first % rows, found.first / rows))
}
