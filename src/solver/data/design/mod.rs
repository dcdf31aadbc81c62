//! A study's design: the covariates, groups and subjects that the sample columns give.

mod basis;
mod covariates;
mod groups;
mod memory;
mod partition;
mod subjects;
mod terms;

pub use basis::{CovariateBasis, Expansion};
pub use covariates::{Covariates, TIME_IN_TRIAL, Variable, factor_of};
pub use groups::Groups;
pub use memory::Allowance;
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
    /// The columns of the table that lack a covariate, a group or a subject.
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
    pub fn new(
        samples: &mut Vec<Column>,
        settings: &Settings,
        data: &Observations,
        allowance: Allowance,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Invalid> {
        let labels = data.labels();
        let columns = labels.signals.len() * labels.trial_count();
        let is_series = settings.time == Some(true);
        let time = is_series && settings.subject.is_none();
        let names = settings.covariates.as_deref().unwrap_or_default();
        covariates::check_names(names, columns)?;
        let allowance = allowance.for_covariates(names, columns)?;
        let (from_table, nodes): (Vec<Column>, Vec<_>) =
            covariates::from_table(samples, names.iter().chain(&settings.subject), data).into_iter().unzip();
        samples.extend(from_table);
        let terms = covariates::terms(samples, names)?;
        let subject = settings.subject.as_ref().map(|name| SubjectSource::column(samples, name)).transpose()?;
        let group = settings.group.as_ref().map(|name| Column::of_samples(samples, "group", name)).transpose()?;
        let others: Vec<&Column> = terms.iter().map(|term| term.column).chain(group).collect();
        let used: Vec<&Column> = others.iter().copied().chain(subject.flatten()).collect();
        let (kept, left_out): (Vec<usize>, Vec<usize>) =
            (0..columns).partition(|&j| used.iter().all(|column| !column.is_missing(j)));
        if !left_out.is_empty() {
            let incomplete: Vec<String> = used
                .iter()
                .filter(|column| left_out.iter().any(|&j| column.is_missing(j)))
                .map(|column| format!("`{}`", column.name))
                .collect();
            let lack = format!("have no value for {}", incomplete.join(" or "));
            if kept.len() < 2 {
                let detail =
                    format!("{} of the {columns} signals {lack}, which leaves nothing to fit.", left_out.len());
                return Err(Invalid::new("too_few_signals", detail).about("samples"));
            }
            let names: Vec<String> = (0..columns).map(|j| labels.signal(j)).collect();
            let message = format!(
                "{} of the {columns} signals {lack}, and are left out of the fit: {}. The results keep their places.",
                left_out.len(),
                some_names(&names, &left_out)
            );
            warnings.push(Warning::new("signals_left_out", message));
        }

        let subjects = subject.map(|column| SubjectSource::new(column, &kept, &others)).transpose()?;
        let groups = group.map(|column| Groups::new(column, &kept, labels, time)).transpose()?;
        let fitted = |j: &usize| time || left_out.binary_search(j).is_err();
        let graphs: Vec<Vec<usize>> = match &groups {
            Some(groups) => groups.columns(labels, time),
            None => {
                let length = if settings.per_trial == Some(true) { labels.signals.len() } else { columns };
                (0..columns).step_by(length).map(|start| (start..start + length).filter(fitted).collect()).collect()
            }
        };
        let covariates = (!terms.is_empty()).then(|| Covariates::new(&terms, &kept, groups.as_ref())).transpose()?;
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
        design.check_covariates_in_each_graph(labels, allowance, warnings)?;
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
        allowance: Allowance,
        warnings: &mut Vec<Warning>,
    ) -> Result<(), Invalid> {
        let Some(covariates) = &self.covariates else { return Ok(()) };
        let mut aliased = Vec::new();
        for (graph, columns) in self.graphs.iter().enumerate() {
            if self.signals_in(graph) == 0 {
                continue;
            }
            let place = self.place(graph, labels);
            let left = allowance.for_terms(covariates, columns.len())?;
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
