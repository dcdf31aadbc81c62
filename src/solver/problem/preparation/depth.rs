//! Each sample's total, and the libraries that failed.

use crate::solver::warnings::some_names;
use crate::solver::{Entries, Invalid, Labels, Warning};

/// With fewer nodes or samples, or a lower median total, a table does not look like sequenced reads.
const LEAST_NODES: usize = 10;
const LEAST_SAMPLES: usize = 10;
const LEAST_MEDIAN: f64 = 500.0;
/// A few nodes of a table of reads may be measurements.
const LEAST_WHOLE_SHARE: f64 = 0.9;
/// A sample with this many reads is never called shallow, nor is one with this share of the median.
const ENOUGH_READS: f64 = 1000.0;
const ENOUGH_SHARE: f64 = 0.1;
/// A total is out of line if its log lies this many robust standard deviations below the median, or if it is under this
/// share of the median. The tail of an ordinary spread of depths is neither.
const OUTLYING_DEVIATIONS: f64 = 4.0;
const OUTLYING_SHARE: f64 = 0.01;
/// Libraries have failed if this many totals are out of line and under this share of the median, for either pair.
const FAILED: [(usize, f64); 2] = [(1, 0.02), (3, 0.05)];
/// The standard deviation of a normal distribution, in median absolute deviations.
const DEVIATION_IN_MADS: f64 = 1.4826;

pub struct Depths {
    /// Over all nodes, less the missing cells.
    pub totals: Vec<f64>,
    missing: Vec<usize>,
    nodes: usize,
    has_negatives: bool,
    whole_share: f64,
}

impl Depths {
    pub fn of(table: &impl Entries) -> Self {
        let (nodes, columns) = table.shape();
        let (mut totals, mut missing) = (vec![0.0; columns], vec![0; columns]);
        let (mut entries, mut whole, mut negative) = (0_usize, 0_usize, 0_usize);
        table.for_each(|_, column, x| {
            if x.is_nan() {
                missing[column] += 1;
            } else {
                totals[column] += x;
                entries += 1;
                whole += usize::from(x == (x as i64) as f64);
                negative += usize::from(x < 0.0);
            }
        });
        let whole_share = whole as f64 / entries.max(1) as f64;
        Self { totals, missing, nodes, has_negatives: negative > 0, whole_share }
    }

    /// Refuses a `min_depth` that means nothing for this table, or that none of the `kept` samples reaches.
    pub fn check(&self, least: f64, kept: &[bool]) -> Result<(), Invalid> {
        let refuse = |code, detail: String| Err(Invalid::new(code, detail).about("min_depth"));
        if !(0.0..f64::INFINITY).contains(&least) {
            return refuse("invalid_parameter", format!("`min_depth` is {least}, but must be a number from 0."));
        }
        if self.has_negatives {
            let detail = "`min_depth` goes by each sample's total, which is no depth in a table with negative values. \
                          Give the raw counts, or name the samples in `exclude_samples`.";
            return refuse("invalid_parameter", detail.to_owned());
        }
        let deepest = (0..kept.len()).filter(|&j| kept[j]).map(|j| self.totals[j]).fold(0.0, f64::max);
        if deepest < least {
            let detail = format!(
                "`min_depth` is {least}, and the deepest sample has a total of {}, which leaves nothing to fit. Lower it, \
                 or give the raw counts if these are proportions.",
                deepest as f32
            );
            return refuse("too_few_signals", detail);
        }
        Ok(())
    }

    /// A failed library has few reads of every node at once, which passes for edges among the rarer ones.
    pub fn shallow_samples(&self, kept: &[bool], labels: &Labels) -> Option<Warning> {
        let judged: Vec<usize> = (0..kept.len()).filter(|&j| kept[j] && 2 * self.missing[j] < self.nodes).collect();
        let are_reads = !self.has_negatives && self.whole_share >= LEAST_WHOLE_SHARE;
        if !are_reads || self.nodes < LEAST_NODES || judged.len() < LEAST_SAMPLES {
            return None;
        }
        let usual = median(judged.iter().map(|&j| self.totals[j]));
        if usual < LEAST_MEDIAN {
            return None;
        }
        let spread = DEVIATION_IN_MADS * median(judged.iter().map(|&j| (self.totals[j] / usual).ln().abs()));
        let outlying = (-OUTLYING_DEVIATIONS * spread).exp().max(OUTLYING_SHARE);
        let least = first_digit((ENOUGH_SHARE * usual).min(ENOUGH_READS));
        let shallow: Vec<usize> = judged.iter().copied().filter(|&j| self.totals[j] < least).collect();
        let below = |share: f64| shallow.iter().filter(|&&j| self.totals[j] < usual * share.min(outlying)).count();
        if FAILED.iter().all(|&(count, share)| below(share) < count) {
            return None;
        }
        let message = format!(
            "{} of the {} samples {} a total below {least}, where the median is {usual:.0}: {}. Samples with next to no \
             reads can invent edges and hubs. If their sequencing failed, leave them out with `min_depth={least}`.",
            shallow.len(),
            kept.iter().filter(|&&is_kept| is_kept).count(),
            if shallow.len() == 1 { "has" } else { "have" },
            some_names(&labels.signals, &shallow)
        );
        Some(Warning::new("shallow_samples", message).suggest("min_depth", least))
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}

/// A number from 1, rounded down to one significant digit.
fn first_digit(number: f64) -> f64 {
    let whole = number as u64;
    let unit = 10_u64.pow(whole.ilog10());
    (whole / unit * unit) as f64
}
