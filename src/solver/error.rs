//! Why there is no result: a refusal before the fit, or a stop during it.

/// Data or settings that cannot be fitted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{detail}")]
#[non_exhaustive]
pub struct Invalid {
    /// A stable name for the kind of fault.
    pub code: &'static str,
    /// The cause, the place and the way out.
    pub detail: String,
    /// The setting or input at fault. `None` where the fault lies in the table itself.
    pub parameter: Option<&'static str>,
    /// The bytes that the checks had come to, if the fault is that they were allowed fewer.
    pub(crate) needs_memory: Option<u64>,
}

impl Invalid {
    pub(crate) fn new(code: &'static str, detail: impl Into<String>) -> Self {
        Self { code, detail: detail.into(), parameter: None, needs_memory: None }
    }

    /// Names the setting or input at fault.
    pub(crate) fn about(self, parameter: &'static str) -> Self {
        Self { parameter: Some(parameter), ..self }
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
