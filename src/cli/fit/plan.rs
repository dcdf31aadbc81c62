//! What `glen fit` says before the fit starts: how the columns were read, and what remains after each step.

use crate::{
    request::{ColumnFacts, Given, Plain, SideInputs, Study},
    solver::{Column, Fitted, Settings, Step, StepKind, factor_of, group_columns},
};

/// A line for each column that a parameter names.
pub(super) fn columns(study: &Study, settings: &Settings, side_inputs: &SideInputs<String>) -> Vec<String> {
    let covariates = settings.covariates.iter().flatten().flat_map(|name| [Some(name.as_str()), factor_of(name)]);
    let groups = settings.group.iter().flat_map(|name| group_columns(study.sample_columns(), name)).flatten();
    let mut of_samples: Vec<&str> = covariates.flatten().chain(groups.map(|column| column.name.as_str())).collect();
    of_samples
        .extend(settings.subset.iter().flatten().map(|(name, _)| name).chain(&settings.subject).map(String::as_str));
    let mut of_nodes: Vec<&str> = settings.aggregate.iter().chain(&settings.assay).map(String::as_str).collect();
    for (_, given) in side_inputs {
        match given {
            Given::Plain(Plain::SampleColumn(name)) => of_samples.push(name),
            Given::Plain(Plain::TotalWithin(name)) => of_nodes.push(name),
            _ => {}
        }
    }
    let lines = |axis: &str, columns: &[Column], named: &[&str]| -> Vec<String> {
        let used = columns.iter().filter(|column| named.contains(&column.name.as_str()));
        used.map(|column| format!("{axis} column `{}`: {}", column.name, ColumnFacts::from(column))).collect()
    };
    [lines("sample", study.sample_columns(), &of_samples), lines("node", study.node_columns(), &of_nodes)].concat()
}

/// A line for the samples and one for the nodes, unless all are fitted as they came.
pub(super) fn steps(fitted: &Fitted) -> Vec<String> {
    let line = |(axis, steps): (&str, &Vec<Step>)| {
        let steps: Vec<String> = steps.iter().map(|step| format!("{} {}", step.remaining, words(step.step))).collect();
        (steps.len() > 1).then(|| format!("{axis}: {}", steps.join(", ")))
    };
    [("samples", &fitted.signal_steps), ("nodes", &fitted.node_steps)].into_iter().filter_map(line).collect()
}

fn words(step: StepKind) -> &'static str {
    match step {
        StepKind::Input => "in the data",
        StepKind::Subset => "after `subset`",
        StepKind::ExcludeSamples => "after `exclude_samples`",
        StepKind::MinDepth => "after `min_depth`",
        StepKind::Incomplete => "with a value in each column of the design",
        StepKind::Empty => "with any value",
        StepKind::Aggregate => "after `aggregate`",
        StepKind::ExcludeNodes => "after `exclude_nodes`",
        StepKind::Uninformative => "that carry information",
        StepKind::MinPrevalence => "after `min_prevalence`",
        StepKind::TopNodes => "after `top_nodes`",
        StepKind::Covariates => "that are not in the design",
        StepKind::Constant => "that vary within a graph",
    }
}
