//! The conditional distribution of one block's entries in one group, given all other entries.
//!
//! Correlated nodes tie these entries closely, so that none can move far alone. Here the diagonal entries are
//! integrated out, and the block's present edges follow each pair's move to their best values.

use rand::RngExt;
use rand_distr::StandardNormal;

use super::block::Block;
use super::pair::Likelihood;
use super::{Expansion, Random};
use crate::solver::kernels::column;
use crate::solver::kernels::simd::{add_scaled, dot};

/// The block's part of the Hessian, which stays the same through a pass.
pub struct Curvature {
    nodes: usize,
    size: usize,
    /// The rows of the Cholesky factor `L` of the diagonal entries' Hessian, for one signal.
    lower: Vec<f64>,
    /// For each pair, `L⁻¹` times its Hessian entries with the diagonal.
    coupling: Vec<f64>,
    /// The pairs' Hessian with the diagonal integrated out, for all signals.
    pairs: Vec<f64>,
    dof: f64,
}

impl Curvature {
    #[inline(always)]
    pub fn new(expansion: &Expansion, block: &Block) -> Self {
        let nodes = block.nodes.len();
        let size = block.pairs.len();
        let mut information = Vec::with_capacity(nodes * nodes);
        for &j in &block.nodes {
            information.extend(block.nodes.iter().map(|&k| column(&expansion.information, j)[k]));
        }
        let v = |j: usize| &information[j * nodes..][..nodes];
        let mut lower = vec![0.0; nodes * nodes];
        for j in 0..nodes {
            for k in 0..=j {
                let rest = v(j)[k].powi(2) / 2.0 - dot(&lower[j * nodes..][..k], &lower[k * nodes..][..k]);
                // The prior alone gives this much, whatever the rounding.
                let prior = expansion.diagonal_prior / 2.0;
                lower[j * nodes + k] = if k < j { rest / lower[k * nodes + k] } else { (rest.max(0.0) + prior).sqrt() };
            }
        }
        let mut curvature =
            Self { nodes, size, lower, coupling: Vec::new(), pairs: vec![0.0; size * size], dof: expansion.dof };
        let mut coupling = Vec::with_capacity(size * nodes);
        for (j, pair) in block.pairs.iter().enumerate() {
            let (first, second) = (v(pair.ends.0), v(pair.ends.1));
            coupling.extend(first.iter().zip(second).map(|(a, b)| -a * b));
            curvature.solve_lower(&mut coupling[j * nodes..]);
            for (k, other) in block.pairs[..=j].iter().enumerate() {
                let (a, b) = other.ends;
                let shared = dot(&coupling[j * nodes..], &coupling[k * nodes..][..nodes]);
                let entry = expansion.dof * (first[a] * second[b] + first[b] * second[a] - shared);
                (curvature.pairs[j * size + k], curvature.pairs[k * size + j]) = (entry, entry);
            }
        }
        Self { coupling, ..curvature }
    }

    #[inline(always)]
    fn solve_lower(&self, vector: &mut [f64]) {
        for (j, row) in self.lower.chunks_exact(self.nodes).enumerate() {
            vector[j] = (vector[j] - dot(&row[..j], &vector[..j])) / row[j];
        }
    }

    #[inline(always)]
    fn solve_upper(&self, vector: &mut [f64]) {
        for j in (0..self.nodes).rev() {
            let row = &self.lower[j * self.nodes..][..=j];
            let value = vector[j] / row[j];
            vector[j] = value;
            add_scaled(&mut vector[..j], -value, &row[..j]);
        }
    }

    #[inline(always)]
    fn row(&self, pair: usize) -> &[f64] {
        &self.pairs[pair * self.size..][..self.size]
    }
}

/// A block while it is updated. The caller sets the first four fields, and calls [`BlockConditional::open`].
#[derive(Clone, Default)]
pub struct BlockConditional {
    pub weights: Vec<f64>,
    pub likelihood_powers: Vec<f64>,
    /// The slope of the log-likelihood along each pair. With followers, that at weights of 0, pivoted like the Hessian.
    pub slopes: Vec<f64>,
    /// The slopes along the diagonal entries. After [`BlockConditional::close`], their moves.
    pub diagonal: Vec<f64>,
    /// The weights when the update began.
    pub opening: Vec<f64>,
    /// The slab's precision on each pair, on the scale of a likelihood whose power is 1.
    ridges: Vec<f64>,
    /// The pairs that follow the others' moves.
    followers: Vec<usize>,
    /// The Hessian with the ridges, after a principal pivot on each follower (Goodnight 1979). Only its lower triangle is kept true.
    pivoted: Vec<f64>,
    pivot_row: Vec<f64>,
    edges_follow: bool,
}

impl BlockConditional {
    /// Edges that groups share cannot follow in one group alone, so with groups only the diagonal does.
    #[inline(always)]
    pub fn open(&mut self, curvature: &Curvature, slab: f64, edges_follow: bool) {
        curvature.solve_lower(&mut self.diagonal);
        for (slope, coupling) in self.slopes.iter_mut().zip(curvature.coupling.chunks_exact(curvature.nodes)) {
            *slope = curvature.dof * (*slope - dot(coupling, &self.diagonal));
        }
        self.opening.clone_from(&self.weights);
        self.followers.clear();
        self.edges_follow = edges_follow;
        if !edges_follow {
            return;
        }
        self.ridges.clear();
        self.ridges.extend(self.likelihood_powers.iter().map(|power| 1.0 / (power * slab * slab)));
        self.pivoted.clone_from(&curvature.pairs);
        for (j, &weight) in self.weights.iter().enumerate() {
            self.pivoted[j * curvature.size + j] += self.ridges[j];
            if weight != 0.0 {
                add_scaled(&mut self.slopes, weight, curvature.row(j));
            }
        }
        for j in 0..curvature.size {
            if self.weights[j] != 0.0 {
                self.pivot(j);
            }
        }
    }

    /// Makes a pair a follower, or a follower none.
    #[inline(always)]
    fn pivot(&mut self, pair: usize) {
        let size = self.weights.len();
        let place = self.followers.iter().position(|&follower| follower == pair);
        match place {
            Some(place) => drop(self.followers.swap_remove(place)),
            None => self.followers.push(pair),
        }
        self.pivot_row.clear();
        self.pivot_row.extend_from_slice(&self.pivoted[pair * size..][..pair]);
        self.pivot_row.extend((pair..size).map(|j| self.pivoted[j * size + pair]));
        let inverse = 1.0 / self.pivot_row[pair];
        let signed = if place.is_some() { -inverse } else { inverse };
        for (j, entry) in self.pivot_row.iter().enumerate() {
            // Whole vectors run quicker than the exact triangle.
            let row = &mut self.pivoted[j * size..][..(j + 1).next_multiple_of(4).min(size)];
            add_scaled(row, -entry * inverse, &self.pivot_row);
        }
        for (j, entry) in self.pivot_row.iter().enumerate() {
            self.pivoted[j.max(pair) * size + j.min(pair)] = signed * entry;
        }
        self.pivoted[pair * size + pair] = -inverse;
        let slope = self.slopes[pair];
        add_scaled(&mut self.slopes, -slope * inverse, &self.pivot_row);
        self.slopes[pair] = signed * slope;
    }

    #[inline(always)]
    fn pivoted_entry(&self, j: usize, k: usize) -> f64 {
        self.pivoted[j.max(k) * self.weights.len() + j.min(k)]
    }

    /// The likelihood of a pair's value, as the others follow. `None` if the group lacks one of its nodes.
    #[inline(always)]
    pub fn likelihood(&self, curvature: &Curvature, pair: usize) -> Option<Likelihood> {
        let power = Some(self.likelihood_powers[pair]).filter(|&power| power > 0.0)?;
        let diagonal = pair * curvature.size + pair;
        let (slope, second_derivative) = if !self.edges_follow {
            (self.slopes[pair] + curvature.pairs[diagonal] * self.weights[pair], curvature.pairs[diagonal])
        } else if self.weights[pair] == 0.0 {
            (self.slopes[pair], self.pivoted[diagonal] - self.ridges[pair])
        } else {
            let precision = -1.0 / self.pivoted[diagonal];
            (self.slopes[pair] * precision, precision - self.ridges[pair])
        };
        Some(Likelihood { slope: power * slope, curvature: power * second_derivative.max(0.0) })
    }

    /// The followers move by this times the pair's row of the pivoted Hessian, if the pair takes this value.
    #[inline(always)]
    fn follow(&self, pair: usize, value: f64) -> f64 {
        let old = self.weights[pair];
        if old == 0.0 { -value } else { (value - old) / self.pivoted[pair * self.weights.len() + pair] }
    }

    /// How many more of the followers would be positive, if the pair took this value.
    #[inline(always)]
    pub fn signs_gained(&self, pair: usize, value: f64) -> i32 {
        if !self.edges_follow || value == self.weights[pair] {
            return 0;
        }
        let scale = self.follow(pair, value);
        let moved = |k: usize| self.weights[k] + scale * self.pivoted_entry(pair, k);
        let gained = |&k: &usize| i32::from(moved(k) > 0.0) - i32::from(self.weights[k] > 0.0);
        self.followers.iter().filter(|&&k| k != pair).map(gained).sum()
    }

    #[inline(always)]
    pub fn set(&mut self, curvature: &Curvature, pair: usize, value: f64) {
        let old = self.weights[pair];
        if value == old {
            return;
        }
        if self.edges_follow {
            let scale = self.follow(pair, value);
            for &k in &self.followers {
                self.weights[k] += scale * self.pivoted_entry(pair, k);
            }
            if (value == 0.0) != (old == 0.0) {
                self.pivot(pair);
            }
        } else {
            add_scaled(&mut self.slopes, old - value, curvature.row(pair));
        }
        self.weights[pair] = value;
    }

    /// Draws the diagonal entries' moves, given the pairs'.
    #[inline(always)]
    pub fn close(&mut self, curvature: &Curvature, random: &mut Random) {
        let couplings = curvature.coupling.chunks_exact(curvature.nodes);
        for ((weight, opening), coupling) in self.weights.iter().zip(&self.opening).zip(couplings) {
            if weight != opening {
                add_scaled(&mut self.diagonal, opening - weight, coupling);
            }
        }
        let sd = curvature.dof.sqrt().recip();
        self.diagonal.iter_mut().for_each(|entry| *entry += sd * random.sample::<f64, _>(StandardNormal));
        curvature.solve_upper(&mut self.diagonal);
    }
}
