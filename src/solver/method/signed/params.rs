//! The settings of `glen-signed`, and the defaults that follow the data.

use super::model::Level;
use super::posterior::DrawLimit;
use super::study::Recorded;
use super::tuning::DEFAULT_PASSES;
use crate::solver::data::Reading;
use crate::solver::method::Structure;
use crate::solver::{Family, Settings, Transform, ValueKind};

#[derive(Clone, Copy, Debug)]
pub struct Params {
    pub passes: usize,
    pub seed: u64,
    pub fdr: f64,
    pub level: Level,
    /// Whether every level is flat, whatever the data show of it.
    pub is_level_flat: bool,
    pub hidden_factors: usize,
    pub structure: Structure,
    /// Whether only its predictions are wanted, and not its edges.
    pub is_prediction: bool,
    /// Set where ranks are fitted, as latent scores.
    pub scores: Option<Recorded>,
    /// Whether those are turned back to the cells' values.
    pub keeps_values: bool,
    pub extend_design: bool,
    /// Whether any node could as well have been scored the other way round.
    pub has_arbitrary_signs: bool,
    pub is_per_trial: bool,
}

/// What the defaults follow.
#[derive(Clone, Copy)]
pub struct Facts<'a> {
    pub reading: &'a Reading,
    pub has_exposure: bool,
    /// Whether the user chose the family, or an exposure, which implies one.
    pub is_family_given: bool,
    pub keeps_values: bool,
}

impl Params {
    /// Fills in the defaults.
    pub fn new(settings: &mut Settings, family: Family, facts: Facts) -> Self {
        let Facts { reading, has_exposure, is_family_given, keeps_values } = facts;
        let transform = settings.transform.unwrap_or(Transform::None);
        let is_counts = matches!(family, Family::Poisson | Family::NegativeBinomial);
        let by_default = match transform {
            Transform::None if is_counts => is_family_given || reading.has_level(),
            Transform::None => settings.assay.is_some() || (family == Family::Gaussian && reading.is_flat()),
            Transform::Clr => true,
            Transform::Log | Transform::Rank | Transform::Standardize => reading.has_level(),
        };
        let on_a_link = family != Family::Gaussian || matches!(transform, Transform::Log | Transform::Clr);
        let is_centred = transform == Transform::None && reading.is_centred();
        let level = match *settings.common_level.get_or_insert(by_default) {
            false => Level::None,
            true if on_a_link || is_centred => Level::Equal,
            true => Level::Regressed,
        };
        let recorded = match reading.kind {
            _ if settings.family == Some(Family::Ordinal) => Recorded::None,
            ValueKind::Spikes => Recorded::All,
            _ if level == Level::None => Recorded::YesNo,
            _ => Recorded::None,
        };
        let has_depth = reading.has_level() || (has_exposure && reading.kind != ValueKind::Spikes);
        Self {
            passes: *settings.max_iterations.get_or_insert(DEFAULT_PASSES),
            seed: *settings.seed.get_or_insert(0),
            fdr: *settings.fdr.get_or_insert(0.1),
            level,
            is_level_flat: (is_counts && has_depth) || transform == Transform::Clr,
            hidden_factors: *settings.hidden_factors.get_or_insert(0),
            structure: Structure::Graph,
            is_prediction: false,
            scores: (transform == Transform::Rank).then_some(recorded),
            keeps_values,
            extend_design: *settings.extend_design.get_or_insert(true),
            has_arbitrary_signs: reading.kind == ValueKind::Ratings && level == Level::None,
            is_per_trial: settings.per_trial == Some(true),
        }
    }

    /// Trials are fitted one by one, and there may be any number of them.
    pub fn draw_limit(self, nodes: usize, groups: usize) -> DrawLimit {
        DrawLimit::new(nodes, if self.is_per_trial { usize::MAX } else { groups })
    }
}
