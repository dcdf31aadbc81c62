//! What a scientist should know before trusting a result.

pub(super) mod fit;
pub(super) mod residuals;
pub(super) mod transposed;
pub(super) mod values;

use serde::{Deserialize, Serialize};

use super::Table;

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

impl Table {
    /// What a statistician would say on seeing the table: it looks transposed, or holds proportions or a code for missing.
    pub fn warnings(&self) -> Vec<Warning> {
        transposed::maybe_transposed(self).into_iter().chain(values::inferred_family(self)).collect()
    }
}

/// The first few of the `chosen` names, for a message.
pub(super) fn some_names(names: &[String], chosen: &[usize]) -> String {
    const SHOWN: usize = 10;
    let shown: Vec<String> = chosen.iter().take(SHOWN).map(|&i| format!("`{}`", names[i])).collect();
    let more = if chosen.len() > SHOWN { format!(" and {} more", chosen.len() - SHOWN) } else { String::new() };
    shown.join(", ") + &more
}
