//! What the solver tells its caller: refusals, warnings and progress.

use serde::{Deserialize, Serialize};

/// Data or settings that cannot be fitted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{detail}")]
#[non_exhaustive]
pub struct Invalid {
    /// A stable name for the kind of fault.
    pub code: &'static str,
    /// The cause, the place and the way out.
    pub detail: String,
}

impl Invalid {
    pub(crate) fn new(code: &'static str, detail: impl Into<String>) -> Self {
        Self { code, detail: detail.into() }
    }
}

/// Something to know before trusting a result.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "service", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Warning {
    /// A stable name for the kind of warning.
    pub code: String,
    /// What was seen, and what to do about it.
    pub message: String,
}

impl Warning {
    pub(crate) fn new(code: &str, message: impl Into<String>) -> Self {
        Self { code: code.to_owned(), message: message.into() }
    }
}

/// Why a fit ended without a result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Stopped {
    /// The [`Monitor`] asked for it.
    #[error("The fit was cancelled.")]
    Cancelled,
    /// The arithmetic broke down.
    #[error("{0}")]
    Numerical(String),
}

impl Stopped {
    pub(super) fn singular() -> Self {
        Self::Numerical(
            "The fit lost its precision, because the nodes' scales or the settings differ by too many orders of magnitude. \
             Bring the nodes to similar units, or return to the default settings."
                .into(),
        )
    }
}

/// How far a fit has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "service", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Progress {
    /// The estimated share of the work that is done, from 0 to 1. It never falls.
    pub fraction: f64,
    /// The last iteration that ended.
    pub iteration: usize,
    /// The relative change of the Laplacian in that iteration.
    pub change: Option<f64>,
}

/// Follows a fit, and can stop it. Both methods are called often and from any thread, so they must be quick.
pub trait Monitor: Sync {
    /// Receives the progress after each iteration.
    fn progress(&self, _progress: Progress) {}

    /// Whether to give up.
    fn cancelled(&self) -> bool {
        false
    }
}

/// Follows nothing and never cancels.
impl Monitor for () {}

/// Ends the work if the monitor asks for that.
pub(super) fn check(monitor: &dyn Monitor) -> Result<(), Stopped> {
    if monitor.cancelled() { Err(Stopped::Cancelled) } else { Ok(()) }
}

/// The first few of the `chosen` names, for a message.
pub(super) fn some_names(names: &[String], chosen: &[usize]) -> String {
    const SHOWN: usize = 10;
    let shown: Vec<String> = chosen.iter().take(SHOWN).map(|&i| format!("`{}`", names[i])).collect();
    let more = if chosen.len() > SHOWN { format!(" and {} more", chosen.len() - SHOWN) } else { String::new() };
    shown.join(", ") + &more
}
