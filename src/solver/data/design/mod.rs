//! A study's design: the covariates, groups and subjects that the sample columns give.

mod basis;
mod covariates;
mod groups;
mod memory;
mod partition;
mod subjects;
mod terms;

pub use basis::{CovariateBasis, TermWeights};
pub use covariates::{Covariates, TIME_IN_TRIAL, Variable, factor_of, time_in_trial};
pub use groups::{Groups, group_columns};
pub use memory::DesignBudget;
pub use partition::Partition;
pub use subjects::{NEAR_COPIES, SubjectSource};

use self::terms::Terms;
use super::Observations;
use super::column::Column;
use crate::solver::warnings::some_names;
use crate::solver::{Invalid, Labels, Settings, Warning, first_few_with};

#[derive(Debug)]
pub struct Design {
    pub covariates: Option<Covariates>,
    /// The nodes that serve as covariates or the subject, and so are not in the graph.
    pub covariate_nodes: Vec<usize>,
    pub groups: Option<Groups>,
    pub subjects: Option<SubjectSource>,
    /// The columns of the table that are gaps, or lack a covariate, a group or a subject.
    pub left_out: Vec<usize>,
    /// The columns of the table behind each graph. With `time` they are whole trials, left-out signals included.
    pub graphs: Vec<Vec<usize>>,
    /// The signals are series in time: one for each subject, or else for each trial.
    pub is_series: bool,
    /// The series are the trials, so that all have one length.
    pub time: bool,
    pub zero_inflated: bool,
    /// The number of the covariates' terms in each graph.
    terms_in_graphs: Vec<usize>,
}

impl Design {
    /// `gaps` are the columns that the user left out, in order.
    pub fn new(
        samples: &mut Vec<Column>,
        settings: &Settings,
        (data, gaps): (&Observations, &[usize]),
        budget: DesignBudget,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Invalid> {
        let labels = data.labels();
        let columns = labels.signals.len() * labels.trial_count();
        let is_series = settings.time == Some(true);
        let time = is_series && settings.subject.is_none();
        let names = settings.covariates.as_deref().unwrap_or_default();
        covariates::check_names(names, columns)?;
        let budget = budget.for_covariates(names, columns)?;
        let (from_table, nodes): (Vec<Column>, Vec<_>) =
            covariates::from_table(samples, names.iter().chain(&settings.subject), data).into_iter().unzip();
        samples.extend(from_table);
        let terms = covariates::terms(samples, names)?;
        let subject = settings.subject.as_ref().map(|name| SubjectSource::column(samples, name)).transpose()?;
        let grouping = settings.group.as_ref().map(|name| group_columns(samples, name)).transpose()?;
        let others: Vec<&Column> =
            terms.iter().map(|term| term.column).chain(grouping.iter().flatten().copied()).collect();
        let used: Vec<&Column> = others.iter().copied().chain(subject.flatten()).collect();
        let (kept, left_out) = complete_signals(&used, labels, gaps, warnings)?;

        let subjects = subject.map(|column| SubjectSource::new(column, &kept, &others)).transpose()?;
        let groups = grouping.as_ref().map(|columns| Groups::new(columns, &kept, labels, time)).transpose()?;
        let fitted = |j: &usize| time || left_out.binary_search(j).is_err();
        let graphs: Vec<Vec<usize>> = match &groups {
            Some(groups) => groups.columns(labels, time),
            None => {
                let length = if settings.per_trial == Some(true) { labels.signals.len() } else { columns };
                (0..columns).step_by(length).map(|start| (start..start + length).filter(fitted).collect()).collect()
            }
        };
        let covariates = (!terms.is_empty()).then(|| Covariates::new(&terms, &kept, groups.as_ref())).transpose()?;
        warnings.extend(covariates::numbers_as_categories(&terms, &kept));
        let zero_inflated = settings.zero_inflated == Some(true);
        let mut design = Self {
            terms_in_graphs: vec![0; graphs.len()],
            covariates,
            covariate_nodes: nodes.into_iter().flatten().collect(),
            groups,
            subjects,
            left_out,
            graphs,
            is_series,
            time,
            zero_inflated,
        };
        design.check_covariates_in_each_graph(labels, budget, warnings)?;
        Ok(design)
    }

    pub fn variables(&self) -> &[Variable] {
        self.covariates.as_ref().map_or(&[], |covariates| &covariates.variables)
    }

    /// The signals of a graph that are not left out.
    pub fn signals_in(&self, graph: usize) -> usize {
        self.graphs[graph].iter().filter(|j| self.left_out.binary_search(j).is_err()).count()
    }

    /// Whether `time` would be accepted: each trial lies within one group.
    pub fn could_take_time(&self, labels: &Labels) -> bool {
        self.subjects.is_some()
            || self.groups.as_ref().is_none_or(|groups| groups::mixed_trial(&groups.of_signal, labels).is_none())
    }

    /// " in group `a`" or " in trial `3`", for messages. Empty where there is one graph.
    pub fn place(&self, graph: usize, labels: &Labels) -> String {
        match (&self.groups, &labels.trials) {
            (Some(groups), _) => format!(" in group `{}`", groups.names[graph]),
            (None, Some(trials)) if self.graphs.len() > 1 => format!(" in trial `{}`", trials[graph]),
            _ => String::new(),
        }
    }

    fn check_covariates_in_each_graph(
        &mut self,
        labels: &Labels,
        budget: DesignBudget,
        warnings: &mut Vec<Warning>,
    ) -> Result<(), Invalid> {
        let Some(covariates) = &self.covariates else { return Ok(()) };
        let mut aliased = Vec::new();
        for (graph, columns) in self.graphs.iter().enumerate() {
            if self.signals_in(graph) == 0 {
                continue;
            }
            let place = self.place(graph, labels);
            let left = budget.for_terms(covariates, columns.len())?;
            let terms = Terms::new(covariates, columns);
            left.for_directions(terms.count())?;
            self.terms_in_graphs[graph] = terms.count();
            let basis = CovariateBasis::of_terms(terms, covariates.names.len(), 1, Partition::default());
            covariates::check_count(basis.rank(), self.signals_in(graph), &place)?;
            if !basis.aliased.is_empty() {
                aliased.push(some_names(&covariates.names, &basis.aliased) + &place);
            }
        }
        if !aliased.is_empty() {
            let message = format!(
                "These covariates are constant or cannot be told from the others, so their coefficients are null: {}. \
                 The graph is still adjusted for them.",
                first_few_with("; ", aliased, 5)
            );
            warnings.push(Warning::new("aliased_covariates", message));
        }
        Ok(())
    }
}

/// The columns of the table that are no gap and have a value in each of the `used` sample columns, and the rest.
fn complete_signals(
    used: &[&Column],
    labels: &Labels,
    gaps: &[usize],
    warnings: &mut Vec<Warning>,
) -> Result<(Vec<usize>, Vec<usize>), Invalid> {
    let columns = labels.signals.len() * labels.trial_count();
    let is_chosen = |j: &usize| gaps.binary_search(j).is_err();
    let (kept, left_out): (Vec<usize>, Vec<usize>) =
        (0..columns).partition(|&j| is_chosen(&j) && used.iter().all(|column| !column.is_missing(j)));
    let incomplete: Vec<usize> = left_out.iter().copied().filter(is_chosen).collect();
    if incomplete.is_empty() {
        return Ok((kept, left_out));
    }
    let lacking = used.iter().filter(|column| incomplete.iter().any(|&j| column.is_missing(j)));
    let lacking: Vec<String> = lacking.map(|column| format!("`{}`", column.name)).collect();
    let lack = format!(
        "{} of the {} samples have no value for {}",
        incomplete.len(),
        columns - gaps.len(),
        lacking.join(" or ")
    );
    if kept.len() < 2 {
        return Err(Invalid::new("too_few_signals", format!("{lack}, which leaves nothing to fit.")).about("samples"));
    }
    let names: Vec<String> = (0..columns).map(|j| labels.signal(j)).collect();
    let message = format!(
        "{lack}, and are left out of the fit: {}. The results keep their places.",
        some_names(&names, &incomplete)
    );
    warnings.push(Warning::new("signals_left_out", message));
    Ok((kept, left_out))
}
