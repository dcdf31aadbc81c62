//! Data and settings that have been checked against each other.

mod assays;
mod assemble;
mod data_scale;
mod findings;
mod fitted;
mod holdout;
mod memory;
mod node_filter;
mod plan;
mod preparation;
mod run;

use self::holdout::{Hidden, HoldoutPlan};
pub(crate) use self::node_filter::{Entries, NodeSelection};
use self::node_filter::{NodeIndex, kept_nodes};
use self::plan::{AllowedEdges, Plan};
pub(crate) use self::preparation::{Preparation, Prepared, Rows};
use super::data::{Design, DesignBudget, Observations, Reading};
use super::family::{self, FamilyKernels};
use super::kernels::Matrix;
use super::method::config::{DataFacts, MethodConfig, configure};
use super::method::signed;
use super::settings::{choose_scale, ranks_keep_values, validate};
use super::warnings::transposed::maybe_transposed;
use super::{
    Column, Exposure, Family, Fitted, Inputs, Invalid, Labels, Method, Settings, StepKind, Table, Transform, Warning,
    warnings,
};

/// A fit that is ready to run.
///
/// ```
/// use glen::solver::{Inputs, Labels, Problem, Settings, Table};
/// use glen::synthetic::{GraphModel, Simulation};
///
/// let counts = Simulation::new(GraphModel::SmallWorld, 10, 500).run(1)?.observations;
/// let table = Table::new(counts, Labels::numbered(10, 500))?;
/// let fit = Problem::new(table, &Settings::default(), Inputs::default())?.solve(&())?;
/// assert!(fit.summary.converged);
/// assert!(fit.graphs[0].laplacian().row_sum().amax() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Problem {
    data: Observations,
    family: Box<dyn FamilyKernels>,
    initial_graph: Option<Matrix>,
    preparation: Preparation,
    plan: Plan,
    fitted: Fitted,
    config: MethodConfig,
    design: Design,
    /// What `glen-signed` takes the values for.
    reading: Option<Reading>,
    holdout: Option<HoldoutPlan>,
    /// The sample columns that the model does not have.
    unused_columns: Vec<Column>,
    node_attributes: Vec<Column>,
    settings: Settings,
    /// Whether the values are ratings, codes or in different units, which the model takes for something else.
    mixed_scales: bool,
    warnings: Vec<Warning>,
}

impl std::fmt::Debug for Problem {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Problem").field("settings", &self.settings).finish_non_exhaustive()
    }
}

impl Problem {
    /// Checks everything that can be checked without fitting, and fills in the defaults.
    ///
    /// # Errors
    /// If a setting is out of range or would be ignored, or the values do not fit the family, or too little is left to fit.
    pub fn new(mut table: Table, given: &Settings, mut inputs: Inputs) -> Result<Self, Invalid> {
        let preparation = Preparation::new(table.values(), table.labels(), given, &mut inputs)?;
        if !preparation.is_idle() {
            let prepared = Prepared::new(table.values(), table.labels(), &preparation);
            table = prepared.table(&(0..prepared.shape().0).collect::<Vec<_>>())?;
        }
        Self::within(table, given, inputs, preparation, u64::MAX)
    }

    /// The same for a table and inputs that have been through `preparation`. It refuses a design that would take more than `spare_bytes` to check.
    pub(crate) fn within(
        table: Table,
        given: &Settings,
        mut inputs: Inputs,
        mut preparation: Preparation,
        spare_bytes: u64,
    ) -> Result<Self, Invalid> {
        let given = &Settings { group: given.group.clone().filter(|name| !name.is_empty()), ..given.clone() };
        let mut settings = given.clone();
        let stats = table.stats().clone();
        let method = *settings.method.get_or_insert(Method::GlenEp);
        let signed = method == Method::GlenSigned;
        let family = choose_scale(&mut settings, method, &inputs, &table);
        let transform = settings.transform.unwrap_or(Transform::None);
        let per_trial = *settings.per_trial.get_or_insert(false);
        settings.min_prevalence.get_or_insert(0.0);
        validate(given, &inputs, method, (family, transform), &table)?;
        let keeps_values = ranks_keep_values(given, method, (family, transform), &table);
        // Its scores are Gaussian.
        let family = if family == Family::Ordinal { Family::Gaussian } else { family };

        let inferred = given.family.is_none() && transform == Transform::None;
        let doubt = if inferred { warnings::values::inferred_family } else { warnings::values::odd_cells };
        let mut warnings = Vec::from_iter(maybe_transposed(&table));
        warnings.extend(doubt(&table));
        warnings.append(&mut preparation.warnings);
        let mut used_columns = Vec::from_iter(settings.subject.clone());
        if let Some(Exposure::SampleColumn(name)) = &inputs.exposure {
            used_columns.push(name.clone());
        }
        let mut data = Observations::new(table, family, &mut inputs)?;
        check_signals(data.labels(), per_trial)?;
        let budget = DesignBudget::new(spare_bytes);
        let design = Design::new(&mut inputs.samples, &settings, (&data, preparation.gaps()), budget, &mut warnings)?;
        used_columns.extend(design.groups.iter().flat_map(|groups| groups.columns.clone()));
        used_columns.extend(design.variables().iter().map(|variable| variable.name.clone()));
        inputs.samples.retain(|column| !used_columns.contains(&column.name));
        if design.time {
            data.erase(&design.left_out);
        }

        let index = NodeIndex::new(&data.labels().nodes);
        let allowed = AllowedEdges::new(&settings, &index, !signed)?;
        let mut nodes = kept_nodes(&data, &settings, &index, &mut preparation.node_steps, &mut warnings)?;
        nodes.retain(|node| !design.covariate_nodes.contains(node));
        preparation.node_steps.record_loss(StepKind::Covariates, nodes.len());
        if nodes.len() < 2 {
            let detail = "Fewer than two nodes are left, beside those that `covariates` or `subject` names.";
            return Err(Invalid::new("too_few_nodes", detail).about("covariates"));
        }
        let reading = signed.then(|| assays::read(&data, &settings, &inputs, &nodes)).transpose()?;
        if signed {
            warnings.extend(warnings::derived::check(&data, &nodes, &design, &mut inputs.samples));
        }
        let about_scales = match transform {
            Transform::None => warnings::values::mixed_scales(&stats, &nodes, data.labels(), family, !signed),
            _ => None,
        };
        let mixed_scales = about_scales.is_some();
        warnings.extend(about_scales);
        match (&reading, transform) {
            // The scores depend on the design, and are made in the fit.
            (Some(reading), Transform::Rank) => {
                if settings.common_level.unwrap_or(reading.has_level()) && !keeps_values {
                    data.decode(reading);
                }
            }
            // The level does what `clr` would, and leaves the covariance its full rank.
            (Some(_), Transform::Clr) => data.transform(Transform::Log, &nodes, &design.graphs)?,
            _ => data.transform(transform, &nodes, &design.graphs)?,
        }
        let plan = Plan::new(&data, &design, nodes, allowed, &mut warnings)?;
        let signals = plan.subproblems.iter().map(|subproblem| design.signals_in(subproblem.graph)).min().unwrap_or(0);
        check_factors(&settings, plan.nodes.len(), signals)?;
        warnings.extend(if signed {
            warnings::fit::little_power(signals)
        } else {
            warnings::fit::too_few_signals(plan.nodes.len(), signals, &settings)
        });

        let variance = || data_scale::variance(&data, &plan.nodes, family);
        let has_exposure = data.has_exposure();
        let is_family_given = given.family.is_some() || has_exposure || design.zero_inflated;
        let facts =
            reading.as_ref().map(|reading| signed::Facts { reading, has_exposure, is_family_given, keeps_values });
        let config = configure(&mut settings, method, family, DataFacts { variance: &variance, signed: facts });
        let default_noise = || match transform {
            _ if !signed => data_scale::noise_variance(&data, &plan.nodes),
            Transform::Rank | Transform::Standardize => data_scale::SMALL_NOISE,
            Transform::None | Transform::Log | Transform::Clr => data_scale::small_noise_variance(&data, &plan.nodes),
        };
        let parameter = match family {
            // A baseline only transforms the data.
            _ if matches!(config, MethodConfig::Baseline { .. }) => 1.0,
            Family::NegativeBinomial => *settings.dispersion.get_or_insert(10.0),
            Family::Gaussian | Family::Ordinal => *settings.noise_variance.get_or_insert_with(default_noise),
            Family::Poisson | Family::Bernoulli | Family::Binomial => 1.0,
        };
        let hidden = settings.holdout.zip(settings.seed).map(|(share, seed)| Hidden { share, seed });
        Ok(Self {
            holdout: hidden.map(|hidden| HoldoutPlan::new(hidden, &data, &plan)).transpose()?,
            fitted: fitted::count(&data, &design, &plan, &preparation),
            preparation,
            data,
            family: family::kernels(family, parameter),
            design,
            reading,
            initial_graph: inputs.initial_graph,
            plan,
            config,
            unused_columns: inputs.samples,
            node_attributes: inputs.node_attributes,
            settings,
            mixed_scales,
            warnings,
        })
    }

    /// Every setting that the fit will use, defaults included. Given to [`Problem::new`] again, they give the same fit.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// What can be said before the fit.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    pub(crate) fn fitted(&self) -> &Fitted {
        &self.fitted
    }

    pub(crate) fn into_preparation(self) -> Preparation {
        self.preparation
    }

    pub(crate) fn graph_count(&self) -> usize {
        self.design.graphs.len()
    }

    /// Whether the fit predicts the cells in their own units.
    fn has_denoised(&self) -> bool {
        matches!(self.settings.transform, None | Some(Transform::None))
            || matches!(self.config, MethodConfig::Signed(params) if params.keeps_values)
    }
}

fn check_signals(labels: &Labels, per_trial: bool) -> Result<(), Invalid> {
    if labels.signals.len() * if per_trial { 1 } else { labels.trial_count() } > 1 {
        return Ok(());
    }
    let detail = "A graph is learned from how nodes vary over samples, and there is only one sample. \
                  If the nodes lie along the other axis, or the separator was misread, change the read options.";
    Err(Invalid::new("too_few_signals", detail))
}

/// Hidden factors must leave something for the edges to explain.
fn check_factors(settings: &Settings, nodes: usize, signals: usize) -> Result<(), Invalid> {
    let most = (nodes.min(signals).saturating_sub(1)) / 2;
    let Some(factors) = settings.hidden_factors.filter(|&factors| factors > most) else { return Ok(()) };
    let detail =
        format!("`hidden_factors` is {factors}, but {nodes} nodes x {signals} samples can bear at most {most}.");
    Err(Invalid::new("invalid_parameter", detail).about("hidden_factors"))
}
