//! A node or a sample column that was worked out from nodes: a sum, a mean or a copy. Holding a sum fixed makes its
//! parts exclude each other, and holding a copy fixed takes away all of the original's edges.
//!
//! This runs before any memory is set aside, so sums are sought among a few hundred nodes at most. Among more, it finds
//! copies and the total of all.

use crate::solver::data::{Design, Observations, standardise};
use crate::solver::kernels::dense::gram;
use crate::solver::kernels::order::{median, spaced};
use crate::solver::kernels::simd::{add_scaled, dot};
use crate::solver::kernels::{Matrix, column};
use crate::solver::{Column, ColumnValues, Warning, first_few, first_few_with};

const MOST_NODES: usize = 256;
const MOST_COLUMNS: usize = 32;

/// The signals that are looked at: with few enough nodes, and with more.
const SIGNALS: (usize, usize) = (600, 64);

/// Sums are sought with at least this many more signals than variables.
const SPARE_SIGNALS: usize = 15;

/// The others may determine a variable if they leave under this share of its variance. It allows for rounding.
const UNEXPLAINED: f64 = 0.01;

/// A relation must hold in nine of ten of the signals that test it, and there must be this many.
const LEAST_TESTS: usize = 10;

const MOST_FOUND: usize = 40;

/// A node, a covariate or another sample column.
struct Variable<'a> {
    name: &'a str,
    role: Role,
    /// Over the signals that are looked at, with NaN for a missing one.
    values: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Node,
    Covariate,
    Unused,
}

/// A variable that is a constant plus a multiple of the signed sum of others.
struct Relation {
    derived: usize,
    parts: Vec<(usize, f64)>,
}

/// Also takes derived columns out of `unused`, so that none is advised as a covariate.
pub fn check(data: &Observations, nodes: &[usize], design: &Design, unused: &mut Vec<Column>) -> Option<Warning> {
    let variables = variables(data, nodes, design, unused);
    let mut relations = copies(&variables);
    if nodes.len() <= MOST_NODES {
        relations.extend(sums(&variables, &relations));
    }
    if relations.iter().all(|relation| relation.parts.len() == 1) {
        relations.extend(totals(&variables));
    }
    relations.retain(|relation| relation.parts.iter().all(|&(part, _)| variables[part].role == Role::Node));
    let having =
        |role: Role| relations.iter().filter(|relation| variables[relation.derived].role == role).collect::<Vec<_>>();
    let name = |relation: &&Relation| variables[relation.derived].name.to_owned();
    let describe = |relation: &&Relation| {
        let parts = first_few(relation.parts.iter().map(|&(part, _)| format!("`{}`", variables[part].name)), 3);
        format!(
            "`{}` is {} of {parts}",
            name(relation),
            if relation.parts.len() == 1 { "a copy" } else { "the sum or the mean" }
        )
    };
    let (derived_nodes, covariates) = (having(Role::Node), having(Role::Covariate));
    let mut sentences = Vec::new();
    for (found, kind, remedy) in [
        (&derived_nodes, "nodes", "Leave them out with `exclude_nodes`"),
        (&covariates, "covariates", "Remove them from `covariates`"),
    ] {
        if !found.is_empty() {
            let listed = first_few_with("; ", found.iter().map(describe), 5);
            sentences.push(format!("Some {kind} were worked out from nodes: {listed}. {remedy}."));
        }
    }
    let message = sentences.join(" ")
        + " With a sum held fixed its parts get false negative edges, and beside a copy a node loses its true ones.";
    let warning =
        Warning::new("derived_node", message).suggest_each("exclude_nodes", derived_nodes.iter().take(10).map(name));
    let never_advised: Vec<String> = having(Role::Unused).iter().map(name).collect();
    unused.retain(|column| !never_advised.contains(&column.name));
    (!sentences.is_empty()).then_some(warning)
}

/// Those that vary. The nodes come first.
fn variables<'a>(
    data: &'a Observations,
    nodes: &[usize],
    design: &'a Design,
    unused: &'a [Column],
) -> Vec<Variable<'a>> {
    let signals = spaced(data.values().ncols(), if nodes.len() <= 20 * MOST_NODES { SIGNALS.0 } else { SIGNALS.1 });
    let variable = |name: &'a str, role, value: &dyn Fn(usize) -> f64| Variable {
        name,
        role,
        values: signals.iter().map(|&j| value(j)).collect(),
    };
    let of_nodes = nodes.iter().map(|&i| variable(&data.labels().nodes[i], Role::Node, &|j| data.values()[(i, j)]));
    let covariates =
        design.variables().iter().filter_map(|given| Some((&given.name, Role::Covariate, given.numbers.as_ref()?)));
    let others = unused.iter().filter_map(|column| match &column.values {
        ColumnValues::Numbers(numbers) => Some((&column.name, Role::Unused, numbers)),
        ColumnValues::Categories(_) => None,
    });
    let of_columns =
        covariates.chain(others).take(MOST_COLUMNS).map(|(name, role, numbers)| variable(name, role, &|j| numbers[j]));
    of_nodes.chain(of_columns).filter(|variable| standardised(&variable.values).1.is_normal()).collect()
}

/// With their standard deviation.
fn standardised(values: &[f64]) -> (Vec<f64>, f64) {
    let mut values = values.to_vec();
    let sd = standardise(&mut values);
    (values, sd)
}

/// Copies have the same product with any vector, so sorting by one brings them together.
fn copies(variables: &[Variable]) -> Vec<Relation> {
    let signals = variables.first().map_or(0, |variable| variable.values.len());
    let probe: Vec<f64> = (1..=signals).map(|j| ((j * j) as f64 * 0.618_033_988_75).fract() - 0.5).collect();
    let mut products: Vec<(f64, usize)> =
        variables.iter().map(|variable| dot(&standardised(&variable.values).0, &probe)).zip(0..).collect();
    products.sort_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
    let mut relations = Vec::new();
    for alike in products.chunk_by(|a, b| b.0.abs() - a.0.abs() < 1e-9 * (signals as f64).sqrt()) {
        let Some(&(product, original)) = alike.iter().min_by_key(|(_, place)| place) else { continue };
        let copy = |&(other, derived): &(f64, usize)| Relation {
            derived,
            parts: vec![(original, (product * other).signum())],
        };
        relations.extend(
            alike
                .iter()
                .filter(|&&(_, place)| place != original)
                .map(copy)
                .filter(|relation| relation.holds(variables)),
        );
    }
    relations.sort_by_key(|relation| relation.derived);
    relations
}

/// A variable that is the total of all nodes, or of all the others.
fn totals(variables: &[Variable]) -> Vec<Relation> {
    let nodes = variables.iter().take_while(|variable| variable.role == Role::Node).count();
    let mean = |&i: &usize| variables[i].values.iter().filter(|x| !x.is_nan()).sum::<f64>();
    let largest = (0..nodes).max_by(|a, b| mean(a).total_cmp(&mean(b)));
    let of_all =
        |derived: usize| Relation { derived, parts: (0..nodes).filter(|&i| i != derived).map(|i| (i, 1.0)).collect() };
    let candidates = largest.into_iter().chain(nodes..variables.len()).filter(|_| nodes > 2);
    candidates.map(of_all).filter(|relation| relation.holds(variables)).collect()
}

/// Takes the variables in order, and looks at each one that those before it determine.
fn sums(variables: &[Variable], known: &[Relation]) -> Vec<Relation> {
    let signals = variables.first().map_or(0, |variable| variable.values.len());
    // A column with many gaps would leave few complete signals.
    let is_full = |&k: &usize| 5 * variables[k].values.iter().filter(|x| x.is_nan()).count() < signals;
    let mut kept: Vec<usize> =
        (0..variables.len()).filter(is_full).filter(|&k| known.iter().all(|copy| copy.derived != k)).collect();
    let complete: Vec<usize> =
        (0..signals).filter(|&j| kept.iter().all(|&k| !variables[k].values[j].is_nan())).collect();
    if complete.len() < kept.len() + SPARE_SIGNALS {
        return Vec::new();
    }
    let of_variable =
        |variable: &Variable| standardised(&complete.iter().map(|&j| variable.values[j]).collect::<Vec<_>>());
    let (values, sds): (Vec<Vec<f64>>, Vec<f64>) = variables.iter().map(of_variable).unzip();
    kept.retain(|&k| sds[k].is_normal());
    let values = Matrix::from_vec(complete.len(), variables.len(), values.concat());
    let correlations = gram(&[&values], 1.0 / complete.len() as f64, &|| false);

    let mut relations = Vec::new();
    // Gram and Schmidt's orthonormal directions, each as weights on all variables.
    let mut directions: Vec<Vec<f64>> = Vec::new();
    while let Some(&next) = kept.get(directions.len()).filter(|_| relations.len() < MOST_FOUND) {
        let mut weights: Vec<f64> = (0..variables.len()).map(|k| f64::from(k == next)).collect();
        directions
            .iter()
            .for_each(|direction| add_scaled(&mut weights, -dot(direction, column(&correlations, next)), direction));
        let left = dot(&weights, column(&correlations, next));
        let spare = 1.0 - directions.len() as f64 / complete.len() as f64;
        if left > UNEXPLAINED * spare {
            directions.push(weights.iter().map(|weight| weight / left.sqrt()).collect());
            continue;
        }
        let relation = Relation::of_weights(&weights, &sds, variables);
        let dropped = kept.partition_point(|&k| k < relation.as_ref().map_or(next, |relation| relation.derived));
        kept.remove(dropped);
        directions.truncate(dropped);
        relations.extend(relation);
    }
    relations
}

impl Relation {
    /// From `weights` under which the standardised variables sum to 0.
    fn of_weights(weights: &[f64], sds: &[f64], variables: &[Variable]) -> Option<Self> {
        let largest = weights.iter().fold(0.0, |largest, weight| weight.abs().max(largest));
        let mut members: Vec<usize> = (0..weights.len()).filter(|&k| weights[k].abs() > 0.01 * largest).collect();
        // A sum varies more than its parts do.
        members.sort_by(|&a, &b| weights[b].abs().total_cmp(&weights[a].abs()));
        let with_derived = |&derived: &usize| {
            let slope = |k: usize| -weights[k] / sds[k] / weights[derived];
            let others = || (0..weights.len()).filter(move |&k| k != derived && weights[k] != 0.0);
            let strongest = others().max_by(|&a, &b| weights[a].abs().total_cmp(&weights[b].abs()))?;
            let is_part = |&k: &usize| slope(k).abs() > 0.5 * slope(strongest).abs();
            let parts: Vec<(usize, f64)> = others().filter(is_part).map(|k| (k, slope(k).signum())).collect();
            // Shares of a whole are each a constant less the others, and a level allows for that.
            let is_sum = parts.len() == 1 || 3 * parts.iter().filter(|(_, sign)| *sign > 0.0).count() >= parts.len();
            Some(Self { derived, parts }).filter(|relation| is_sum && relation.holds(variables))
        };
        let last = members.iter().max().filter(|&&last| variables[last].role != Role::Node);
        last.into_iter().chain(members.iter().take(3)).find_map(with_derived)
    }

    /// On the values themselves, so that one huge signal cannot make it seem so.
    fn holds(&self, variables: &[Variable]) -> bool {
        let derived = &variables[self.derived].values;
        let mut sum = vec![0.0; derived.len()];
        self.parts.iter().for_each(|&(part, sign)| add_scaled(&mut sum, sign, &variables[part].values));
        let seen: Vec<(f64, f64)> = derived.iter().copied().zip(sum).filter(|(y, x)| !(x + y).is_nan()).collect();
        let middle = |of: fn(&(f64, f64)) -> f64| median(seen.iter().map(of)).unwrap_or(0.0);
        let (usual_y, usual_x) = (middle(|pair| pair.0), middle(|pair| pair.1));
        let tests: Vec<(f64, f64)> =
            seen.iter().map(|(y, x)| (y - usual_y, x - usual_x)).filter(|&(y, x)| y != 0.0 || x != 0.0).collect();
        let slope = median(tests.iter().map(|(y, x)| y / x)).unwrap_or(0.0);
        let size = median(tests.iter().map(|(y, _)| y.abs())).unwrap_or(0.0);
        let passed = tests.iter().filter(|(y, x)| (y - slope * x).abs() < 0.03 * size.max(y.abs() / 10.0)).count();
        slope > 0.0 && tests.len() >= LEAST_TESTS && 10 * passed >= 9 * tests.len()
    }
}
