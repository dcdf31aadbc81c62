//! Reads the graphs of a fit as release 0.1.0 stored them. Each of its other parts is one matrix, with no header.

use serde::Deserialize;

use super::too_few_matrices;
use crate::{
    jobs::store::{codec::Object, v1},
    request::{Error, Result},
    results::{RawObject, StoredFit},
    solver::{Fit, Graph},
};

/// Goes with these dense matrices for each graph: the adjacency, the offsets, and `z` if it has one.
#[derive(Deserialize)]
struct Header {
    labels: v1::Labels,
    per_trial: bool,
    graphs: Vec<GraphHeader>,
    summary: v1::Summary,
    warnings: Vec<v1::Warning>,
}

#[derive(Deserialize)]
struct GraphHeader {
    has_z: bool,
    history: Vec<v1::Iteration>,
}

pub fn read_graphs(object: Object<RawObject>) -> Result<StoredFit> {
    let header: Header = object.meta.parse(|_| true).map_err(Error::corrupt)?;
    let mut matrices = object.dense.into_iter();
    let mut next = || matrices.next().ok_or_else(too_few_matrices);
    let graph = |GraphHeader { has_z, history }| {
        let adjacency = next()?;
        let offsets = next()?.as_slice().to_vec();
        let z = has_z.then(&mut next).transpose()?;
        Ok(Graph { z, offsets, history: v1::convert(history), ..Graph::of(adjacency) })
    };
    Ok(StoredFit::new(Fit {
        graphs: header.graphs.into_iter().map(graph).collect::<Result<_>>()?,
        labels: header.labels.into(),
        per_trial: header.per_trial,
        summary: header.summary.into(),
        warnings: v1::convert(header.warnings),
        denoised: None,
        latent: None,
        uncertainty: None,
        groups: None,
        signal_groups: None,
        differences: None,
        node_attributes: Vec::new(),
    }))
}
