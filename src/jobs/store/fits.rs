//! How a fit is laid out as objects: `RUN.graphs`, and an object for each signal matrix, so that reading the edges of
//! a large job does not read its signals.

use std::sync::Arc;

use futures_util::future::join_all;
use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use super::{Store, codec, v1};
use crate::{
    request::{Error, Result},
    solver::{Fit, Graph},
};

pub(in crate::jobs) const RESULT_PARTS: [&str; 4] = ["graphs", "denoised", "latent", "uncertainty"];

/// Which of a fit's signal matrices are meant.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Matrices {
    pub denoised: bool,
    pub latent: bool,
    pub uncertainty: bool,
}

impl Matrices {
    pub const NONE: Self = Self { denoised: false, latent: false, uncertainty: false };
    pub const ALL: Self = Self { denoised: true, latent: true, uncertainty: true };
}

/// Goes with these matrices for each graph: the adjacency, the offsets, and `z` if it has one.
#[derive(Serialize, Deserialize)]
struct FitMeta {
    labels: v1::Labels,
    per_trial: bool,
    graphs: Vec<GraphMeta>,
    signals: Matrices,
    summary: v1::Summary,
    warnings: Vec<v1::Warning>,
}

#[derive(Serialize, Deserialize)]
struct GraphMeta {
    has_z: bool,
    history: Vec<v1::Iteration>,
}

impl Store {
    /// Returns the bytes stored.
    pub async fn put_fit(&self, run: &str, fit: &Arc<Fit>) -> Result<u64> {
        let writes = RESULT_PARTS.into_iter().enumerate().map(|(index, part)| async move {
            let (name, fit) = (format!("{run}.{part}"), fit.clone());
            match index.checked_sub(1) {
                None => self.write(&name, move |out| write_graphs(out, &fit)).await,
                Some(index) if signals(&fit)[index].is_some() => {
                    self.write(&name, move |out| codec::write(out, &(), signals(&fit)[index].as_slice())).await
                }
                Some(_) => Ok(0),
            }
        });
        join_all(writes).await.into_iter().sum()
    }

    pub async fn fit(&self, run: &str, wanted: Matrices) -> Result<Fit> {
        let [graphs, denoised, latent, uncertainty] = RESULT_PARTS;
        let (meta, matrices): (FitMeta, _) = self.decode(run, graphs).await?;
        let mut matrices = matrices.into_iter();
        let graphs = meta.graphs.into_iter().map(|graph| {
            let (adjacency, offsets) = (next(&mut matrices)?, next(&mut matrices)?.as_slice().to_vec());
            let z = graph.has_z.then(|| next(&mut matrices)).transpose()?;
            Ok(Graph { z, offsets, history: v1::convert(graph.history), ..Graph::of(adjacency) })
        });
        let graphs = graphs.collect::<Result<_>>()?;
        let (denoised, latent, uncertainty) = tokio::try_join!(
            self.signals(run, denoised, wanted.denoised && meta.signals.denoised),
            self.signals(run, latent, wanted.latent && meta.signals.latent),
            self.signals(run, uncertainty, wanted.uncertainty && meta.signals.uncertainty),
        )?;
        let FitMeta { labels, per_trial, summary, warnings, .. } = meta;
        Ok(Fit {
            labels: labels.into(),
            per_trial,
            graphs,
            denoised,
            latent,
            uncertainty,
            summary: summary.into(),
            warnings: v1::convert(warnings),
            groups: None,
            signal_groups: None,
            differences: None,
            node_attributes: Vec::new(),
        })
    }

    async fn signals(&self, run: &str, part: &str, wanted: bool) -> Result<Option<DMatrix<f64>>> {
        if !wanted {
            return Ok(None);
        }
        let ((), matrices) = self.decode(run, part).await?;
        next(&mut matrices.into_iter()).map(Some)
    }
}

fn signals(fit: &Fit) -> [Option<&DMatrix<f64>>; 3] {
    [fit.denoised.as_ref(), fit.latent.as_ref(), fit.uncertainty.as_ref()]
}

fn write_graphs(out: &mut dyn std::io::Write, fit: &Fit) -> std::io::Result<u64> {
    let [denoised, latent, uncertainty] = signals(fit).map(|matrix| matrix.is_some());
    let graph_meta =
        |graph: &Graph| GraphMeta { has_z: graph.z.is_some(), history: v1::convert(graph.history.clone()) };
    let meta = FitMeta {
        labels: fit.labels.clone().into(),
        per_trial: fit.per_trial,
        graphs: fit.graphs.iter().map(graph_meta).collect(),
        signals: Matrices { denoised, latent, uncertainty },
        summary: fit.summary.clone().into(),
        warnings: v1::convert(fit.warnings.clone()),
    };
    let column = |graph: &Graph| DMatrix::from_column_slice(graph.offsets.len(), 1, &graph.offsets);
    let offsets: Vec<_> = fit.graphs.iter().map(column).collect();
    let matrices = fit.graphs.iter().zip(&offsets);
    let matrices = matrices.flat_map(|(graph, offsets)| [&graph.adjacency, offsets].into_iter().chain(&graph.z));
    codec::write(out, &meta, &matrices.collect::<Vec<_>>())
}

fn next(matrices: &mut impl Iterator<Item = DMatrix<f64>>) -> Result<DMatrix<f64>> {
    matrices.next().ok_or_else(|| Error::corrupt("an object has too few matrices"))
}
