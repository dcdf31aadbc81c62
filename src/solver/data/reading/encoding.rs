//! The amounts behind proportions, normalised counts and their logarithms.
//!
//! A zero among proportions is below a limit that differs between signals, so it is no tie with the other zeros. The
//! least values of a signal give that limit away, as they are multiples of one read.

use std::f64::consts::E;

use rayon::prelude::*;

use super::excerpt::Excerpt;
use crate::solver::kernels::Matrix;
use crate::solver::kernels::order::{median, spread};

/// The most reads that a signal's least value is taken to have.
const MOST_READS: u8 = 3;

/// The number of a signal's least distinct values that must be multiples of one read: the fewest, and the most.
const TESTED: (usize, usize) = (3, 4);

/// How far from a whole number of reads they may be. It allows for values that were rounded to two decimals.
const TOLERANCE: f64 = 0.12;

/// Beyond this, rounding makes any amount a multiple.
const MOST_MULTIPLE: f64 = 1000.0;

/// The share of the signals that must pass. By chance, under a fifth do.
const PASSING: f64 = 0.4;
const LEAST_SIGNALS: usize = 8;

#[derive(Debug)]
pub enum Encoding {
    Plain,
    Counts(Counts),
    /// Proportions that show no reads. Their total is tied to the most abundant node and far from normal, so each
    /// signal is divided by the geometric mean of these nodes, which are nearly always present.
    Ratios {
        common: Vec<usize>,
    },
    /// Logarithms of such proportions, from which each signal's mean is subtracted.
    Centred,
}

/// How values were made from counts.
#[derive(Clone, Copy, Debug)]
pub struct Counts {
    /// That of the logarithm, if one was taken.
    base: Option<f64>,
    /// Whether a signal's least value stands for 0, as in log-ratios.
    has_own_floor: bool,
    /// The amount of one read, where all signals have the same.
    read: Option<f64>,
}

/// The way of making the values from counts that most signals bear out, if any.
pub fn find_counts(excerpt: &Excerpt) -> Option<Counts> {
    if excerpt.share(|node| node.is_whole) >= 0.5 {
        return None;
    }
    let has_own_floor = excerpt.is_signed();
    let tried = |base: Option<f64>| {
        let counts = Counts { base, has_own_floor, read: None };
        let least = excerpt.signals().map(|signal| least_amounts(&counts.amounts(signal)));
        let reads: Vec<Option<f64>> =
            least.filter(|least| least.len() >= TESTED.0).map(|least| one_read(&least)).collect();
        let logs: Vec<f64> = reads.iter().flatten().map(|read| read.ln()).collect();
        let passing = if logs.len() >= LEAST_SIGNALS { logs.len() as f64 / reads.len() as f64 } else { 0.0 };
        let read = median(logs.iter().copied()).filter(|_| spread(&logs, 0.7) < 0.05).map(f64::exp);
        (passing, Counts { read, ..counts })
    };
    let (linear, as_they_are) = tried(None);
    let (passing, logged) =
        [E, 2.0, 10.0].map(|base| tried(Some(base))).into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
    // Small values that were rounded pass as logarithms too, so those must do clearly better.
    if passing >= PASSING.max(linear + 0.1) {
        return Some(logged);
    }
    // One step for all signals is mere rounding, and even steps from a signal's own floor are centred ratings.
    (linear >= PASSING && as_they_are.read.is_none() && !has_own_floor).then_some(as_they_are)
}

/// For proportions that show no reads.
pub fn of_proportions(excerpt: &Excerpt) -> Encoding {
    let signals = excerpt.values.ncols();
    let is_common = |&node: &usize| 20 * excerpt.values.row(node).iter().filter(|&&x| x <= 0.0).count() <= signals;
    let common: Vec<usize> = (0..excerpt.nodes.len()).filter(is_common).collect();
    // Where many nodes have zeros, scaling would move the limit that those share.
    if common.len() >= 3 && 4 * common.len() >= 3 * excerpt.nodes.len() {
        Encoding::Ratios { common }
    } else {
        Encoding::Plain
    }
}

impl Encoding {
    /// `nodes` are the rows of `values` that it was found in.
    pub fn decode(&self, values: &mut Matrix, nodes: &[usize]) {
        if matches!(self, Self::Plain) {
            return;
        }
        let decode = |signal: Vec<f64>| match self {
            Self::Plain => signal,
            Self::Counts(counts) => counts.decode(&signal),
            Self::Ratios { common } => {
                let size = mean(common.iter().filter(|&&node| signal[node] > 0.0).map(|&node| signal[node].ln())).exp();
                signal.iter().map(|x| x / size).collect()
            }
            Self::Centred => {
                let level = mean(signal.iter().copied().filter(|x| !x.is_nan()));
                signal.iter().map(|x| x - level).collect()
            }
        };
        let rows = values.nrows();
        values.as_mut_slice().par_chunks_mut(rows).for_each(|column| {
            let signal: Vec<f64> = nodes.iter().map(|&node| column[node]).collect();
            for (&node, amount) in nodes.iter().zip(decode(signal)) {
                column[node] = amount.clamp(-1e300, 1e300);
            }
        });
    }
}

impl Counts {
    pub fn is_logged(self) -> bool {
        self.base.is_some()
    }

    /// A signal's counts, in any unit.
    fn amounts(self, signal: &[f64]) -> Vec<f64> {
        let floor = if self.has_own_floor { signal.iter().copied().fold(f64::INFINITY, f64::min) } else { 0.0 };
        let amount = |x: f64| self.base.map_or(x - floor, |base| ((x - floor) * base.ln()).exp_m1());
        signal.iter().copied().map(amount).collect()
    }

    fn decode(self, signal: &[f64]) -> Vec<f64> {
        let amounts = self.amounts(signal);
        let least = least_amounts(&amounts);
        // A signal that shows no single read is deep, or has too few values to tell. The level makes up for a wrong guess.
        let guess = || Some(least.first()? / if least.len() < TESTED.0 { 1.0 } else { f64::from(MOST_READS + 1) });
        let read = self.read.or_else(|| one_read(&least)).or_else(guess).unwrap_or(1.0);
        amounts.iter().map(|amount| (amount / read).round()).collect()
    }
}

/// The least distinct positive amounts, in rising order.
fn least_amounts(amounts: &[f64]) -> Vec<f64> {
    let next = |&last: &f64| amounts.iter().copied().filter(|&x| x > last * (1.0 + 1e-6)).min_by(f64::total_cmp);
    std::iter::successors(Some(0.0), next).skip(1).take(TESTED.1).collect()
}

/// The amount that all of these are different multiples of, if there is one.
fn one_read(least: &[f64]) -> Option<f64> {
    let first = *least.first()?;
    let divides = |&read: &f64| {
        let is_multiple =
            |amount: &f64| amount / read < MOST_MULTIPLE && (amount / read - (amount / read).round()).abs() < TOLERANCE;
        least.iter().all(is_multiple) && least.windows(2).all(|pair| pair[1] - pair[0] > read / 2.0)
    };
    (1..=MOST_READS).map(|reads| first / f64::from(reads)).find(divides)
}

/// 0 if there are none.
fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), x| (sum + x, count + 1.0));
    sum / f64::max(count, 1.0)
}
