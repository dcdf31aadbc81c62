//! A Newton direction for `-log pdet L` that keeps to the bounds, for wide graphs.
//!
//! Among thousands of edges, some always step far below 0 while others count on that, so a direction that is cut off
//! is of little use. Here the quadratic is lowered by proximal steps, in the metric of a stand-in for its Hessian.
//!
//! The Hessian's entry for two edges is the square of their mutual resistance. Take each edge's resistance to be
//! `r_i + r_j`, with a share at either end, and let only edges that meet at a node interact, through their shares there.
//! That gives the stand-in `diag(2 r_i r_j) + R Rᵀ`, where `R` is edges x nodes. It is exact where all nodes have many edges.

use super::{Accuracy, Move, Objective, Variable, most_promising};
use crate::solver::graph_step::Pairs;
use crate::solver::kernels::simd::{add_scaled, dot};
use crate::solver::{Monitor, Stopped, check};

/// The sweeps of coordinate descent that minimise the stand-in's quadratic.
const SWEEPS: usize = 10;

/// Each end has at least this share of an edge's resistance, which keeps the stand-in well conditioned.
const LEAST_SHARE: f64 = 0.05;

pub fn moves<O: Objective>(
    objective: &O,
    w: &[f64],
    point: &O::Point,
    mut variables: Vec<Variable>,
    accuracy: Accuracy,
    monitor: &dyn Monitor,
) -> Result<Vec<Move>, Stopped> {
    let pairs = objective.pairs();
    let degrees = pairs.degrees(w);
    keep_promising(pairs, w, &mut variables);
    // The products cost for each variable, so only the absent edges that the stand-in lets in take part.
    let values_of = |variables: &[Variable]| variables.iter().map(|variable| w[variable.index]).collect::<Vec<f64>>();
    let slopes_of = |variables: &[Variable]| variables.iter().map(|variable| variable.gradient).collect::<Vec<f64>>();
    let first = StandIn::new(pairs, &variables, &degrees).minimise(&values_of(&variables), &slopes_of(&variables), 1.0);
    let taking_part =
        variables.into_iter().zip(first).filter(|(variable, first)| w[variable.index] > 0.0 || *first > 0.0);
    let (variables, mut next): (Vec<Variable>, Vec<f64>) = taking_part.unzip();
    let mut values = values_of(&variables);
    let mut slopes = slopes_of(&variables);

    check(monitor)?;
    let stand_in = StandIn::new(pairs, &variables, &degrees);
    let indices: Vec<usize> = variables.iter().map(|variable| variable.index).collect();
    let mut hessian = objective.hessian(point, &indices);
    let mut product = vec![0.0; variables.len()];
    let mut total_gain = 0.0;
    for _ in 0..accuracy.products {
        check(monitor)?;
        let step: Vec<f64> = next.iter().zip(&values).map(|(next, value)| next - value).collect();
        hessian(&step, &mut product);
        let bend = dot(&step, &product);
        let gain = -dot(&step, &slopes) - bend / 2.0;
        if gain > 0.0 {
            values = next;
            add_scaled(&mut slopes, 1.0, &product);
            total_gain += gain;
            // A step that overshot gains little, however far off the minimum is.
            if gain.max(bend / 2.0) < accuracy.share / 4.0 * total_gain {
                break;
            }
        }
        // The stand-in is scaled to agree with the Hessian along the last step (Barzilai and Borwein 1988).
        let stiffness = bend / stand_in.bend(&step);
        if !(stiffness > 0.0 && stiffness.is_finite()) {
            break;
        }
        next = stand_in.minimise(&values, &slopes, stiffness);
    }
    let to_move = |(variable, value): (Variable, f64)| Move {
        variable,
        start: w[variable.index],
        step: value - w[variable.index],
    };
    Ok(variables.into_iter().zip(values).map(to_move).collect())
}

/// Keeps the edges, the most promising absent pairs and, as those crowd on a few nodes, each node's own best.
fn keep_promising(pairs: &Pairs, w: &[f64], variables: &mut Vec<Variable>) {
    let least = most_promising(w, variables, pairs.nodes());
    let mut best = vec![0.0; pairs.nodes()];
    for variable in variables.iter().filter(|variable| w[variable.index] == 0.0) {
        let (i, j) = pairs.at(variable.index);
        best[i] = variable.gain().max(best[i]);
        best[j] = variable.gain().max(best[j]);
    }
    let bar = |(i, j): (usize, usize)| least.min(best[i].min(best[j]) * (1.0 - 1e-6));
    variables.retain(|variable| w[variable.index] > 0.0 || variable.gain() >= bar(pairs.at(variable.index)));
    variables.shrink_to_fit();
}

struct StandIn {
    nodes: usize,
    /// In a scrambled order, as coordinate descent crawls if it takes a node's edges one after another.
    edges: Vec<Edge>,
}

struct Edge {
    /// Its place among the variables.
    place: usize,
    ends: [usize; 2],
    shares: [f64; 2],
    /// The part of its curvature that is its own.
    own: f64,
    inverse_curvature: f64,
}

impl StandIn {
    fn new(pairs: &Pairs, variables: &[Variable], degrees: &[f64]) -> Self {
        let edge = |(place, variable): (usize, &Variable)| {
            let (i, j) = pairs.at(variable.index);
            // A node's share is inversely as its degree.
            let first = (degrees[j] / (degrees[i] + degrees[j])).clamp(LEAST_SHARE, 1.0 - LEAST_SHARE);
            let shares = [first, 1.0 - first].map(|share| share * variable.curvature.sqrt());
            let own = 2.0 * shares[0] * shares[1];
            Edge { place, ends: [i, j], shares, own, inverse_curvature: variable.curvature.recip() }
        };
        let count = variables.len();
        let scrambled = (0..count.next_power_of_two()).map(|k| k.wrapping_mul(0x9e37_79b9) % count.next_power_of_two());
        let edges = scrambled.filter(|&place| place < count).map(|place| edge((place, &variables[place]))).collect();
        Self { nodes: pairs.nodes(), edges }
    }

    /// `stepᵀ stand-in step`.
    fn bend(&self, step: &[f64]) -> f64 {
        let mut at_nodes = vec![0.0; self.nodes];
        let mut own = 0.0;
        for edge in &self.edges {
            let step = step[edge.place];
            at_nodes[edge.ends[0]] += edge.shares[0] * step;
            at_nodes[edge.ends[1]] += edge.shares[1] * step;
            own += edge.own * step * step;
        }
        own + dot(&at_nodes, &at_nodes)
    }

    /// The values from 0 up that minimise the quadratic with these `slopes` at `values`, and `stiffness` times this Hessian.
    fn minimise(&self, values: &[f64], slopes: &[f64], stiffness: f64) -> Vec<f64> {
        let starts: Vec<[f64; 2]> =
            self.edges.iter().map(|edge| [values[edge.place], slopes[edge.place] / stiffness]).collect();
        let mut steps = vec![0.0; self.edges.len()];
        let mut at_nodes = vec![0.0; self.nodes];
        for _ in 0..SWEEPS {
            for ((edge, &[value, slope]), step) in self.edges.iter().zip(&starts).zip(&mut steps) {
                let Edge { ends: [i, j], shares: [at_i, at_j], .. } = *edge;
                let slope = slope + edge.own * *step + at_i * at_nodes[i] + at_j * at_nodes[j];
                let moved = (*step - slope * edge.inverse_curvature).max(-value);
                at_nodes[i] += at_i * (moved - *step);
                at_nodes[j] += at_j * (moved - *step);
                *step = moved;
            }
        }
        let mut next = values.to_vec();
        self.edges.iter().zip(steps).for_each(|(edge, step)| next[edge.place] += step);
        next
    }
}
