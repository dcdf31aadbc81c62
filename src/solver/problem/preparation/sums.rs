//! The sums that `aggregate` makes of the nodes, and of all that goes with them.

use std::collections::{HashMap, HashSet};

use super::Rows;
use super::sum_names::{Classifier, Key};
use crate::solver::data::factor_of;
use crate::solver::kernels::Matrix;
use crate::solver::warnings::some_names;
use crate::solver::{Cells, Column, ColumnValues, Exposure, Inputs, Invalid, Labels, Settings, Unassigned, Warning};

pub struct Sums {
    pub names: Vec<String>,
    /// The input's nodes in each sum, in order. The sums are in the order of their first.
    pub members: Vec<Vec<usize>>,
    pub unassigned: Unassigned,
    /// The column that they go by.
    column: String,
    /// The nodes that stay as they are for want of a value.
    without_value: Vec<usize>,
}

impl Sums {
    pub fn new(name: &str, labels: &Labels, settings: &Settings, inputs: &Inputs) -> Result<Self, Invalid> {
        let totals_within = match &inputs.exposure {
            Some(Exposure::TotalWithin(column)) => Some(column.as_str()),
            _ => None,
        };
        let assays: Vec<&str> = settings.assay.as_deref().into_iter().chain(totals_within).collect();
        let classifier = Classifier::new(&inputs.node_attributes, inputs.rank.unwrap_or(name), &assays)?;
        let nodes = 0..labels.nodes.len();
        if !nodes.clone().any(|node| classifier.has_value(node)) {
            let detail = format!("`aggregate` names `{name}`, but no node has a value for it.");
            return Err(Invalid::new("invalid_parameter", detail).about("aggregate"));
        }
        let mut classes: HashMap<Key, Vec<usize>> = HashMap::new();
        let mut without_value = Vec::new();
        for node in nodes {
            match classifier.key(node) {
                Some(key) => classes.entry(key).or_default().push(node),
                None => without_value.push(node),
            }
        }
        let mut classes: Vec<(Key, Vec<usize>)> = classes.into_iter().collect();
        classes.sort_unstable_by_key(|(_, members)| members[0]);
        let own_name = |node: usize| labels.nodes[node].as_str();
        let keys: Vec<&Key> = classes.iter().map(|(key, _)| key).collect();
        let names = classifier.names(&keys, &without_value.iter().map(|&node| own_name(node)).collect());

        // A node that another parameter names stays out of its sum, so that the name still finds it.
        let mut named = named_nodes(settings, &inputs.samples);
        names.iter().for_each(|name| _ = named.remove(name.as_str()));
        let alone = |node: usize| (own_name(node).to_owned(), vec![node]);
        let mut sums: Vec<(String, Vec<usize>)> = without_value.iter().copied().map(alone).collect();
        let mut by_higher_rank = 0;
        for (name, (_, mut members)) in names.into_iter().zip(classes) {
            sums.extend(members.extract_if(.., |node| named.contains(own_name(*node))).map(alone));
            by_higher_rank += members.iter().filter(|&&node| !classifier.has_value(node)).count();
            sums.extend((!members.is_empty()).then_some((name, members)));
        }
        if let [(only, _)] = &sums[..] {
            let detail = format!(
                "Every node has `{only}` as its `{name}`, so `aggregate` leaves one node, and a graph needs two."
            );
            return Err(Invalid::new("too_few_nodes", detail).about("aggregate"));
        }
        sums.sort_unstable_by_key(|(_, members)| members[0]);
        let (names, members) = sums.into_iter().unzip();
        let unassigned = Unassigned { by_higher_rank, not_summed: without_value.len() };
        without_value.retain(|&node| !named.contains(own_name(node)));
        Ok(Self { names, members, unassigned, column: name.to_owned(), without_value })
    }

    /// Brings `inputs` from the nodes to the sums. The table has this many `columns`.
    pub fn merge(&self, inputs: &mut Inputs, labels: &Labels, columns: usize) -> Result<(), Invalid> {
        inputs.node_attributes = inputs.node_attributes.iter().filter_map(|column| self.carry_over(column)).collect();
        if let Some(Exposure::Given(Cells::PerCell(exposure))) = &mut inputs.exposure {
            *exposure = self.shared_exposure(exposure, labels)?;
        }
        if let Some(tries) = &mut inputs.binomial_n {
            let of = |node: usize, column: usize| match &*tries {
                Cells::Constant(tries) => *tries,
                Cells::PerSignal(tries) => tries[column % tries.len()],
                Cells::PerCell(tries) => tries[(node, column)],
            };
            let sum = |sum: usize, column: usize| self.members[sum].iter().map(|&node| of(node, column)).sum();
            *tries = Cells::PerCell(Matrix::from_fn(self.members.len(), columns, sum));
        }
        if let Some(graph) = &mut inputs.initial_graph {
            let to = |node: usize, sum: usize| self.members[sum].iter().map(|&other| graph[(node, other)]).sum::<f64>();
            let between = |a: usize, b: usize| self.members[a].iter().map(|&node| to(node, b)).sum();
            let count = self.members.len();
            *graph = Matrix::from_fn(count, count, |a, b| if a == b { 0.0 } else { between(a, b) });
        }
        Ok(())
    }

    /// A sum has the value that all its members share. `None` if no sum has one.
    fn carry_over(&self, column: &Column) -> Option<Column> {
        fn shared<T: PartialEq + Clone>(values: &[T], sums: &[Vec<usize>], missing: &T) -> Vec<T> {
            let of = |members: &Vec<usize>| {
                let first = &values[members[0]];
                if members.iter().all(|&node| values[node] == *first) { first.clone() } else { missing.clone() }
            };
            sums.iter().map(of).collect()
        }
        let carried = match &column.values {
            ColumnValues::Numbers(values) => Column::numbers(&column.name, shared(values, &self.members, &f64::NAN)),
            ColumnValues::Categories(values) => Column::categories(&column.name, shared(values, &self.members, &None)),
        };
        (0..self.members.len()).any(|sum| !carried.is_missing(sum)).then_some(carried)
    }

    /// Counts add up only over one exposure.
    fn shared_exposure(&self, exposure: &Matrix, labels: &Labels) -> Result<Matrix, Invalid> {
        let mut shared = Matrix::from_element(self.members.len(), exposure.ncols(), f64::NAN);
        for (sum, members) in self.members.iter().enumerate() {
            for column in 0..exposure.ncols() {
                let mut known =
                    members.iter().map(|&node| (node, exposure[(node, column)])).filter(|(_, x)| !x.is_nan());
                let Some((first, size)) = known.next() else { continue };
                if let Some((other, differing)) = known.find(|&(_, x)| x != size) {
                    let detail = format!(
                        "`aggregate` would sum `{}` and `{}` as `{}`, but in one sample their `exposure` is {size} and \
                         {differing}. Sum only nodes that were counted together, or use `exposure=total` or `total:COLUMN`.",
                        labels.nodes[first], labels.nodes[other], self.names[sum]
                    );
                    return Err(Invalid::new("invalid_exposure", detail).about("aggregate"));
                }
                shared[(sum, column)] = size;
            }
        }
        Ok(shared)
    }

    /// `kept` says of each column of the input whether it takes part.
    pub fn warnings(&self, table: &impl Rows, labels: &Labels, kept: &[bool]) -> Vec<Warning> {
        let (mut incomplete, mut negative) = (Vec::new(), Vec::new());
        for &node in self.members.iter().filter(|members| members.len() > 1).flatten() {
            let (mut has_missing, mut has_negative) = (false, false);
            table.for_each_of(node, |column, x| {
                has_missing |= kept[column] && x.is_nan();
                has_negative |= kept[column] && x < 0.0;
            });
            incomplete.extend(has_missing.then_some(node));
            negative.extend(has_negative.then_some(node));
        }
        let column = &self.column;
        let findings = [
            (
                "nodes_not_summed",
                &self.without_value,
                format!("These nodes have no `{column}`, so `aggregate` leaves each as it is"),
                "Give them one, or leave them out with `exclude_nodes`.",
            ),
            (
                "missing_in_sums",
                &incomplete,
                "A sum is missing wherever one of its nodes is, and these nodes have missing cells".to_owned(),
                "To sum without a node, name it in `exclude_nodes`.",
            ),
            (
                "negative_in_sums",
                &negative,
                "`aggregate` adds the values as they are, and these nodes have negative ones".to_owned(),
                "If those are logarithms or log-ratios, their sum is not that of the amounts: give the raw counts.",
            ),
        ];
        let found = findings.into_iter().filter(|(_, nodes, ..)| !nodes.is_empty());
        found
            .map(|(code, nodes, seen, advice)| {
                Warning::new(code, format!("{seen}: {}. {advice}", some_names(&labels.nodes, nodes)))
            })
            .collect()
    }
}

/// The names in `exclude_nodes`, and those in `covariates` and `subject` that are no sample column.
fn named_nodes<'a>(settings: &'a Settings, samples: &[Column]) -> HashSet<&'a str> {
    let of_design = settings.covariates.iter().flatten().chain(&settings.subject);
    let of_design = of_design.flat_map(|name| [Some(name.as_str()), factor_of(name)]).flatten();
    let columns: HashSet<&str> = samples.iter().map(|column| column.name.as_str()).collect();
    let excluded = settings.exclude_nodes.iter().flatten().map(String::as_str);
    excluded.chain(of_design.filter(|name| !columns.contains(name))).collect()
}
