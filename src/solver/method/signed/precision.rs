//! A precision `K`, or a change of one.

use super::union::Member;
use crate::solver::graph_step::Pairs;
use crate::solver::kernels::sparse::SparseSymmetric;

/// The least that a drawn diagonal entry counts as, in units of the centre's. The expansion does not keep it positive.
const LEAST_DIAGONAL: f64 = 0.5;

/// The sampler's weights are in units of the centre's diagonal. Times these factors of their two nodes, they are the
/// partial correlations of a draw with this `diagonal`.
pub fn correlation_factors(diagonal: &[f64]) -> Vec<f64> {
    diagonal.iter().map(|k| k.max(LEAST_DIAGONAL).sqrt().recip()).collect()
}

/// Over the nodes and pairs of all groups.
#[derive(Clone, Default)]
pub struct Precision {
    pub diagonal: Vec<f64>,
    /// The places of the pairs whose entry may not be 0, in order, each with that entry negated. With a diagonal of 1, that
    /// is its partial correlation.
    pub weights: Vec<(usize, f64)>,
}

impl Precision {
    pub fn weight(&self, pair: usize) -> f64 {
        self.weights.binary_search_by_key(&pair, |&(e, _)| e).map_or(0.0, |place| self.weights[place].1)
    }

    /// `self + length * other`.
    pub fn plus(&self, length: f64, other: &Self) -> Self {
        let mut weights = Vec::with_capacity(self.weights.len().max(other.weights.len()));
        let mut ours = self.weights.iter().copied().peekable();
        for &(pair, theirs) in &other.weights {
            weights.extend(std::iter::from_fn(|| ours.next_if(|&(e, _)| e < pair)));
            let sum = ours.next_if(|&(e, _)| e == pair).map_or(0.0, |(_, weight)| weight) + length * theirs;
            if sum != 0.0 {
                weights.push((pair, sum));
            }
        }
        weights.extend(ours);
        Self { diagonal: self.diagonal.iter().zip(&other.diagonal).map(|(a, b)| a + length * b).collect(), weights }
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(-1.0, other)
    }

    /// In units where a diagonal of `units` is 1.
    pub fn scaled_by(&self, units: &[f64], pairs: &Pairs) -> Self {
        self.times(units.iter().map(|unit| unit.sqrt().recip()).collect(), pairs)
    }

    /// The inverse of [`Self::scaled_by`].
    pub fn unscaled(&self, units: &[f64], pairs: &Pairs) -> Self {
        self.times(units.iter().map(|unit| unit.sqrt()).collect(), pairs)
    }

    /// With each node's row and column times its factor.
    fn times(&self, factors: Vec<f64>, pairs: &Pairs) -> Self {
        let of_pair = |&(e, weight): &(usize, f64)| (e, weight * factors[pairs.at(e).0] * factors[pairs.at(e).1]);
        Self {
            diagonal: self.diagonal.iter().zip(&factors).map(|(k, factor)| k * factor * factor).collect(),
            weights: self.weights.iter().map(of_pair).collect(),
        }
    }

    pub fn matrix(&self, pairs: &Pairs) -> SparseSymmetric {
        let entries = self.weights.iter().map(|&(e, weight)| (pairs.at(e).0, pairs.at(e).1, -weight));
        SparseSymmetric { diagonal: self.diagonal.clone(), entries: entries.collect() }
    }

    /// Over one group's own nodes.
    pub fn own(&self, member: &Member, pairs: &Pairs) -> SparseSymmetric {
        let diagonal = self.diagonal.iter().zip(&member.places).filter_map(|(&k, place)| place.map(|_| k)).collect();
        let own = |&(e, weight): &(usize, f64)| member.pair(pairs.at(e)).map(|(i, j)| (i, j, -weight));
        SparseSymmetric { diagonal, entries: self.weights.iter().filter_map(own).collect() }
    }
}
