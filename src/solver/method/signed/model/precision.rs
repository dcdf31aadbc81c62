//! A precision `K`, or a change of one.

use crate::solver::graph_step::Pairs;
use crate::solver::kernels::sparse::SparseSymmetric;
use crate::solver::method::signed::sampler::State;
use crate::solver::method::signed::union::Member;

/// Over the nodes and pairs of all groups.
#[derive(Clone)]
pub struct Precision {
    pub diagonal: Vec<f64>,
    pub off_diagonal: Vec<f64>,
}

impl Precision {
    /// `self + length * other`.
    pub fn plus(&self, length: f64, other: &Self) -> Self {
        let sum = |ours: &[f64], theirs: &[f64]| ours.iter().zip(theirs).map(|(a, b)| a + length * b).collect();
        Self {
            diagonal: sum(&self.diagonal, &other.diagonal),
            off_diagonal: sum(&self.off_diagonal, &other.off_diagonal),
        }
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(-1.0, other)
    }

    /// In units where `units` is 1, and with the sign of a partial correlation.
    pub fn scaled_by(&self, units: &[f64], pairs: &Pairs) -> State {
        let scale: Vec<f64> = units.iter().map(|k| k.sqrt().recip()).collect();
        State {
            diagonal: self.diagonal.iter().zip(units).map(|(k, unit)| k / unit).collect(),
            weights: pairs.iter().zip(&self.off_diagonal).map(|((i, j), k)| -k * scale[i] * scale[j]).collect(),
        }
    }

    /// The inverse of [`Self::scaled_by`].
    pub fn unscaled(state: State, units: &[f64], pairs: &Pairs) -> Self {
        let roots: Vec<f64> = units.iter().map(|k| k.sqrt()).collect();
        let State { mut diagonal, weights: mut off_diagonal } = state;
        diagonal.iter_mut().zip(units).for_each(|(k, unit)| *k *= unit);
        pairs.iter().zip(&mut off_diagonal).for_each(|((i, j), k)| *k *= -roots[i] * roots[j]);
        Self { diagonal, off_diagonal }
    }

    /// Over one group's own nodes.
    pub fn own(&self, member: &Member, pairs: &Pairs) -> SparseSymmetric {
        let diagonal = self.diagonal.iter().zip(&member.places).filter_map(|(&k, place)| place.map(|_| k)).collect();
        let present = pairs.iter().zip(&self.off_diagonal).filter(|&(_, &k)| k != 0.0);
        let entries = present.filter_map(|(pair, &k)| member.pair(pair).map(|(i, j)| (i, j, k))).collect();
        SparseSymmetric { diagonal, entries }
    }
}
