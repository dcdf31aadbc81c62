//! Each pair's interval, for its weight or for its difference between groups.
//!
//! The value is 0, or normal on Fisher's scale. The chance of that and its mean come from the marginals, which are
//! more exact than the draws. The draws give only the spread.

use std::collections::BTreeMap;

use super::DrawnGraphs;
use crate::solver::kernels::interval::{Interval, TAIL, student_factor};

/// The variance over all pairs counts as this many draws of each, as a rare pair has next to none of its own.
const POOLED_DRAWS: f64 = 2.0;

/// Fisher's scale has no place for the bounds themselves.
const MOST_SHARE: f64 = 0.9999;

/// One pair's value where it is not 0, on Fisher's scale.
struct Slab {
    probability: f64,
    mean: f64,
    centre: f64,
    draws: f64,
    squares: f64,
}

/// The pairs whose value may well not be 0, by their places.
struct Slabs {
    slabs: BTreeMap<usize, Slab>,
    /// No value is further from 0.
    bound: f64,
}

impl Slabs {
    fn new(probabilities: &[f64], mean: impl Fn(usize) -> f64, bound: f64) -> Self {
        let slab = |(e, &probability): (usize, &f64)| {
            let mean = mean(e);
            (e, Slab { probability, mean, centre: fisher(mean / probability / bound), draws: 0.0, squares: 0.0 })
        };
        Self { slabs: probabilities.iter().enumerate().filter(|&(_, &p)| p > TAIL).map(slab).collect(), bound }
    }

    fn add(&mut self, pair: usize, value: f64) {
        if let Some(slab) = self.slabs.get_mut(&pair).filter(|_| value != 0.0) {
            slab.draws += 1.0;
            slab.squares += (fisher(value / self.bound) - slab.centre).powi(2);
        }
    }

    /// With no draws at all, a value is taken to be as sure as a correlation over `dof` signals.
    fn intervals(self, dof: f64) -> Vec<(usize, Interval)> {
        let sum = |of: fn(&Slab) -> f64| self.slabs.values().map(of).sum::<f64>();
        let pooled = (sum(|slab| slab.squares) + dof.recip()) / (sum(|slab| slab.draws) + 1.0);
        let interval = |slab: &Slab| {
            let draws = slab.draws + POOLED_DRAWS;
            let sd = ((slab.squares + POOLED_DRAWS * pooled) / draws).sqrt() * student_factor(draws + 1.0);
            Interval::spike_and_slab(slab.probability, slab.centre, sd)
                .map(|z| self.bound * z.tanh())
                .holding(slab.mean)
        };
        self.slabs.iter().map(|(&e, slab)| (e, interval(slab))).collect()
    }
}

fn fisher(share: f64) -> f64 {
    share.clamp(-MOST_SHARE, MOST_SHARE).atanh()
}

/// Of one group's weights, which rest on `dof` signals.
pub fn of_weights(
    (weights, probabilities): (&[f64], &[f64]),
    drawn: &DrawnGraphs,
    group: usize,
    dof: f64,
) -> Vec<(usize, Interval)> {
    let mut slabs = Slabs::new(probabilities, |e| weights[e], 1.0);
    drawn.iter().flat_map(|draw| &draw[group]).for_each(|&(e, weight)| slabs.add(e as usize, weight.into()));
    slabs.intervals(dof)
}

/// Of the weight in the group where its mean is largest, less that where it is least. `weights` has each group's means.
pub fn of_differences(weights: &[Vec<f64>], differs: &[f64], drawn: &DrawnGraphs, dof: f64) -> Vec<(usize, Interval)> {
    let extremes = |e: usize| {
        let by_weight = |a: &usize, b: &usize| weights[*a][e].total_cmp(&weights[*b][e]);
        [(0..weights.len()).max_by(by_weight), (0..weights.len()).min_by(by_weight)].map(|group| group.unwrap_or(0))
    };
    let difference = |e: usize| {
        let [largest, least] = extremes(e);
        weights[largest][e] - weights[least][e]
    };
    let mut slabs = Slabs::new(differs, difference, 2.0);
    let pairs: Vec<(usize, [usize; 2])> = slabs.slabs.keys().map(|&e| (e, extremes(e))).collect();
    for draw in drawn.iter() {
        for &(e, groups) in &pairs {
            let [largest, least] = groups.map(|group| {
                let edges = &draw[group];
                edges.binary_search_by_key(&(e as u32), |&(pair, _)| pair).map_or(0.0, |place| edges[place].1)
            });
            slabs.add(e, (largest - least).into());
        }
    }
    slabs.intervals(dof)
}
