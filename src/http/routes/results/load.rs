//! Reads stored matrices, within a budget of memory that all downloads share.

use nalgebra::DMatrix;

use crate::formats::write::SignalResult;
use crate::http::Context;
use crate::http::downloads::Reservation;
use crate::http::error::ApiError;
use crate::http::extract::Caller;
use crate::jobs::{Job, Matrices};
use crate::solver::{Fit, Table};

// Fields are reached through methods, so that a closure takes the whole value and with it the share.
pub struct LoadedFit {
    job: Job,
    fit: Fit,
    _share: Reservation,
}

pub struct LoadedTable {
    table: Table,
    _share: Reservation,
}

impl LoadedFit {
    pub fn job(&self) -> &Job {
        &self.job
    }

    pub fn fit(&self) -> &Fit {
        &self.fit
    }

    /// A matrix that was asked for, or why the job's method does not give it.
    pub fn signals(&self, result: SignalResult) -> Result<&DMatrix<f64>, ApiError> {
        result.of(&self.fit).ok_or_else(|| {
            let method = self.job.params.get("method").and_then(|method| method.as_str());
            let able = match result {
                SignalResult::Uncertainty => "`glen-ep`",
                SignalResult::Denoised | SignalResult::Latent => "`glen-ep`, `glen`, `glen-vi` or `glen-tv`",
            };
            let (method, name) = (method.unwrap_or_default(), result.name());
            ApiError::not_found(
                "no_such_result",
                format!("Method `{method}` gives no `{name}`. Run the job with {able}."),
            )
        })
    }
}

impl LoadedTable {
    pub fn table(&self) -> &Table {
        &self.table
    }
}

pub fn only(result: SignalResult) -> Matrices {
    Matrices {
        denoised: result == SignalResult::Denoised,
        latent: result == SignalResult::Latent,
        uncertainty: result == SignalResult::Uncertainty,
    }
}

pub async fn fit(context: &Context, caller: &Caller, id: &str, matrices: Matrices) -> Result<LoadedFit, ApiError> {
    fit_with_room(context, caller, id, matrices, 0).await
}

/// A job's graphs, and the table that it was given.
pub async fn fit_and_table(context: &Context, caller: &Caller, id: &str) -> Result<(LoadedFit, Table), ApiError> {
    let loaded = fit_with_room(context, caller, id, Matrices::NONE, 1).await?;
    let (_, table) = context.service.table(caller.owner(), &loaded.job.dataset).await?;
    Ok((loaded, table))
}

pub async fn table(context: &Context, caller: &Caller, id: &str) -> Result<LoadedTable, ApiError> {
    let shape = context.service.dataset(caller.owner(), id).await?.description;
    let _share = reserve(context, shape.trials * shape.nodes * shape.signals).await?;
    Ok(LoadedTable { table: context.service.table(caller.owner(), id).await?.1, _share })
}

/// Takes room for `tables` more signal matrices at once. Two shares, taken in turn, could deadlock.
async fn fit_with_room(
    context: &Context,
    caller: &Caller,
    id: &str,
    matrices: Matrices,
    tables: usize,
) -> Result<LoadedFit, ApiError> {
    let job = context.service.job(caller.owner(), id).await?;
    let cells = job.summary.as_ref().map_or(0, |summary| {
        let per_trial = job.params.get("per_trial").is_some_and(|value| *value == true);
        let graphs = if per_trial { summary.trials } else { 1 };
        let asked = [matrices.denoised, matrices.latent, matrices.uncertainty].into_iter().filter(|&is| is).count();
        // Each graph has its weights and their z.
        summary.nodes * (2 * graphs * summary.nodes + (asked + tables) * summary.trials * summary.signals)
    });
    let _share = reserve(context, cells).await?;
    let (job, fit) = context.service.fit(caller.owner(), id, matrices).await?;
    Ok(LoadedFit { job, fit, _share })
}

async fn reserve(context: &Context, cells: usize) -> Result<Reservation, ApiError> {
    context.downloads.reserve((cells * size_of::<f64>()) as u64).await
}
