//! What a scientist should know before trusting a result.

pub(super) mod derived;
pub(super) mod fit;
pub(super) mod residuals;
pub(super) mod study;
pub(super) mod transposed;
pub(super) mod values;

use std::fmt::Display;

use serde::{Deserialize, Serialize};

use super::{Table, first_few};

/// Something to know before trusting a result.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "service", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Warning {
    /// A stable name for the kind of warning.
    pub code: String,
    /// What was seen, and what to do about it.
    pub message: String,
    /// The ways out that one parameter gives. They are alternatives, but those of `exclude_nodes` go together.
    #[serde(default)]
    #[cfg_attr(feature = "service", schema(required = true))]
    pub suggestions: Vec<Suggestion>,
}

/// A change to one parameter. Leave out any other that it makes void, as `method=glen-ep` does `beta`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "service", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Suggestion {
    /// A parameter of the job, or an option for reading its file.
    pub parameter: String,
    /// The value, as a form field or a flag takes it. For a list, such as `covariates`, it is one item to add.
    pub value: String,
}

impl Warning {
    pub(crate) fn new(code: &str, message: impl Into<String>) -> Self {
        Self { code: code.to_owned(), message: message.into(), suggestions: Vec::new() }
    }

    /// Adds a way out, which the request that got this warning must accept.
    pub(crate) fn suggest(self, parameter: &str, value: impl Display) -> Self {
        self.suggest_each(parameter, [value])
    }

    /// Adds a way out for each of `values`, which may be an `Option`.
    pub(crate) fn suggest_each(mut self, parameter: &str, values: impl IntoIterator<Item = impl Display>) -> Self {
        let suggestion = |value| Suggestion { parameter: parameter.to_owned(), value: format!("{value}") };
        self.suggestions.extend(values.into_iter().map(suggestion));
        self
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
    first_few(chosen.iter().map(|&i| format!("`{}`", names[i])), 10)
}
