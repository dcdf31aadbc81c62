//! What `glen-signed` decided about a study, on the user's behalf.

use serde::{Deserialize, Serialize};

/// What `glen-signed` took the table for, and what it did about the study's design.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "service", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Decisions {
    /// What the values were taken for.
    pub values: ValueKind,
    /// The levels, such as sequencing depth, that came out of each sample: 0, 1, or one for each assay.
    pub levels: usize,
    /// True if a level was flat, so that only contrasts between its nodes counted. False if its variance was learned.
    pub flat_level: bool,
    /// True if the latent values were an autoregression. Any other fit with `time` reduces the evidence by Bartlett's factor.
    pub autoregression: bool,
    /// True if the values or their scores were Gaussian, so that their covariances gave the likelihood. False if it took expectation propagation.
    #[serde(default)]
    #[cfg_attr(feature = "service", schema(required))]
    pub gaussian: bool,
    /// What joined the covariates, in any group: `curve(day)`, `factor(plot)` or `diet:sex`.
    pub added_terms: Vec<String>,
    /// With `subject`, how a subject's samples were counted.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub subjects: Option<Subjects>,
    /// With `group`, one entry for each graph.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "service", schema(required = false))]
    pub groups: Vec<GroupSize>,
}

/// What a table's values are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "service", derive(utoipa::ToSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ValueKind {
    /// Reads or concentrations, which depth or dilution scales together.
    Amounts,
    /// Logarithms of counts.
    LogAmounts,
    /// Shares of each sample's total, or rarefied counts.
    Proportions,
    /// Logarithms of amounts, less something that the sample's nodes share.
    LogRatios,
    /// Answers on a scale.
    Ratings,
    /// Two answers, or presence and absence.
    YesNo,
    /// Events in bins of time.
    Spikes,
    /// Counts that show no depth.
    Counts,
    /// Anything else.
    Measurements,
}

impl ValueKind {
    pub(crate) fn has_depth(self) -> bool {
        matches!(self, Self::Amounts | Self::LogAmounts | Self::Proportions | Self::LogRatios)
    }

    /// For a sentence: "The values were taken for …".
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::Amounts => "amounts",
            Self::LogAmounts => "logarithms of amounts",
            Self::Proportions => "proportions",
            Self::LogRatios => "log-ratios",
            Self::Ratings => "ratings",
            Self::YesNo => "yes/no answers",
            Self::Spikes => "spike counts",
            Self::Counts => "counts with no depth",
            Self::Measurements => "measurements",
        }
    }
}

/// The samples that are not independent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "service", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Subjects {
    /// The number of subjects.
    pub count: usize,
    /// True if each subject's mean came out, so that edges are within subjects. False if the samples were fitted as
    /// they are, with each pair's evidence reduced for their likeness.
    pub within: bool,
}

/// One group of samples.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "service", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct GroupSize {
    /// Its value of the `group` column.
    pub name: String,
    /// The number of its samples that were fitted.
    pub signals: usize,
    /// True if it shares evidence with the other such groups, and can differ from them. False if it was fitted alone.
    pub compared: bool,
}
