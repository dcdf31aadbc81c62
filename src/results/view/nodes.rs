//! The nodes that a result covers, and where each is in the stored matrices and in the input.

use std::borrow::Cow;

use crate::results::stored::{OFFSETS, StoredFit};
use crate::results::words::quote;
use crate::solver::Invalid;

/// Some of the input's nodes, in its order.
pub struct Nodes<'a> {
    pub names: Cow<'a, [String]>,
    /// Each one's place in the input.
    pub inputs: Vec<usize>,
    /// Each one's row in the stored matrices, if it has one.
    pub rows: Vec<Option<usize>>,
    /// For each stored row, its place in `names`.
    places: Vec<Option<usize>>,
    all_names: &'a [String],
}

impl<'a> Nodes<'a> {
    pub fn all(fit: &'a StoredFit) -> Self {
        let all_names = fit.node_names();
        let mut rows = vec![None; all_names.len()];
        let places = (0..fit.labels.nodes.len()).map(|row| input_of(fit, row));
        places.clone().enumerate().for_each(|(row, place)| rows[place] = Some(row));
        let inputs = (0..all_names.len()).collect();
        Self { names: all_names.into(), inputs, rows, places: places.map(Some).collect(), all_names }
    }

    /// Those that took part in the fit of any graph.
    pub fn fitted(fit: &'a StoredFit) -> Self {
        let is_fitted = |&row: &usize| fit.dense(OFFSETS).iter().any(|offsets| !offsets.values[row].is_nan());
        let rows: Vec<usize> = (0..fit.labels.nodes.len()).filter(is_fitted).collect();
        let mut places = vec![None; fit.labels.nodes.len()];
        rows.iter().enumerate().for_each(|(place, &row)| places[row] = Some(place));
        Self {
            names: rows.iter().map(|&row| fit.labels.nodes[row].clone()).collect(),
            inputs: rows.iter().map(|&row| input_of(fit, row)).collect(),
            rows: rows.into_iter().map(Some).collect(),
            places,
            all_names: fit.node_names(),
        }
    }

    pub fn name(&self, place: usize) -> &'a str {
        &self.all_names[self.inputs[place]]
    }

    pub fn place_of_row(&self, row: usize) -> Option<usize> {
        self.places[row]
    }

    /// The place of the node that an option names.
    pub fn find(&self, option: &'static str, name: &str) -> Result<usize, Invalid> {
        self.names.iter().position(|known| known == name).ok_or_else(|| {
            let detail = if self.all_names.iter().any(|known| known == name) {
                format!("`{option}` is {}, a node that was left out of the fit. Give `nodes=all` too.", quote(name))
            } else {
                format!("`{option}` is {}, but no node has that name. The result `nodes` lists them.", quote(name))
            };
            Invalid::new("unknown_node", detail).about(option)
        })
    }
}

fn input_of(fit: &StoredFit, row: usize) -> usize {
    fit.all_nodes.as_ref().map_or(row, |all| all.places[row])
}
