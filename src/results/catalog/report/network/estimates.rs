//! The measures of one graph and their intervals, and how two graphs' differ.
//!
//! A drawn graph also has edges that are too weak to be listed, and how many there are rests on the prior. So each draw
//! is measured twice, whole and with only the listed edges, and an interval holds both readings.

use rayon::prelude::*;

use super::OWN_STRENGTHS;
use crate::results::graph::Graph;
use crate::results::graph::whole::{BOUNDS, Frame, MEASURES, Measures, PATH_LENGTH, STRENGTH};
use crate::results::stored::{OFFSETS, Pairs};
use crate::results::view::View;
use crate::solver::kernels::interval::Interval;
use crate::solver::kernels::order::spaced;

/// In a draw, paths are followed from this many nodes. The listed graph shows how far that is off.
const DRAWN_SOURCES: usize = 100;

#[derive(Clone, Copy)]
pub struct Estimate {
    pub value: f64,
    pub interval: Interval,
}

pub struct Measured {
    listed: Measures,
    /// For each draw, of the whole of it and of its listed edges.
    draws: Vec<[Measures; 2]>,
    /// The strength by the group's own signals, and its standard error, if it shares evidence with other groups.
    own_strength: Option<(f64, f64)>,
}

impl Measured {
    pub fn new(view: &View, layer: usize) -> Self {
        let graph = view.graph(layer);
        let offsets = view.column(&view.fit.dense(OFFSETS)[layer], 0);
        let fitted: Vec<usize> = (0..offsets.len()).filter(|&node| !offsets[node].is_nan()).collect();
        let frame = Frame {
            fitted: fitted.len(),
            turns: &graph.turns(view.signs()),
            communities: view.own_communities.as_deref(),
            is_abandoned: view.source.allowance.is_abandoned,
        };
        let weights = graph.rows(|place| graph.edges[place].weight);
        let listed = frame.measure(&weights, &fitted);
        let sources: Vec<usize> = spaced(fitted.len(), DRAWN_SOURCES).into_iter().map(|k| fitted[k]).collect();
        let shortfall = Some(listed[PATH_LENGTH] - frame.path_length(&weights, &sources)).filter(|gap| gap.is_finite());
        let measure = |graph: &Graph| {
            let mut measures = frame.measure(&graph.rows(|place| graph.edges[place].weight), &sources);
            measures[PATH_LENGTH] += shortfall.unwrap_or(0.0);
            measures
        };
        let of_draw = |draw: &Pairs| {
            let mut drawn = view.graph_of(std::iter::once(draw), None);
            let whole = measure(&drawn);
            drawn.retain(|edge| graph.edges.binary_search_by_key(&edge.ends(), |listed| listed.ends()).is_ok());
            [whole, measure(&drawn)]
        };
        let draws = view.fit.draws(layer).par_iter().filter(|_| !(frame.is_abandoned)()).map(of_draw).collect();
        let own = view.fit.dense(OWN_STRENGTHS).get(layer).map(|own| (own.values[0], own.values[1]));
        Self { listed, draws, own_strength: own.filter(|(strength, _)| !strength.is_nan()) }
    }

    pub fn is_compared(&self) -> bool {
        self.own_strength.is_some()
    }

    pub fn estimates(&self) -> [Estimate; MEASURES.len()] {
        let of_measure = |k: usize| {
            let mut found = estimate(self.listed[k], |reading| self.drawn(reading, k).collect());
            if let Some((value, se)) = self.own_strength.filter(|_| k == STRENGTH) {
                found = Estimate { value, interval: Interval::normal(value, se).joined(found.interval) };
            }
            Estimate { interval: found.interval.map(|end| end.clamp(BOUNDS[k].0, BOUNDS[k].1)), ..found }
        };
        std::array::from_fn(of_measure)
    }

    /// This graph's less those of another that was fitted with it, whose draws go with its own.
    pub fn less(&self, other: &Self) -> [Estimate; MEASURES.len()] {
        let of_measure = |k: usize| {
            let differences =
                |reading| self.drawn(reading, k).zip(other.drawn(reading, k)).map(|(a, b)| a - b).collect();
            estimate(self.listed[k] - other.listed[k], differences)
        };
        let mut estimates = std::array::from_fn(of_measure);
        if let Some(((ours, our_se), (theirs, their_se))) = self.own_strength.zip(other.own_strength) {
            let value = ours - theirs;
            estimates[STRENGTH] = Estimate { value, interval: Interval::normal(value, our_se.hypot(their_se)) };
        }
        estimates
    }

    fn drawn(&self, reading: usize, measure: usize) -> impl Iterator<Item = f64> {
        self.draws.iter().map(move |readings| readings[reading][measure])
    }
}

/// A measure that the listed graph does not have has no interval either.
fn estimate(value: f64, draws: impl Fn(usize) -> Vec<f64>) -> Estimate {
    let [whole, listed] = [0, 1].map(|reading| Interval::of_draws(&draws(reading)));
    Estimate {
        value,
        interval: if value.is_nan() { Interval::point(value) } else { whole.joined(listed).holding(value) },
    }
}
