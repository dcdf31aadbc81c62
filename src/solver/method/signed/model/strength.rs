//! A graph's strength, the sum of its absolute weights, as one group's own signals have it.
//!
//! Groups that share an edge share its weight, which hides a difference that is spread thinly over all edges. So the
//! strength takes one Newton step from the shared centre, with the group's weights free. Its variance is a sandwich, as
//! the errors of so many edges add up wherever the signals are not Gaussian.

use rayon::prelude::*;

use super::Model;
use super::factors::Marginal;
use crate::solver::kernels::simd::{add_scaled, dot, vectorised};
use crate::solver::kernels::{Matrix, column, zeros};
use crate::solver::method::signed::expansion::Expansion;
use crate::solver::result::Strength;
use crate::solver::{Monitor, Stopped, check};

/// Conjugate gradients stop after this many steps, or when the residual's square has fallen to this share.
const MOST_STEPS: usize = 100;
const TOLERANCE: f64 = 1e-5;

/// A vector over the diagonal, and then over some edges, in the expansion's units.
type Entries = Vec<f64>;

struct Edges<'a> {
    expansion: &'a Expansion,
    ends: Vec<(usize, usize)>,
}

impl Model<'_> {
    /// Over these pairs, each with the sign that it counts with. The group has them all.
    pub fn own_strength(mut self, signs: &[(usize, f64)], monitor: &dyn Monitor) -> Result<Strength, Stopped> {
        if signs.is_empty() {
            return Ok(Strength { estimate: 0.0, se: 0.0 });
        }
        let expansion = self.expand(monitor)?;
        let nodes = self.pairs.nodes();
        let edges = Edges { expansion: &expansion, ends: signs.iter().map(|&(e, _)| self.pairs.at(e)).collect() };
        let weights: Vec<f64> = signs.iter().map(|&(e, sign)| sign * expansion.state.weight(e)).collect();
        // A weight is its entry over the roots of two diagonal ones.
        let mut gradient: Entries = [vec![0.0; nodes], signs.iter().map(|&(_, sign)| sign).collect()].concat();
        for (&(i, j), weight) in edges.ends.iter().zip(&weights) {
            gradient[i] -= weight / 2.0;
            gradient[j] -= weight / 2.0;
        }
        let direction = edges.solve(&gradient, monitor)?;
        let of_pairs = |values: &[f64]| signs.iter().map(|&(e, _)| values[e]).collect::<Vec<_>>();
        let slopes = [expansion.diagonal_slopes.clone(), of_pairs(&expansion.pair_slopes)].concat();

        let squares: Vec<f64> = direction[nodes..].iter().map(|x| x * x).collect();
        let inverse_powers: Vec<f64> =
            of_pairs(&expansion.likelihood_powers).iter().map(|power| power.recip()).collect();
        let dispersion = dot(&squares, &inverse_powers) / squares.iter().sum::<f64>().max(1e-300);
        let by_model = dot(&gradient, &direction) * dispersion;
        let by_signals = self.variance_of_scores(&edges.ends, &direction, monitor)? / self.prepared.mean_share();
        Ok(Strength {
            estimate: (weights.iter().sum::<f64>() + dot(&direction, &slopes)).max(0.0),
            se: (by_model.max(by_signals) / expansion.dof).sqrt(),
        })
    }

    /// Over the signals, of the slope of each one's log-likelihood along `direction`.
    fn variance_of_scores(
        &mut self,
        ends: &[(usize, usize)],
        direction: &[f64],
        monitor: &dyn Monitor,
    ) -> Result<f64, Stopped> {
        let centre = self.centre.own_anchor();
        let marginal = Marginal::new(&centre, &self.centre.factor, &self.factors)?;
        let signals = self.evidence.moments(&marginal, true, monitor)?.signals.unwrap_or_default();
        let nodes = self.pairs.nodes();
        let diagonal = (0..nodes).map(|i| ((i, i), -direction[i] / 2.0));
        let terms: Vec<(usize, usize, f64)> = diagonal
            .chain(ends.iter().copied().zip(direction[nodes..].iter().copied()))
            .filter_map(|(pair, value)| self.member.pair(pair).map(|(i, j)| (i, j, value)))
            .map(|(i, j, value)| (i, j, value * (centre.diagonal[i] * centre.diagonal[j]).sqrt()))
            .collect();
        let of_block = |block: &Matrix| {
            let own = marginal.signals_without_factors(block);
            let mut scores = vec![0.0; own.nrows()];
            for &(i, j, value) in &terms {
                let products = column(&own, i).iter().zip(column(&own, j));
                scores.iter_mut().zip(products).for_each(|(score, (a, b))| *score += value * a * b);
            }
            scores
        };
        let scores: Vec<f64> = signals.par_iter().map(of_block).collect::<Vec<_>>().concat();
        let mean = scores.iter().sum::<f64>() / scores.len() as f64;
        Ok(scores.iter().map(|score| (score - mean).powi(2)).sum::<f64>() / self.prepared.dof)
    }
}

impl Edges<'_> {
    /// The information of one signal times a change. Each weight has a standard normal prior, so that it is invertible.
    fn times(&self, change: &[f64]) -> Entries {
        let Expansion { information, diagonal_prior, dof, .. } = self.expansion;
        let nodes = information.nrows();
        let mut entries: Vec<Vec<(usize, f64)>> = (0..nodes).map(|i| vec![(i, change[i])]).collect();
        for (&(i, j), weight) in self.ends.iter().zip(&change[nodes..]) {
            entries[i].push((j, -weight));
            entries[j].push((i, -weight));
        }
        let mut left = zeros(nodes, nodes);
        left.as_mut_slice().par_chunks_mut(nodes).zip(&entries).with_min_len(64).for_each(|(out, entries)| {
            vectorised!({ entries.iter().for_each(|&(k, value)| add_scaled(out, value, column(information, k))) });
        });
        left.transpose_mut();
        let sandwiched = |i: usize, j: usize| vectorised!({ dot(column(information, i), column(&left, j)) });
        let entry = |k: usize| match k.checked_sub(nodes).map(|edge| self.ends[edge]) {
            None => (sandwiched(k, k) + diagonal_prior * change[k]) / 2.0,
            Some((i, j)) => change[k] / dof - sandwiched(i, j),
        };
        (0..change.len()).into_par_iter().with_min_len(256).map(entry).collect()
    }

    /// The inverse of [`Self::times`], by conjugate gradients with Jacobi's preconditioner.
    fn solve(&self, target: &[f64], monitor: &dyn Monitor) -> Result<Entries, Stopped> {
        let Expansion { information: v, diagonal_prior, dof, .. } = self.expansion;
        let of_nodes = (0..v.nrows()).map(|i| (v[(i, i)].powi(2) + diagonal_prior) / 2.0);
        let of_edges = self.ends.iter().map(|&(i, j)| v[(i, i)] * v[(j, j)] + v[(j, i)].powi(2) + dof.recip());
        let diagonal: Entries = of_nodes.chain(of_edges).collect();
        let conditioned = |residual: &[f64]| residual.iter().zip(&diagonal).map(|(r, d)| r / d).collect::<Entries>();
        let mut solution = vec![0.0; target.len()];
        let mut residual = target.to_vec();
        let mut direction = conditioned(&residual);
        let first = dot(&residual, &direction);
        let mut size = first;
        for _ in 0..MOST_STEPS {
            check(monitor)?;
            let image = self.times(&direction);
            let length = size / dot(&direction, &image);
            add_scaled(&mut solution, length, &direction);
            add_scaled(&mut residual, -length, &image);
            let mut next = conditioned(&residual);
            let last = std::mem::replace(&mut size, dot(&residual, &next));
            if size <= TOLERANCE * first {
                break;
            }
            add_scaled(&mut next, size / last, &direction);
            direction = next;
        }
        Ok(solution)
    }
}
