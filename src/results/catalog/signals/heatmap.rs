//! A matrix reduced to the size of a picture, with its nodes in the order of their communities.

use std::io::{self, Write};
use std::ops::Range;

use serde::Serialize;
use utoipa::ToSchema;

use super::matrices::{self, Cell};
use crate::formats::write::Format;
use crate::results::declaration::{Declaration, schemas};
use crate::results::error::Error;
use crate::results::graph::Graph;
use crate::results::options::WHICH_GRAPH;
use crate::results::view::View;
use crate::solver::Invalid;

const DEFAULT_SIDE: usize = 250;

pub static HEATMAP: Declaration = Declaration {
    name: "heatmap",
    title: "Heat map",
    description: "A matrix reduced for a heat map, with its nodes ordered by community\n\n\
        `of=data` is the job's data set. Without `trial` or `group` it is the mean of all.",
    formats: &[Format::Json],
    options: &[WHICH_GRAPH, &["fdr", "nodes", "max_rows", "max_columns", "first_signal", "max_signals"]],
    subjects: &["adjacency", "data", "denoised", "latent", "uncertainty"],
    schemas: schemas::<Heatmap>,
    also_reads: |options| options.of.as_deref().and_then(matrices::part).into_iter().collect(),
    memory,
    writer: write,
    ..Declaration::DEFAULT
};

/// A matrix in blocks of neighbouring rows and columns.
#[derive(Serialize, ToSchema)]
struct Heatmap {
    /// Every node, by community and then by falling degree.
    nodes: Vec<String>,
    /// The community of each entry of `nodes`.
    communities: Vec<usize>,
    /// Row `r` covers the entries of `nodes` from `row_bounds[r]` up to, but not including, `row_bounds[r + 1]`.
    row_bounds: Vec<usize>,
    /// Likewise for the columns, which cover `nodes` in the adjacency and the input's samples otherwise.
    column_bounds: Vec<usize>,
    /// The name of the first node or sample in each column.
    columns: Vec<String>,
    /// Rows x columns. A block holds its weight that is furthest from 0, or the mean of its samples over the trials
    /// and the group that were asked for. It is null if none of its cells has a value.
    values: Vec<Vec<Option<f64>>>,
}

fn memory(view: &View) -> u64 {
    let [rows, columns] = [view.options.max_rows, view.options.max_columns].map(|side| side.unwrap_or(DEFAULT_SIDE));
    let nodes = view.nodes.names.len();
    view.graph_memory() + View::record_memory(rows.min(nodes), columns.min(nodes.max(view.fit.labels.signals.len())))
}

fn write(view: &View, out: &mut dyn Write) -> Result<(), Error> {
    let options = view.options;
    let graph = Graph::mean(view.graphs());
    let degrees = graph.degrees();
    let communities = graph.communities(view.signs());
    let mut order: Vec<usize> = (0..graph.node_count).collect();
    order.sort_by(|&a, &b| communities[a].cmp(&communities[b]).then(degrees[b].total_cmp(&degrees[a])));
    let nodes: Vec<String> = order.iter().map(|&node| view.nodes.names[node].clone()).collect();

    let subject = options.of.as_deref().filter(|&subject| subject != "adjacency");
    let (names, covered) = match subject {
        Some(_) => (&view.fit.labels.signals, signal_window(view)?),
        None if options.first_signal.is_some() || options.max_signals.is_some() => {
            let detail = "The adjacency has no samples. Leave out `first_signal` and `max_signals`, or give `of`.";
            return Err(Invalid::new("invalid_parameter", detail).into());
        }
        None => (&nodes, 0..nodes.len()),
    };
    let row_bounds = bounds(0..order.len(), options.max_rows.unwrap_or(DEFAULT_SIDE));
    let column_bounds = bounds(covered, options.max_columns.unwrap_or(DEFAULT_SIDE));
    let values = match subject {
        Some(subject) => mean_signals(view, &matrices::cells(view, subject)?, &order, &row_bounds, &column_bounds),
        None => strongest_weights(&graph, &order, &row_bounds, &column_bounds),
    };
    let columns = blocks(&column_bounds).map(|block| names[block.start].clone()).collect();
    let communities = order.iter().map(|&node| communities[node]).collect();
    let map = Heatmap { nodes, communities, row_bounds, column_bounds, columns, values };
    Ok(serde_json::to_writer(out, &map).map_err(io::Error::from)?)
}

fn signal_window(view: &View) -> Result<Range<usize>, Invalid> {
    let count = view.fit.labels.signals.len();
    let first = view.options.first_signal.unwrap_or(0);
    if first >= count {
        let detail = format!("`first_signal` is {first}, but the samples run from 0 to {}.", count - 1);
        return Err(Invalid::new("invalid_parameter", detail).about("first_signal"));
    }
    Ok(first..first.saturating_add(view.options.max_signals.map_or(usize::MAX, usize::from)).min(count))
}

/// A mean would wash out the few edges of a sparse graph, and let their signs cancel.
fn strongest_weights(graph: &Graph, order: &[usize], rows: &[usize], columns: &[usize]) -> Vec<Vec<Option<f64>>> {
    let mut rank = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &node)| rank[node] = place);
    let block = |bounds: &[usize], node: usize| bounds.partition_point(|&bound| bound <= rank[node]) - 1;
    let mut values = vec![vec![0.0_f64; columns.len() - 1]; rows.len() - 1];
    for edge in &graph.edges {
        for [row, column] in [[edge.source, edge.target], [edge.target, edge.source]] {
            let value = &mut values[block(rows, row)][block(columns, column)];
            if edge.weight.abs() > value.abs() {
                *value = edge.weight;
            }
        }
    }
    values.into_iter().map(|row| row.into_iter().map(Some).collect()).collect()
}

fn mean_signals(view: &View, cell: &Cell, order: &[usize], rows: &[usize], columns: &[usize]) -> Vec<Vec<Option<f64>>> {
    let mut values = vec![Vec::new(); rows.len() - 1];
    for signals in blocks(columns) {
        let mut sums = vec![0.0; order.len()];
        let mut counts = vec![0_usize; order.len()];
        for column in view.table_columns(signals) {
            for node in 0..order.len() {
                let value = cell(node, column);
                if !value.is_nan() {
                    sums[node] += value;
                    counts[node] += 1;
                }
            }
        }
        for (row, block) in values.iter_mut().zip(blocks(rows)) {
            let nodes = &order[block];
            let count: usize = nodes.iter().map(|&node| counts[node]).sum();
            row.push((count > 0).then(|| nodes.iter().map(|&node| sums[node]).sum::<f64>() / count as f64));
        }
    }
    values
}

/// Cuts a range into at most `most` blocks, all but the last of one length, so that all are equally noisy.
fn bounds(range: Range<usize>, most: usize) -> Vec<usize> {
    range.clone().step_by(range.len().div_ceil(most).max(1)).chain([range.end]).collect()
}

fn blocks(bounds: &[usize]) -> impl Iterator<Item = Range<usize>> {
    bounds.windows(2).map(|pair| pair[0]..pair[1])
}
