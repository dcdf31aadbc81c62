//! Version 1 of the stored form of the solver's types, in objects' headers and in the database.
//!
//! These names are on users' disks, so the solver's own can change and these cannot. A new field needs a serde default.
//! Parameters and read options are stored under their names in the API, which are as fixed.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use crate::solver;

/// Converts each item, to its stored form or from it.
pub fn convert<A, B: From<A>>(items: impl IntoIterator<Item = A>) -> Vec<B> {
    items.into_iter().map(B::from).collect()
}

fn convert_optional<A, B: From<A>>(item: Option<A>) -> Option<B> {
    item.map(B::from)
}

/// Converts both ways between a stored struct and the solver's. A field that the solver gains does not compile
/// until it has a stored name here.
macro_rules! converts {
    ($name:ident { $($field:ident),* } $(, $nested:ident by $convert:path)*) => {
        impl From<solver::$name> for $name {
            fn from(solver::$name { $($field,)* $($nested,)* }: solver::$name) -> Self {
                Self { $($field,)* $($nested: $convert($nested),)* }
            }
        }

        impl From<$name> for solver::$name {
            fn from($name { $($field,)* $($nested,)* }: $name) -> Self {
                Self { $($field,)* $($nested: $convert($nested),)* }
            }
        }
    };
}

/// Declares the stored form of one of the solver's enums, and converts both ways.
macro_rules! stored_enum {
    ($name:ident { $($variant:ident),* }) => {
        #[derive(Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        pub enum $name {
            $($variant,)*
        }

        impl From<solver::$name> for $name {
            fn from(value: solver::$name) -> Self {
                match value {
                    $(solver::$name::$variant => Self::$variant,)*
                }
            }
        }

        impl From<$name> for solver::$name {
            fn from(value: $name) -> Self {
                match value {
                    $($name::$variant => Self::$variant,)*
                }
            }
        }
    };
}

#[derive(Serialize, Deserialize)]
pub struct Labels {
    nodes: Vec<String>,
    signals: Vec<String>,
    trials: Option<Vec<String>>,
}
converts!(Labels { nodes, signals, trials });

/// Is written as [`Labels`] is, with no copy of the names.
#[derive(Serialize)]
pub struct BorrowedLabels<'a> {
    nodes: &'a [String],
    signals: &'a [String],
    trials: Option<&'a [String]>,
}

impl<'a> From<&'a solver::Labels> for BorrowedLabels<'a> {
    fn from(labels: &'a solver::Labels) -> Self {
        Self { nodes: &labels.nodes, signals: &labels.signals, trials: labels.trials.as_deref() }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Warning {
    code: String,
    message: String,
    /// `None` up to release 0.2.0.
    #[serde(default)]
    suggestions: Option<Vec<Suggestion>>,
}

impl Warning {
    pub(super) fn predates_suggestions(&self) -> bool {
        self.suggestions.is_none()
    }
}

impl From<solver::Warning> for Warning {
    fn from(solver::Warning { code, message, suggestions }: solver::Warning) -> Self {
        Self { code, message, suggestions: Some(convert(suggestions)) }
    }
}

impl From<Warning> for solver::Warning {
    fn from(Warning { code, message, suggestions }: Warning) -> Self {
        Self { code, message, suggestions: convert(suggestions.unwrap_or_default()) }
    }
}

#[derive(Serialize, Deserialize)]
struct Suggestion {
    parameter: String,
    value: String,
}
converts!(Suggestion { parameter, value });

#[derive(Serialize, Deserialize)]
pub struct Progress {
    fraction: f64,
    iteration: usize,
    change: Option<f64>,
}
converts!(Progress { fraction, iteration, change });

#[derive(Serialize, Deserialize)]
pub struct Iteration {
    iteration: usize,
    change: Option<f64>,
    objective: f64,
}
converts!(Iteration { iteration, change, objective });

#[derive(Serialize, Deserialize)]
pub struct Summary {
    nodes: usize,
    signals: usize,
    trials: usize,
    edges: usize,
    iterations: usize,
    converged: bool,
    seconds: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    holdout: Option<Holdout>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    negative_edges: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    agreement: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    persistence: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    differences: Option<usize>,
    /// `None` up to release 0.2.0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    decisions: Option<Decisions>,
    /// `None` up to release 0.2.0, which ran two.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    chains: Option<usize>,
    /// `None` up to release 0.2.0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    fitted: Option<Fitted>,
}
converts!(
    Summary { nodes, signals, trials, edges, iterations, converged, seconds, negative_edges, agreement, chains, persistence, differences },
    holdout by convert_optional,
    decisions by convert_optional,
    fitted by convert_optional
);

#[derive(Serialize, Deserialize)]
struct Fitted {
    nodes: usize,
    signals: usize,
    missing_cells: usize,
    node_steps: Vec<Step>,
    signal_steps: Vec<Step>,
    signals_in_groups: Vec<usize>,
    covariates: Vec<Coding>,
    unassigned: Option<Unassigned>,
}
converts!(
    Fitted { nodes, signals, missing_cells, signals_in_groups },
    node_steps by convert,
    signal_steps by convert,
    covariates by convert,
    unassigned by convert_optional
);

#[derive(Serialize, Deserialize)]
struct Step {
    step: StepKind,
    remaining: usize,
}
converts!(Step { remaining }, step by From::from);

stored_enum!(StepKind {
    Input,
    Subset,
    ExcludeSamples,
    MinDepth,
    Incomplete,
    Empty,
    Aggregate,
    ExcludeNodes,
    Uninformative,
    MinPrevalence,
    TopNodes,
    Covariates,
    Constant
});

#[derive(Serialize, Deserialize)]
struct Coding {
    name: String,
    levels: usize,
    reference: Option<String>,
}
converts!(Coding { name, levels, reference });

#[derive(Serialize, Deserialize)]
struct Unassigned {
    by_higher_rank: usize,
    not_summed: usize,
}
converts!(Unassigned { by_higher_rank, not_summed });

#[derive(Serialize, Deserialize)]
struct Decisions {
    values: ValueKind,
    levels: usize,
    flat_level: bool,
    autoregression: bool,
    #[serde(default)]
    gaussian: bool,
    added_terms: Vec<String>,
    subjects: Option<Subjects>,
    groups: Vec<GroupSize>,
}
converts!(Decisions { levels, flat_level, autoregression, gaussian, added_terms }, values by From::from, subjects by convert_optional, groups by convert);

stored_enum!(ValueKind { Amounts, LogAmounts, Proportions, LogRatios, Ratings, YesNo, Spikes, Counts, Measurements });

#[derive(Serialize, Deserialize)]
struct Subjects {
    count: usize,
    within: bool,
}
converts!(Subjects { count, within });

#[derive(Serialize, Deserialize)]
struct GroupSize {
    name: String,
    signals: usize,
    compared: bool,
}
converts!(GroupSize { name, signals, compared });

#[derive(Serialize, Deserialize)]
struct Holdout {
    graph: f64,
    independent: f64,
    cells: usize,
}
converts!(Holdout { graph, independent, cells });

stored_enum!(Family { Poisson, NegativeBinomial, Bernoulli, Binomial, Gaussian, Ordinal });

#[derive(Serialize, Deserialize)]
pub struct Column {
    name: String,
    values: ColumnValues,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum ColumnValues {
    /// The bits of each, since JSON has no NaN and no infinity.
    Numbers(Vec<u64>),
    /// Each entry is its place among the levels.
    Categories { levels: Vec<String>, codes: Vec<Option<usize>> },
}

impl From<&solver::Column> for Column {
    fn from(column: &solver::Column) -> Self {
        let values = match &column.values {
            solver::ColumnValues::Numbers(numbers) => {
                ColumnValues::Numbers(numbers.iter().map(|x| x.to_bits()).collect())
            }
            solver::ColumnValues::Categories(entries) => {
                let mut levels = Vec::new();
                let mut places = HashMap::new();
                let mut code = |entry| {
                    *places.entry(entry).or_insert_with(|| {
                        levels.push(String::clone(entry));
                        levels.len() - 1
                    })
                };
                let codes = entries.iter().map(|entry| entry.as_ref().map(&mut code)).collect();
                ColumnValues::Categories { levels, codes }
            }
        };
        Self { name: column.name.clone(), values }
    }
}

impl From<Column> for solver::Column {
    fn from(Column { name, values }: Column) -> Self {
        match values {
            ColumnValues::Numbers(bits) => Self::numbers(name, bits.into_iter().map(f64::from_bits).collect()),
            ColumnValues::Categories { levels, codes } => {
                Self::categories(name, codes.into_iter().map(|code| levels.get(code?).cloned()).collect())
            }
        }
    }
}
