//! A matrix reduced to the size of a picture, with its nodes in the order of their communities.

use std::ops::Range;

use nalgebra::DMatrix;
use serde::Serialize;
use utoipa::ToSchema;

use super::array::Trials;
use crate::solver::{Graph, Invalid, Labels};

/// A matrix in blocks of neighbouring rows and columns.
#[derive(Debug, Serialize, ToSchema)]
pub struct Heatmap {
    /// Every node, by community and then by falling degree.
    nodes: Vec<String>,
    /// The community of each entry of `nodes`.
    communities: Vec<usize>,
    /// Row `r` covers the entries of `nodes` from `row_bounds[r]` up to, but not including, `row_bounds[r + 1]`.
    row_bounds: Vec<usize>,
    /// Likewise for the columns, which cover `nodes` in the adjacency and the input's signals otherwise.
    column_bounds: Vec<usize>,
    /// The name of the first node or signal in each column.
    columns: Vec<String>,
    /// Rows x columns. A block holds its largest weight, or the mean of its signals over the trials that were asked
    /// for. It is null if none of its cells has a value.
    values: Vec<Vec<Option<f64>>>,
}

impl Heatmap {
    /// The weights. A block takes its largest, since a mean would wash out the few edges of a sparse graph.
    pub fn adjacency(graph: &Graph, labels: &Labels, [max_rows, max_columns]: [usize; 2]) -> Self {
        let (mut map, order) = Self::rows(graph, labels, max_rows);
        map.column_bounds = bounds(0..order.len(), max_columns);
        map.columns = blocks(&map.column_bounds).map(|block| map.nodes[block.start].clone()).collect();
        let largest = |rows: &[usize], columns: &[usize]| {
            rows.iter().flat_map(|&i| columns.iter().map(move |&j| graph.adjacency[(j, i)])).reduce(f64::max)
        };
        map.values = blocks(&map.row_bounds)
            .map(|rows| blocks(&map.column_bounds).map(|block| largest(&order[rows.clone()], &order[block])).collect())
            .collect();
        map
    }

    /// The signals in `window` of a matrix that is laid out like a table's values.
    pub fn signals(
        values: &DMatrix<f64>,
        graph: &Graph,
        labels: &Labels,
        trials: &Trials,
        window: Range<usize>,
        [max_rows, max_columns]: [usize; 2],
    ) -> Result<Self, Invalid> {
        let width = labels.signals.len();
        if window.start >= width {
            let detail = format!("`first_signal` is {}, but the signals run from 0 to {}.", window.start, width - 1);
            return Err(Invalid::new("invalid_parameter", detail));
        }
        let (mut map, order) = Self::rows(graph, labels, max_rows);
        map.column_bounds = bounds(window.start..window.end.min(width), max_columns);
        map.columns = blocks(&map.column_bounds).map(|block| labels.signals[block.start].clone()).collect();
        map.values = vec![Vec::new(); map.row_bounds.len() - 1];
        for block in blocks(&map.column_bounds) {
            let mut totals = vec![(0.0, 0.0); order.len()];
            for column in trials.range.clone().flat_map(|k| block.clone().map(move |j| k * width + j)) {
                let cells = &values.as_slice()[column * order.len()..][..order.len()];
                for ((sum, count), value) in totals.iter_mut().zip(cells).filter(|(_, value)| !value.is_nan()) {
                    *sum += value;
                    *count += 1.0;
                }
            }
            for (row, nodes) in map.values.iter_mut().zip(blocks(&map.row_bounds)) {
                let (sum, count) =
                    order[nodes].iter().fold((0.0, 0.0), |(s, c), &i| (s + totals[i].0, c + totals[i].1));
                row.push((count > 0.0).then(|| sum / count));
            }
        }
        Ok(map)
    }

    /// A map with no columns yet, and the input position of each of its nodes.
    fn rows(graph: &Graph, labels: &Labels, max_rows: usize) -> (Self, Vec<usize>) {
        let (degrees, communities) = (graph.degrees(), graph.communities());
        let mut order: Vec<usize> = (0..degrees.len()).collect();
        order.sort_by(|&a, &b| communities[a].cmp(&communities[b]).then(degrees[b].total_cmp(&degrees[a])));
        let map = Self {
            nodes: order.iter().map(|&i| labels.nodes[i].clone()).collect(),
            communities: order.iter().map(|&i| communities[i]).collect(),
            row_bounds: bounds(0..order.len(), max_rows),
            column_bounds: Vec::new(),
            columns: Vec::new(),
            values: Vec::new(),
        };
        (map, order)
    }
}

/// Cuts a range into at most `most` blocks, all but the last of one length, so that all are equally noisy.
fn bounds(range: Range<usize>, most: usize) -> Vec<usize> {
    range.clone().step_by(range.len().div_ceil(most).max(1)).chain([range.end]).collect()
}

fn blocks(bounds: &[usize]) -> impl Iterator<Item = Range<usize>> {
    bounds.windows(2).map(|pair| pair[0]..pair[1])
}
