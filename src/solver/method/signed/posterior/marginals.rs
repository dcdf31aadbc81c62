//! What the passes say of each pair on average, and how far two such averages agree.

use super::groups::PairFactor;
use super::{DrawLimit, DrawnGraphs};
use crate::solver::graph_step::Pairs;
use crate::solver::kernels::multiple_testing::bayesian_findings;
use crate::solver::kernels::simd::{add_scaled, clamp, vectorised};
use crate::solver::method::Overlap;
use crate::solver::method::signed::precision::correlation_factors;
use crate::solver::method::signed::sampler::Draws;

/// A pair is sure above the first of these probabilities, and doubted below the second.
const SURE: f64 = 0.95;
const DOUBTED: f64 = 0.5;

/// Sums over passes, of one chain or of several.
pub struct Marginals {
    /// For each group, each pair's mean partial correlation, and its probability of being an edge.
    weights: Vec<Vec<f64>>,
    probabilities: Vec<Vec<f64>>,
    /// Each pair's probability of differing between the groups. Empty with one group.
    differs: Vec<f64>,
    /// One for each pass, with groups.
    pub pair_factors: Vec<PairFactor>,
    passes: usize,
    pub drawn: DrawnGraphs,
}

/// Two sets of chains side by side, summed over the groups.
#[derive(Clone, Copy, Default)]
pub struct Comparison {
    pub overlap: Overlap,
    /// The times that a set is sure of a pair, and those of them that the other doubts it.
    pub sure: usize,
    pub contradicted: usize,
    /// The sum of the squared differences between the probabilities, over one more than that of their squares.
    pub distance: f64,
}

impl Marginals {
    pub fn new(groups: usize, pairs: usize, limit: DrawLimit) -> Self {
        let zeros = || (0..groups).map(|_| vec![0.0; pairs]).collect();
        Self {
            weights: zeros(),
            probabilities: zeros(),
            differs: vec![0.0; if groups > 1 { pairs } else { 0 }],
            pair_factors: Vec::new(),
            passes: 0,
            drawn: DrawnGraphs::new(limit),
        }
    }

    pub fn add(&mut self, draws: &Draws, pairs: &Pairs) {
        for ((weights, probabilities), draws) in self.weights.iter_mut().zip(&mut self.probabilities).zip(&draws.groups)
        {
            let units = correlation_factors(&draws.mean.diagonal);
            for ((total, weight), (i, j)) in weights.iter_mut().zip(&draws.weight).zip(pairs.iter()) {
                *total += clamp(weight * units[i] * units[j], -1.0, 1.0);
            }
            vectorised!({ add_scaled(probabilities, 1.0, &draws.probability) });
        }
        add_scaled(&mut self.differs, 1.0, &draws.differs);
        draws.graphs.iter().for_each(|draw| self.drawn.offer(draw));
        if draws.groups.len() > 1 {
            // A pair that is free to differ may be absent from all groups.
            let rate = draws.free_rate * (1.0 - 0.5f64.powi(draws.groups.len() as i32));
            self.pair_factors.push(PairFactor::new(&draws.differs, rate, draws.expected_edges()));
        }
        self.passes += 1;
    }

    pub fn pooled_with(mut self, other: Self) -> Self {
        let ours = self.weights.iter_mut().chain(&mut self.probabilities).chain([&mut self.differs]);
        let theirs = other.weights.iter().chain(&other.probabilities).chain([&other.differs]);
        ours.zip(theirs).for_each(|(ours, theirs)| add_scaled(ours, 1.0, theirs));
        self.drawn.append(other.drawn);
        self.pair_factors.extend(other.pair_factors);
        Self { passes: self.passes + other.passes, ..self }
    }

    /// Multiplies one group's weights by the `sign` of each pair's place.
    pub fn turn(&mut self, group: usize, sign: impl Fn(usize) -> f64) {
        self.weights[group].iter_mut().enumerate().for_each(|(e, weight)| *weight *= sign(e));
        self.drawn.turn(group, sign);
    }

    pub fn weight(&self, group: usize) -> Vec<f64> {
        self.mean(&self.weights[group], -1.0)
    }

    pub fn probability(&self, group: usize) -> Vec<f64> {
        self.mean(&self.probabilities[group], 0.0)
    }

    pub fn differs(&self) -> Vec<f64> {
        self.mean(&self.differs, 0.0)
    }

    fn mean(&self, sums: &[f64], least: f64) -> Vec<f64> {
        // Adding 0 leaves no -0.
        sums.iter().map(|sum| (sum / self.passes as f64).clamp(least, 1.0) + 0.0).collect()
    }

    pub fn compare(&self, other: &Self, fdr: f64) -> Comparison {
        let mut found = Comparison::default();
        let (mut differences, mut squares) = (0.0, 1.0);
        for group in 0..self.probabilities.len() {
            let (ours, theirs) = (self.probability(group), other.probability(group));
            for (&ours, &theirs) in ours.iter().zip(&theirs) {
                differences += (ours - theirs).powi(2);
                squares += ours * ours + theirs * theirs;
                found.sure += usize::from(ours > SURE) + usize::from(theirs > SURE);
                found.contradicted += usize::from(ours.max(theirs) > SURE && ours.min(theirs) < DOUBTED);
            }
            let (ours, theirs) = (bayesian_findings(&ours, fdr), bayesian_findings(&theirs, fdr));
            let both = ours.iter().filter(|pair| theirs.binary_search(pair).is_ok()).count();
            found.overlap = found.overlap + Overlap { both, either: ours.len() + theirs.len() - both };
        }
        Comparison { distance: differences / squares, ..found }
    }
}
