//! A small graph with so many edges that no drawing of it is free of crossings, as a questionnaire's is.
//!
//! All nodes repel each other and edges pull by their weight (Fruchterman and Reingold 1991), and so does a community.
//! Nothing is searched for: the nodes settle from one start, so two fits of one study give nearly the same picture.

use std::f64::consts::TAU;

use nalgebra::{DMatrix, Vector2, Vector4};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::untangle::Line;

const STEPS: usize = 320;
/// The nodes start with two more dimensions, in which they can pass each other. By this step they have lost them.
const FLAT_FROM: usize = 240;
// What pulls a node, where a strong edge pulls with 1: all of its community together, and all the nodes together.
const COMMUNITY_PULL: f64 = 0.8;
const CENTRE_PULL: f64 = 0.5;
/// An edge between two communities has this share of its pull.
const ACROSS: f64 = 0.5;
/// An outlier pulls as an edge of this many times a strong one's weight does.
const MAX_STRENGTH: f64 = 1.5;
const CLEARING_STEPS: usize = 60;

/// A point for each entry of `communities`. `lines` come strongest first.
pub fn embed(lines: &[Line], communities: &[usize]) -> Vec<[f64; 2]> {
    let pulls = pulls(lines, communities);
    let mut points = start(communities);
    for step in 0..STEPS {
        let depth = 1.0 - (step as f64 / FLAT_FROM as f64).min(1.0).powi(3);
        let moved = |(node, point): (usize, &Vector4<f64>)| {
            let (mut force, mut stiffness) = (Vector4::zeros(), 1.0);
            for (other, pull) in pulls.column(node).iter().enumerate().filter(|&(other, _)| other != node) {
                let gap = point - points[other];
                let distance = gap.norm().max(1e-6);
                force += gap * (distance.powi(-2) - pull * distance);
                stiffness += distance.powi(-2) + 2.0 * pull * distance;
            }
            (point + force / stiffness).component_mul(&Vector4::new(1.0, 1.0, depth, depth))
        };
        points = points.iter().enumerate().map(moved).collect();
    }
    points.iter().map(|point| [point.x, point.y]).collect()
}

/// The mean weight of the strongest edges, one for each node.
fn strong_weight(lines: &[Line], count: usize) -> f64 {
    let strongest = &lines[..count.min(lines.len())];
    (strongest.iter().map(|line| line.weight.abs()).sum::<f64>() / strongest.len() as f64).max(f64::MIN_POSITIVE)
}

fn pulls(lines: &[Line], communities: &[usize]) -> DMatrix<f64> {
    let count = communities.len();
    let mates: Vec<usize> =
        communities.iter().map(|own| communities.iter().filter(|&other| other == own).count() - 1).collect();
    let mut pulls = DMatrix::from_fn(count, count, |a, b| {
        let of_community = if communities[a] == communities[b] { COMMUNITY_PULL / mates[a].max(1) as f64 } else { 0.0 };
        CENTRE_PULL / count as f64 + of_community
    });
    let strong = strong_weight(lines, count);
    for &Line { ends: [a, b], weight } in lines {
        let strength = (weight / strong).clamp(0.0, MAX_STRENGTH);
        pulls[(a, b)] += strength * strength.sqrt() * if communities[a] == communities[b] { 1.0 } else { ACROSS };
        pulls[(b, a)] = pulls[(a, b)];
    }
    pulls
}

/// The communities are on a ring, in the order of their first nodes.
fn start(communities: &[usize]) -> Vec<Vector4<f64>> {
    let mut order = Vec::new();
    for community in communities {
        if !order.contains(&community) {
            order.push(community);
        }
    }
    // A named generator with a fixed seed, so that a graph's picture is always the same.
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let point = |community: &usize| {
        let rank = order.iter().position(|&other| other == community).unwrap_or(0);
        let (sin, cos) = libm::sincos(TAU * rank as f64 / order.len() as f64);
        Vector4::new(2.0 * sin, -2.0 * cos, 0.0, 0.0) + Vector4::from_fn(|_, _| rng.random_range(-0.1..0.1))
    };
    communities.iter().map(point).collect()
}

/// Nudges the nodes until strong edges pass others than their own by this `clearance`, and are long enough to be seen.
pub fn clear_edges(points: &mut [[f64; 2]], lines: &[Line], clearance: f64, frame: [f64; 2]) {
    let strong = strong_weight(lines, points.len());
    let spacing = (2.5 * clearance).min(0.7 * (frame[0] * frame[1] / points.len() as f64).sqrt());
    let mut at: Vec<Vector2<f64>> = points.iter().map(|&point| point.into()).collect();
    for _ in 0..CLEARING_STEPS {
        for &Line { ends: [a, b], weight } in lines.iter().take(3 * points.len()) {
            let along = at[b] - at[a];
            let Some(normal) = Vector2::new(-along.y, along.x).try_normalize(1e-9) else { continue };
            let rate = 0.15 * (weight.abs() / strong).min(1.0).powi(2);
            for node in (0..at.len()).filter(|&node| node != a && node != b) {
                let offset = at[node] - at[a];
                let (share, aside) = (offset.dot(&along) / along.norm_squared(), offset.dot(&normal));
                if (0.0..1.0).contains(&share) && aside.abs() < clearance {
                    let push = normal * (rate * (clearance - aside.abs())).copysign(aside);
                    at[node] += push;
                    at[a] -= push * (1.0 - share);
                    at[b] -= push * share;
                }
            }
        }
        for (a, b) in (0..points.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let gap = at[a] - at[b];
            let push = gap * 0.25 * (spacing / gap.norm().max(1e-6) - 1.0).max(0.0);
            at[a] += push;
            at[b] -= push;
        }
        for point in &mut at {
            *point = point.zip_map(&frame.into(), |x, length: f64| x.max(clearance).min(length - clearance));
        }
    }
    points.iter_mut().zip(at).for_each(|(point, at)| *point = at.into());
}
