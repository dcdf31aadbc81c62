//! Tells answers, spikes, amounts and measurements apart, by each node's own distribution and what the nodes share.

use super::excerpt::{Excerpt, MOST, Margin, RUN};
use crate::solver::kernels::order::{median, quantile, spread};
use crate::solver::{Inputs, Labels, ValueKind};

/// The top of the longest usual scale of ratings. Most spike counts stay under it too.
const LOW_CEILING: f64 = 12.0;

/// Among fewer nodes, a level cannot be told from a few edges.
const LEAST_NODES: usize = 8;

/// Amounts vary by at least this share of their mean: continuous ones in all, and counts beyond their counting noise.
const CONTINUOUS_VARIATION: f64 = 0.5;
const COUNT_VARIATION: f64 = 0.8;

/// Depth varies by at least this share. Arousal moves the rates of neurons by less.
const DEPTH_VARIATION: f64 = 0.3;

/// Where the nodes' means span this factor and are large, as genes' and metabolites' do, a smaller depth counts.
const WIDE_SPAN: f64 = 20.0;
const WIDE_DEPTH_VARIATION: f64 = 0.08;

/// A decision is close within this factor of its threshold.
const CLOSE: f64 = 1.25;

/// What is known of the signals, beside their values.
#[derive(Clone, Copy)]
pub struct Layout {
    /// They were made by counting events in bins of time.
    is_binned: bool,
    has_trials: bool,
}

impl Layout {
    pub fn new(labels: &Labels, inputs: &Inputs) -> Self {
        Self { is_binned: inputs.is_binned, has_trials: labels.trial_count() > 1 }
    }
}

pub struct Verdict {
    pub kind: ValueKind,
    pub is_close: bool,
}

/// Of a table whose signals do not sum to a constant.
pub fn verdict(excerpt: &Excerpt, layout: Layout) -> Verdict {
    let sure = |kind| Verdict { kind, is_close: false };
    let usual_mean = across(excerpt, 0.5, |node| node.mean);
    if layout.is_binned {
        return sure(ValueKind::Spikes);
    }
    if excerpt.share(|node| node.is_binary) >= 0.85 {
        return sure(if layout.has_trials && usual_mean < 0.2 { ValueKind::Spikes } else { ValueKind::YesNo });
    }
    if are_ratings(excerpt) {
        return sure(ValueKind::Ratings);
    }
    if excerpt.is_signed() {
        return sure(ValueKind::Measurements);
    }
    let is_counts = excerpt.is_counts();
    if is_counts && layout.has_trials && usual_mean < LOW_CEILING {
        return sure(ValueKind::Spikes);
    }
    let level = SharedLevel::of(excerpt);
    let is_low = is_counts && (usual_mean < 1.0 || across(excerpt, 0.9, |node| node.high) <= LOW_CEILING);
    // Depth would make each node vary by this much more than a count does. A neuron rests after a spike.
    let is_regular = |node: &Margin| node.variance - node.mean < 0.5 * (node.mean * level.variation).powi(2);
    if is_low && level.variation > DEPTH_VARIATION && excerpt.share(is_regular) >= MOST {
        return sure(ValueKind::Spikes);
    }
    if is_low && level.is_like_activity {
        return sure(ValueKind::Counts);
    }
    let evidence = evidence_of_depth(excerpt, &level, is_counts, is_low);
    let kind = match evidence >= 1.0 {
        true => ValueKind::Amounts,
        false if is_counts && across(excerpt, 0.5, |node| node.low / node.mean) < 0.4 => ValueKind::Counts,
        false => ValueKind::Measurements,
    };
    Verdict { kind, is_close: (1.0 / CLOSE..CLOSE).contains(&evidence) }
}

/// Of a table whose signals sum to 0. Taxa differ in abundance, and re-referenced channels have no means.
pub fn centred_kind(excerpt: &Excerpt) -> ValueKind {
    let sd = across(excerpt, 0.5, |node| node.variance.sqrt());
    let means: Vec<f64> = excerpt.nodes.iter().map(|node| node.mean).collect();
    let like_logs = (0.2..5.0).contains(&sd) && spread(&means, 0.7) > 0.4 * sd;
    if like_logs { ValueKind::LogRatios } else { ValueKind::Measurements }
}

/// A quantile over the nodes.
fn across(excerpt: &Excerpt, share: f64, of: impl Fn(&Margin) -> f64) -> f64 {
    quantile(excerpt.nodes.iter().map(of), share).unwrap_or(0.0)
}

/// The largest value of a count is rare, and a count varies at least as much as its mean. Ratings pile up at the top of
/// their scale, start above 0, all end at one value, or vary less.
fn are_ratings(excerpt: &Excerpt) -> bool {
    let is_piled = |node: &Margin| node.at_high >= 3.max(node.seen / 100);
    let top = across(excerpt, 0.9, |node| node.high).round();
    let fills_the_scale = |node: &Margin| top >= 5.0 && (top - 1.0..=top).contains(&node.high) && node.mean > top / 4.0;
    let on_a_short_scale = |node: &Margin| {
        let is_no_count = node.low != 0.0
            || is_piled(node)
            || fills_the_scale(node)
            || (node.mean > 1.5 && node.variance < 0.8 * node.mean);
        node.is_whole && node.high <= LOW_CEILING && node.low >= -LOW_CEILING && is_no_count
    };
    let ceiling = across(excerpt, 0.5, |node| node.high);
    let on_a_slider = |node: &Margin| node.high == ceiling && node.at_high >= 2 && ceiling > LOW_CEILING;
    // Counts would not all reach nearly 100 and stop there.
    let up_to_100 =
        |node: &Margin| node.is_whole && (75.0..=100.0).contains(&node.high) && node.variance < node.mean.powi(2);
    let is_rating = |node: &Margin| !node.is_binary && (on_a_short_scale(node) || on_a_slider(node) || up_to_100(node));
    excerpt.share(is_rating) >= 0.6 * excerpt.share(|node| !node.is_binary)
}

/// The strongest sign of amounts, as a multiple of its threshold.
fn evidence_of_depth(excerpt: &Excerpt, level: &SharedLevel, is_counts: bool, is_low: bool) -> f64 {
    let is_many = excerpt.nodes.len() >= LEAST_NODES;
    let [small, large] = [0.1, 0.9].map(|share| across(excerpt, share, |node| node.mean));
    let is_wide = large > WIDE_SPAN * small && (!is_counts || large > 200.0);
    let least_depth = if is_wide { WIDE_DEPTH_VARIATION } else { DEPTH_VARIATION };
    let of_depth = if is_many && (is_counts || is_wide) { level.variation / least_depth } else { 0.0 };
    let shares_a_ceiling = across(excerpt, 0.9, |node| node.high) <= 1.25 * across(excerpt, 0.25, |node| node.high);
    let of_nodes = if is_low || shares_a_ceiling {
        0.0
    } else if is_counts {
        across(excerpt, 0.5, |node| (node.variance - node.mean).max(0.0).sqrt() / node.mean) / COUNT_VARIATION
    } else if is_many {
        across(excerpt, 1.0 - MOST, |node| node.variance.sqrt() / node.mean) / CONTINUOUS_VARIATION
    } else {
        0.0
    };
    of_depth.max(of_nodes)
}

/// What scales all nodes of a signal together.
struct SharedLevel {
    /// Its standard deviation over its mean, or 0 where it may be chance.
    variation: f64,
    /// Whether it falls silent or carries on to the next signal, as the activity of neurons does and depth does not.
    is_like_activity: bool,
}

impl SharedLevel {
    /// From the covariance of the two halves of the nodes, which their own noise does not enter.
    fn of(excerpt: &Excerpt) -> Self {
        let half = |first: usize| -> Vec<f64> {
            let of_signal = |signal: &[f64]| {
                let cells = signal.iter().zip(&excerpt.nodes).skip(first).step_by(2);
                let cells = cells.filter(|(x, node)| **x >= 0.0 && node.mean > 0.0);
                // A rare node counts for less, and no cell for more than a few nodes.
                let weighed = cells.map(|(x, node)| ((x / node.mean.max(1e-300)).min(30.0), node.mean.min(1.0)));
                let (sum, weights) =
                    weighed.fold((0.0, 0.0), |(sum, all), (x, weight)| (sum + weight * x, all + weight));
                if weights > 0.0 { sum / weights } else { 1.0 }
            };
            let levels: Vec<f64> = excerpt.signals().map(of_signal).collect();
            // Nor may one signal, empty or huge, pass for uneven depth.
            let [low, high] = [0.02, 0.98].map(|share| quantile(levels.iter().copied(), share).unwrap_or(1.0));
            levels.iter().map(|level| level.max(low).min(high)).collect()
        };
        let (even, odd) = (half(0), half(1));
        let both: Vec<f64> = even.iter().zip(&odd).map(|(a, b)| (a + b) / 2.0).collect();
        let signals = both.len() as f64;
        let mean = both.iter().sum::<f64>() / signals;
        let covariance =
            |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| (a - mean) * (b - mean)).sum::<f64>() / signals;
        let shared = covariance(&even, &odd);
        let error = (covariance(&even, &even) * covariance(&odd, &odd) / signals).sqrt();
        let carried: f64 = both.chunks(RUN).map(|run| covariance(run, &run[1..])).sum();
        let persists = carried > covariance(&both, &both) * (4.0 / signals.sqrt()).max(0.1);
        let falls_silent =
            quantile(both.iter().copied(), 0.1) <= median(both.iter().copied()).map(|usual| usual / 10.0);
        Self {
            variation: if shared > 3.0 * error { shared.sqrt() / mean } else { 0.0 },
            is_like_activity: persists || falls_silent,
        }
    }
}
