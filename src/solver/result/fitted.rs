//! What of the input was fitted, and what became of the rest.

use serde::{Deserialize, Serialize};

/// What of the input was fitted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "service", derive(utoipa::ToSchema))]
pub(crate) struct Fitted {
    /// The nodes that took part in any graph.
    pub nodes: usize,
    /// The signals that took part, over all trials.
    pub signals: usize,
    /// The cells of those nodes and signals that were missing.
    pub missing_cells: usize,
    /// The input's nodes, and then each step that changed their number.
    pub node_steps: Vec<Step>,
    /// The same for its signals, over all trials.
    pub signal_steps: Vec<Step>,
    /// With `group`, the signals that took part in each group's graph.
    pub signals_in_groups: Vec<usize>,
    /// How each covariate was coded.
    pub covariates: Vec<Coding>,
    /// With `aggregate`, what became of the nodes that had no value for it.
    pub unassigned: Option<Unassigned>,
}

/// One step from the input to what was fitted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "service", derive(utoipa::ToSchema))]
pub(crate) struct Step {
    /// What was done.
    pub step: StepKind,
    /// The nodes or signals that were left after it.
    pub remaining: usize,
}

/// Most are named for their parameter. `incomplete` signals lack a covariate, a group or a subject, and `empty` ones have
/// no value for any fitted node. `uninformative` nodes are all missing, all zero or constant, `covariates` are nodes that
/// serve as those or as the subject, and `constant` nodes vary within no graph's signals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "service", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
pub(crate) enum StepKind {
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
    Constant,
}

/// How a covariate entered the model.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "service", derive(utoipa::ToSchema))]
pub(crate) struct Coding {
    /// The column or the node.
    pub name: String,
    /// The number of its distinct values among the signals that were fitted.
    pub levels: usize,
    /// For a category, the level that the others are compared with. Null for a number, which has a linear effect.
    pub reference: Option<String>,
}

/// The nodes with no value for `aggregate`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "service", derive(utoipa::ToSchema))]
pub(crate) struct Unassigned {
    /// Those that were summed by the nearest higher rank that they had, or as having none.
    pub by_higher_rank: usize,
    /// Those that stayed as they were.
    pub not_summed: usize,
}

/// The steps so far along one axis. The first is the input.
#[derive(Clone, Debug)]
pub(crate) struct Steps(Vec<Step>);

impl Steps {
    pub fn new(input: usize) -> Self {
        Self(vec![Step { step: StepKind::Input, remaining: input }])
    }

    pub fn remaining(&self) -> usize {
        self.0.last().map_or(0, |last| last.remaining)
    }

    /// A step that goes on from one of its own kind takes that one's place.
    pub fn record(&mut self, step: StepKind, remaining: usize) {
        self.0.pop_if(|last| last.step == step);
        self.0.push(Step { step, remaining });
    }

    /// Records a step only if it left something out.
    pub fn record_loss(&mut self, step: StepKind, remaining: usize) {
        if remaining < self.remaining() {
            self.record(step, remaining);
        }
    }

    pub fn into_vec(self) -> Vec<Step> {
        self.0
    }
}
