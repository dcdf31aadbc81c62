//! The conditional distribution of one block's entries in one group, given all other entries.
//!
//! Correlated nodes tie these entries closely, so that none can move far alone. Here the diagonal entries are
//! integrated out, and the block's present edges follow each pair's move to their best values.

use rand::RngExt;
use rand_distr::StandardNormal;

use super::Random;
use super::curvature::Curvature;
use super::pair::Likelihood;
use super::pivoted::Pivoted;
use crate::solver::kernels::simd::add_scaled;

/// A block while it is updated. The caller sets the first four fields, and calls [`BlockConditional::open`].
#[derive(Clone, Default)]
pub struct BlockConditional {
    pub weights: Vec<f64>,
    pub likelihood_powers: Vec<f64>,
    /// The slope of all signals' log-likelihood along each pair. With followers, that at weights of 0, pivoted like the Hessian.
    pub slopes: Vec<f64>,
    /// The slopes along the diagonal entries. After [`BlockConditional::close`], their moves.
    pub diagonal: Vec<f64>,
    /// After [`BlockConditional::close`], how far the weights moved.
    pub moves: Vec<f64>,
    /// The weights when the update began.
    opening: Vec<f64>,
    /// The slab's precision on each pair, on the scale of a likelihood whose power is 1.
    ridges: Vec<f64>,
    /// The Hessian with the ridges, after a pivot on each present edge.
    pivoted: Pivoted,
    edges_follow: bool,
}

impl BlockConditional {
    /// Edges that groups share cannot follow in one group alone, so with groups only the diagonal does.
    #[inline(always)]
    pub fn open(&mut self, curvature: &Curvature, slab: f64, edges_follow: bool) {
        curvature.integrate_out(&mut self.diagonal, &mut self.slopes);
        self.opening.clone_from(&self.weights);
        self.edges_follow = edges_follow;
        if !edges_follow {
            return;
        }
        self.ridges.clear();
        self.ridges.extend(self.likelihood_powers.iter().map(|power| 1.0 / (power * slab * slab)));
        self.pivoted.reset(curvature.pairs(), &self.ridges);
        for (j, &weight) in self.weights.iter().enumerate() {
            if weight != 0.0 {
                add_scaled(&mut self.slopes, weight, curvature.row(j));
            }
        }
        for (j, &weight) in self.weights.iter().enumerate() {
            if weight != 0.0 {
                self.pivoted.load_row(j);
                self.pivoted.pivot(j, 1.0, &mut self.slopes);
            }
        }
    }

    /// The likelihood of a pair's value, as the others follow. `None` if the group lacks one of its nodes.
    #[inline(always)]
    pub fn likelihood(&self, curvature: &Curvature, pair: usize) -> Option<Likelihood> {
        let power = Some(self.likelihood_powers[pair]).filter(|&power| power > 0.0)?;
        let (slope, second_derivative) = if !self.edges_follow {
            let own = curvature.row(pair)[pair];
            (self.slopes[pair] + own * self.weights[pair], own)
        } else if self.weights[pair] == 0.0 {
            (self.slopes[pair], self.pivoted.diagonal()[pair] - self.ridges[pair])
        } else {
            let precision = -1.0 / self.pivoted.diagonal()[pair];
            (self.slopes[pair] * precision, precision - self.ridges[pair])
        };
        Some(Likelihood { slope: power * slope, curvature: power * second_derivative.max(0.0) })
    }

    /// Gives a pair a new value, while only the diagonal follows.
    #[inline(always)]
    pub fn set(&mut self, curvature: &Curvature, pair: usize, value: f64) {
        if value != self.weights[pair] {
            add_scaled(&mut self.slopes, self.weights[pair] - value, curvature.row(pair));
            self.weights[pair] = value;
        }
    }

    /// Gives a pair a new value, while the other edges follow, if `accepts` how many more of those are then positive.
    #[inline(always)]
    pub fn set_with_followers(&mut self, pair: usize, value: f64, accepts: impl FnOnce(i32) -> bool) {
        let old = self.weights[pair];
        self.pivoted.load_row(pair);
        let scale = if old == 0.0 { -value } else { (value - old) / self.pivoted.diagonal()[pair] };
        self.weights[pair] = 0.0;
        let row = &self.pivoted.row()[..self.weights.len()];
        let mut gained = 0;
        for (&weight, entry) in self.weights.iter().zip(row) {
            let moved = weight + scale * entry;
            gained += i32::from((weight < 0.0) & (moved > 0.0)) - i32::from((weight > 0.0) & (moved < 0.0));
        }
        if !accepts(gained) {
            self.weights[pair] = old;
            return;
        }
        for (weight, entry) in self.weights.iter_mut().zip(row) {
            *weight = if *weight == 0.0 { 0.0 } else { *weight + scale * entry };
        }
        self.weights[pair] = value;
        if (value == 0.0) != (old == 0.0) {
            self.pivoted.pivot(pair, if old == 0.0 { 1.0 } else { -1.0 }, &mut self.slopes);
        }
    }

    /// Draws the diagonal entries' moves, given the pairs'.
    #[inline(always)]
    pub fn close(&mut self, curvature: &Curvature, random: &mut Random) {
        self.moves.clear();
        self.moves.extend(self.weights.iter().zip(&self.opening).map(|(weight, opening)| weight - opening));
        self.diagonal.iter_mut().for_each(|entry| *entry += random.sample::<f64, _>(StandardNormal));
        curvature.follow(&mut self.diagonal, &self.moves);
    }
}
