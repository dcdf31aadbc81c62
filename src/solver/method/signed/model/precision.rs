//! Symmetric matrices that are 0 at most pairs: a precision `K`, or a change of one.

use rayon::prelude::*;

use crate::solver::graph_step::Pairs;
use crate::solver::kernels::dense::{Factor, eigen, sandwich, symmetric_product};
use crate::solver::kernels::simd::{add_scaled, dot, vectorised};
use crate::solver::kernels::{Matrix, column, zeros};
use crate::solver::method::signed::sampler::State;
use crate::solver::method::signed::union::Member;
use crate::solver::{Monitor, Stopped, check};

/// Enough for the extreme eigenvalues to within a few percent, which is all that a bound on a step needs.
const LANCZOS_STEPS: usize = 12;

/// Over the nodes and pairs of all groups.
#[derive(Clone)]
pub struct Precision {
    pub diagonal: Vec<f64>,
    pub off_diagonal: Vec<f64>,
}

/// Over one group's own nodes.
pub struct SparseSymmetric {
    pub diagonal: Vec<f64>,
    /// `(i, j, value)` with `i < j`.
    entries: Vec<(usize, usize, f64)>,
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

    pub fn own(&self, member: &Member, pairs: &Pairs) -> SparseSymmetric {
        let diagonal = self.diagonal.iter().zip(&member.places).filter_map(|(&k, place)| place.map(|_| k)).collect();
        let present = pairs.iter().zip(&self.off_diagonal).filter(|&(_, &k)| k != 0.0);
        let entries = present.filter_map(|(pair, &k)| member.pair(pair).map(|(i, j)| (i, j, k))).collect();
        SparseSymmetric { diagonal, entries }
    }
}

impl SparseSymmetric {
    pub fn size(&self) -> usize {
        self.diagonal.len()
    }

    pub fn dense(&self) -> Matrix {
        let mut dense = zeros(self.size(), self.size());
        self.diagonal.iter().enumerate().for_each(|(i, &value)| dense[(i, i)] = value);
        self.entries.iter().for_each(|&(i, j, value)| (dense[(i, j)], dense[(j, i)]) = (value, value));
        dense
    }

    /// The Frobenius norm, in units where `units` is 1.
    pub fn norm(&self, units: &[f64]) -> f64 {
        let diagonal: f64 = self.diagonal.iter().zip(units).map(|(k, unit)| (k / unit).powi(2)).sum();
        let pairs: f64 = self.entries.iter().map(|&(i, j, k)| k / units[i] * k / units[j]).sum();
        (diagonal + 2.0 * pairs).sqrt()
    }

    pub fn times(&self, vector: &[f64]) -> Vec<f64> {
        let mut out: Vec<f64> = self.diagonal.iter().zip(vector).map(|(k, x)| k * x).collect();
        for &(i, j, value) in &self.entries {
            out[i] += value * vector[j];
            out[j] += value * vector[i];
        }
        out
    }

    /// The trace of the product with a symmetric matrix.
    pub fn trace_with(&self, other: &Matrix) -> f64 {
        let diagonal: f64 = self.diagonal.iter().enumerate().map(|(i, k)| k * other[(i, i)]).sum();
        diagonal + 2.0 * self.entries.iter().map(|&(i, j, k)| k * other[(j, i)]).sum::<f64>()
    }

    /// `outer self outer`, for a symmetric `outer`.
    pub fn sandwiched(&self, outer: &Matrix, monitor: &dyn Monitor) -> Result<Matrix, Stopped> {
        let n = self.size();
        if 24 * self.entries.len() > n * n {
            return Ok(sandwich(outer, &self.dense()));
        }
        let mut columns: Vec<Vec<(usize, f64)>> =
            self.diagonal.iter().enumerate().map(|(i, &k)| vec![(i, k)]).collect();
        for &(i, j, value) in &self.entries {
            columns[i].push((j, value));
            columns[j].push((i, value));
        }
        let mut left = zeros(n, n);
        left.as_mut_slice().par_chunks_mut(n).zip(columns).with_min_len(256).for_each(|(out, entries)| {
            vectorised!({
                for &(i, value) in &entries {
                    add_scaled(out, value, column(outer, i));
                }
            });
        });
        check(monitor)?;
        Ok(symmetric_product(&left, outer))
    }

    /// Nearly the least and the greatest `xᵀ self x / xᵀ K x`, by Lanczos's method. `factor` is that of `K`.
    pub fn extreme_ratios(&self, factor: &Factor) -> Option<(f64, f64)> {
        let n = self.size();
        let steps = LANCZOS_STEPS.min(n);
        let mut tridiagonal = Matrix::zeros(steps, steps);
        // Any start will do that is not close to orthogonal to the extreme directions.
        let mut next: Vec<f64> = (1..=n).map(|i| (i as f64 * i as f64).sin()).collect();
        let mut basis: Vec<Vec<f64>> = Vec::new();
        for step in 0..steps {
            let length = dot(&next, &next).sqrt();
            if length < 1e-10 {
                break;
            }
            if step > 0 {
                (tridiagonal[(step, step - 1)], tridiagonal[(step - 1, step)]) = (length, length);
            }
            let vector: Vec<f64> = next.iter().map(|x| x / length).collect();
            next = factor.root_times(&self.times(&factor.root_transposed_times(&vector)));
            tridiagonal[(step, step)] = dot(&next, &vector);
            basis.push(vector);
            for earlier in &basis {
                let along = dot(&next, earlier);
                add_scaled(&mut next, -along, earlier);
            }
        }
        let (values, _) = eigen(&tridiagonal)?;
        Some((values[0], values[steps - 1]))
    }
}
