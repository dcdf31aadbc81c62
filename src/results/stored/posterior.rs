//! How the intervals, the nodes' measures and the drawn graphs of `glen-signed` are kept.

use nalgebra::DMatrix;

use super::{Dense, GRAPHS, Matrices, Pairs, Stored, StoredFit};
use crate::solver::kernels::interval::Interval;
use crate::solver::result::{Details, DrawnGraph, NodePosterior, PairIntervals};
use crate::solver::{Fit, Graph};

/// For each graph, the pairs whose weight may well not be 0.
pub const INTERVALS: Stored = Stored {
    name: "intervals",
    part: GRAPHS,
    take: |fit| of_signed(fit, |details| interval_pairs(&details.intervals)).map(Matrices::Pairs),
};

/// The same for the differences between groups.
pub const DIFFERENCE_INTERVALS: Stored = Stored {
    name: "difference_intervals",
    part: GRAPHS,
    take: |fit| {
        let intervals = fit.differences.as_ref()?.details.as_ref().map(|details| &details.intervals);
        Some(Matrices::Pairs(vec![interval_pairs(intervals.unwrap_or(&Vec::new()))]))
    },
};

/// For each graph, nodes x [`NODE_COLUMNS`].
pub const NODE_POSTERIORS: Stored = Stored {
    name: "node_posteriors",
    part: GRAPHS,
    take: |fit| {
        let nodes = fit.labels.nodes.len();
        of_signed(fit, |details| node_matrix(details, nodes)).map(Matrices::Dense)
    },
};
pub const NODE_COLUMNS: [&str; 4] = ["predictability", "degree_low", "degree_high", "hub_probability"];

/// How many of [`DRAWS`] each graph has. It is taken first.
pub const DRAW_COUNTS: Stored = Stored {
    name: "draw_counts",
    part: DRAWS_PART,
    take: |fit| Some(Matrices::Dense(vec![of_signed(fit, |details| details.draws.len() as f64)?[..].into()])),
};

/// The drawn graphs, one graph's after another's.
pub const DRAWS: Stored = Stored {
    name: "draws",
    part: DRAWS_PART,
    take: |fit| {
        let of_graph = |details: &mut Details| {
            let draws = std::mem::take(&mut details.draws);
            draws.into_iter().map(|draw| drawn_pairs(draw, &details.nodes)).collect::<Vec<_>>()
        };
        Some(Matrices::Pairs(of_signed(fit, of_graph)?.into_iter().flatten().collect()))
    },
};
pub const DRAWS_PART: &str = "draws";

/// Something of each graph, if the method is `glen-signed`.
pub fn of_signed<T>(fit: &mut Fit, mut of: impl FnMut(&mut Details) -> T) -> Option<Vec<T>> {
    fit.graphs.iter_mut().map(|graph: &mut Graph| graph.posterior.is_some().then(|| of(&mut graph.details))).collect()
}

fn interval_pairs(intervals: &PairIntervals) -> Pairs {
    let (lows, highs) = intervals.iter().map(|(_, interval)| (interval.low, interval.high)).unzip();
    let values = vec![("low".to_owned(), lows), ("high".to_owned(), highs)];
    Pairs { ends: intervals.iter().map(|&(ends, _)| ends).collect(), values }
}

fn node_matrix(details: &Details, nodes: usize) -> Dense {
    let mut values = DMatrix::from_element(nodes, NODE_COLUMNS.len(), f64::NAN);
    for (&node, &NodePosterior { degree, hub_probability, predictability }) in
        details.nodes.iter().zip(&details.measures)
    {
        values.row_mut(node).copy_from_slice(&[predictability, degree.low, degree.high, hub_probability]);
    }
    Dense { values, columns: NODE_COLUMNS.map(String::from).into() }
}

fn drawn_pairs(draw: DrawnGraph, nodes: &[usize]) -> Pairs {
    let in_table = |ends: [u32; 2]| ends.map(|end| nodes[end as usize] as u32);
    let (ends, weights) = draw.into_iter().map(|(ends, weight)| (in_table(ends), f64::from(weight))).unzip();
    Pairs { ends, values: vec![("weight".to_owned(), weights)] }
}

impl StoredFit {
    /// For a pair of rows and the mean of its value, the interval that is kept in `stored` for one graph. It is NaN
    /// where a release kept none.
    pub fn intervals(&self, stored: &Stored, layer: usize) -> impl Fn([u32; 2], f64) -> Interval {
        let pairs = self.pairs(stored.name).get(layer);
        let columns = pairs.and_then(|pairs| Some((&pairs.ends, pairs.get("low")?, pairs.get("high")?)));
        move |ends, mean| {
            let Some((known, lows, highs)) = columns else { return Interval::point(f64::NAN) };
            let at = |row: usize| Interval { low: lows[row], high: highs[row] };
            known.binary_search(&ends).map_or(Interval::point(0.0), at).holding(mean)
        }
    }

    /// The draws of one graph. None if the fit lacks them, or their part was not read.
    pub fn draws(&self, layer: usize) -> &[Pairs] {
        let Some(counts) = self.dense(DRAW_COUNTS.name).first() else { return &[] };
        let count = |graphs: usize| counts.values.iter().take(graphs).sum::<f64>() as usize;
        self.pairs(DRAWS.name).get(count(layer)..count(layer + 1)).unwrap_or_default()
    }
}
