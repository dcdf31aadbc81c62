//! One node with some of its pairs, in one group: the entries that are updated together.
//!
//! Correlated nodes tie these entries closely, so that none can move far alone. Here the diagonal entries of the node
//! and its partners are integrated out, and the node's present edges follow each pair's move to their best values.

use rand::RngExt;
use rand_distr::StandardNormal;

use super::pair::Likelihood;
use super::{Expansion, Random};
use crate::solver::kernels::simd::{add_scaled, dot};

/// The star's part of the Hessian, which stays the same through a pass.
pub struct Curvature {
    /// The number of pairs. There is one more diagonal entry, as the node's own comes last.
    size: usize,
    /// The rows of the Cholesky factor `L` of the diagonal entries' Hessian.
    lower: Vec<f64>,
    /// For each pair, `L⁻¹` times its Hessian entries with the diagonal.
    coupling: Vec<f64>,
    /// The pairs' Hessian with the diagonal integrated out, for all signals.
    pairs: Vec<f64>,
}

impl Curvature {
    /// `nodes` are the partners, and then the node itself.
    pub fn new(expansion: &Expansion, nodes: &[usize]) -> Self {
        let width = nodes.len();
        let size = width - 1;
        let v: Vec<f64> =
            nodes.iter().flat_map(|&j| nodes.iter().map(move |&k| expansion.information[(k, j)])).collect();
        let own = &v[size * width..];
        let mut lower = vec![0.0; width * width];
        for j in 0..width {
            for k in 0..=j {
                let rest = v[j * width + k].powi(2) / 2.0 - dot(&lower[j * width..][..k], &lower[k * width..][..k]);
                // The prior alone gives this much, whatever the rounding.
                let prior = expansion.diagonal_prior / 2.0;
                lower[j * width + k] = if k < j { rest / lower[k * width + k] } else { (rest.max(0.0) + prior).sqrt() };
            }
        }
        let mut star = Self { size, lower, coupling: Vec::new(), pairs: vec![0.0; size * size] };
        let mut coupling: Vec<f64> =
            v[..size * width].iter().zip(own.iter().cycle()).map(|(v, own)| -v * own).collect();
        coupling.chunks_mut(width).for_each(|row| star.solve_lower(row));
        for j in 0..size {
            for k in 0..=j {
                let shared = dot(&coupling[j * width..][..width], &coupling[k * width..][..width]);
                let entry = expansion.dof * (own[size] * v[j * width + k] + own[j] * own[k] - shared);
                (star.pairs[j * size + k], star.pairs[k * size + j]) = (entry, entry);
            }
        }
        Self { coupling, ..star }
    }

    fn solve_lower(&self, vector: &mut [f64]) {
        for (j, row) in self.lower.chunks(self.size + 1).enumerate() {
            vector[j] = (vector[j] - dot(&row[..j], &vector[..j])) / row[j];
        }
    }

    fn solve_upper(&self, vector: &mut [f64]) {
        for (j, row) in self.lower.chunks(self.size + 1).enumerate().rev() {
            let value = vector[j] / row[j];
            vector[j] = value;
            add_scaled(&mut vector[..j], -value, &row[..j]);
        }
    }

    fn row(&self, pair: usize) -> &[f64] {
        &self.pairs[pair * self.size..][..self.size]
    }
}

/// A star during a visit. The caller sets `weights`, `worth`, `slopes` and `diagonal`, and calls [`Visit::open`].
#[derive(Clone, Default)]
pub struct Visit {
    pub weights: Vec<f64>,
    pub worth: Vec<f64>,
    /// The slope of the log-likelihood along each pair.
    pub slopes: Vec<f64>,
    /// The slopes along the diagonal entries. After [`Visit::close`], their moves.
    pub diagonal: Vec<f64>,
    /// How far each pair has moved.
    pub moves: Vec<f64>,
    /// The slab's precision on each pair, on the scale of a likelihood at full worth.
    ridges: Vec<f64>,
    /// The pairs that follow the others' moves.
    followers: Vec<usize>,
    /// The Hessian with the ridges, swept on the followers (Goodnight 1979).
    swept: Vec<f64>,
    /// How far each follower goes for a unit move of the pair that was last weighed.
    direction: Vec<(usize, f64)>,
    pivot_row: Vec<f64>,
    edges_follow: bool,
}

impl Visit {
    /// Edges that groups share cannot follow in one group alone, so with groups only the diagonal does.
    pub fn open(&mut self, curvature: &Curvature, dof: f64, slab: f64, edges_follow: bool) {
        curvature.solve_lower(&mut self.diagonal);
        for (slope, coupling) in self.slopes.iter_mut().zip(curvature.coupling.chunks(curvature.size + 1)) {
            *slope = dof * (*slope - dot(coupling, &self.diagonal));
        }
        self.moves.clear();
        self.moves.resize(curvature.size, 0.0);
        self.followers.clear();
        self.edges_follow = edges_follow;
        if edges_follow {
            self.ridges.clear();
            self.ridges.extend(self.worth.iter().map(|worth| 1.0 / (worth * slab * slab)));
            self.swept.clone_from(&curvature.pairs);
            self.ridges.iter().enumerate().for_each(|(j, ridge)| self.swept[j * curvature.size + j] += ridge);
            for j in 0..curvature.size {
                if self.weights[j] != 0.0 {
                    self.sweep(j);
                }
            }
        }
    }

    /// Makes a pair a follower, or a follower none.
    fn sweep(&mut self, pair: usize) {
        let size = self.weights.len();
        let place = self.followers.iter().position(|&follower| follower == pair);
        match place {
            Some(place) => drop(self.followers.swap_remove(place)),
            None => self.followers.push(pair),
        }
        self.pivot_row.clear();
        self.pivot_row.extend_from_slice(&self.swept[pair * size..][..size]);
        let pivot = self.pivot_row[pair];
        let sign = if place.is_some() { -1.0 } else { 1.0 };
        for (row, entry) in self.swept.chunks_mut(size).zip(&self.pivot_row) {
            add_scaled(row, -entry / pivot, &self.pivot_row);
            row[pair] = sign * entry / pivot;
        }
        let row = &mut self.swept[pair * size..][..size];
        row.iter_mut().zip(&self.pivot_row).for_each(|(swept, entry)| *swept = sign * entry / pivot);
        row[pair] = -1.0 / pivot;
    }

    /// The likelihood of a pair's value, as the others follow. `None` if the group lacks one of its nodes.
    pub fn likelihood(&mut self, curvature: &Curvature, pair: usize) -> Option<Likelihood> {
        self.direction.clear();
        let worth = Some(self.worth[pair]).filter(|&worth| worth > 0.0)?;
        let mut slope = self.slopes[pair];
        let mut bend = curvature.row(pair)[pair];
        if self.edges_follow {
            let row = &self.swept[pair * curvature.size..][..curvature.size];
            let follows = self.weights[pair] != 0.0;
            let scale = if follows { 1.0 / row[pair] } else { -1.0 };
            bend = if follows { -scale } else { row[pair] } - self.ridges[pair];
            for &follower in self.followers.iter().filter(|&&follower| follower != pair) {
                let share = scale * row[follower];
                slope += share * (self.slopes[follower] - self.ridges[follower] * self.weights[follower]);
                self.direction.push((follower, share));
            }
        }
        let bend = bend.max(0.0);
        Some(Likelihood { slope: worth * (slope + bend * self.weights[pair]), curvature: worth * bend })
    }

    /// How many more of the followers would be positive, if the pair that was last weighed took this value.
    pub fn signs_gained(&self, pair: usize, value: f64) -> i32 {
        let step = value - self.weights[pair];
        let gained = |&(k, share): &(usize, f64)| {
            i32::from(self.weights[k] + share * step > 0.0) - i32::from(self.weights[k] > 0.0)
        };
        self.direction.iter().map(gained).sum()
    }

    /// Gives the pair that was last weighed this value.
    pub fn set(&mut self, curvature: &Curvature, pair: usize, value: f64) {
        let old = self.weights[pair];
        if value == old {
            return;
        }
        for &(k, share) in self.direction.iter().chain(&[(pair, 1.0)]) {
            let step = share * (value - old);
            self.weights[k] += step;
            self.moves[k] += step;
            add_scaled(&mut self.slopes, -step, curvature.row(k));
        }
        self.weights[pair] = value;
        if self.edges_follow && (value == 0.0) != (old == 0.0) {
            self.sweep(pair);
        }
    }

    /// Draws the diagonal entries' moves, given the pairs'.
    pub fn close(&mut self, curvature: &Curvature, dof: f64, random: &mut Random) {
        for (&step, coupling) in self.moves.iter().zip(curvature.coupling.chunks(curvature.size + 1)) {
            if step != 0.0 {
                add_scaled(&mut self.diagonal, -step, coupling);
            }
        }
        let sd = dof.sqrt().recip();
        self.diagonal.iter_mut().for_each(|entry| *entry += sd * random.sample::<f64, _>(StandardNormal));
        curvature.solve_upper(&mut self.diagonal);
    }
}
