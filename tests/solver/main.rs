//! The library, through its public items alone.

mod chains;
mod checks;
mod default_method;
mod design;
mod golden;
mod hard_inputs;
mod kinds;
mod ordinary;
mod paper;
mod preparation;
mod signed;
mod studies;
mod study_properties;
mod unrecorded;
mod warnings;
mod wide;

use glen::solver::{Fit, Inputs, Invalid, Labels, Problem, Settings, Table};
use glen::synthetic::{GraphModel, Simulated, Simulation};
use nalgebra::DMatrix;
use serde_json::Value;

type Matrix = DMatrix<f64>;

fn table(values: &Matrix) -> Table {
    Table::new(values.clone(), Labels::numbered(values.nrows(), values.ncols())).unwrap()
}

/// The columns, cut into `trials` trials.
fn trials(values: &Matrix, trials: usize) -> Table {
    Table::new(values.clone(), Labels::numbered(values.nrows(), values.ncols() / trials).with_trials(trials)).unwrap()
}

fn problem(table: Table, settings: Value, inputs: Inputs) -> Result<Problem, Invalid> {
    Problem::new(table, &serde_json::from_value::<Settings>(settings).unwrap(), inputs)
}

fn fit_with(table: Table, settings: Value, inputs: Inputs) -> Fit {
    problem(table, settings, inputs).unwrap().solve(&()).unwrap()
}

fn fit(values: &Matrix, settings: Value) -> Fit {
    fit_with(table(values), settings, Inputs::default())
}

fn inputs(set: impl FnOnce(&mut Inputs)) -> Inputs {
    let mut inputs = Inputs::default();
    set(&mut inputs);
    inputs
}

/// Signals on a small-world graph, with offsets of ±0.5 unless `change` says otherwise.
fn simulate(nodes: usize, signals: usize, seed: u64, change: impl FnOnce(&mut Simulation)) -> Simulated {
    let mut simulation = Simulation::new(GraphModel::SmallWorld, nodes, signals);
    simulation.offset = 0.5;
    change(&mut simulation);
    simulation.run(seed).unwrap()
}

fn counts(nodes: usize, signals: usize) -> Matrix {
    simulate(nodes, signals, 1, |_| {}).observations
}

/// Settings and inputs that name the family, as `simulate` draws it.
fn of_family(family: glen::solver::Family, mut settings: Value) -> (Value, Inputs) {
    settings["family"] = family.to_string().into();
    let totals = (family == glen::solver::Family::Binomial).then_some(glen::solver::Cells::Constant(10.0));
    (settings, inputs(|inputs| inputs.binomial_n = totals))
}

fn relative(ours: &Matrix, theirs: &Matrix) -> f64 {
    (ours - theirs).norm() / theirs.norm()
}

fn warned(fit: &Fit, code: &str) -> Option<String> {
    fit.warnings.iter().find(|warning| warning.code == code).map(|warning| warning.message.clone())
}

#[track_caller]
fn assert_refused(table: Table, settings: Value, inputs: Inputs, code: &str, words: &[&str]) {
    let refusal = problem(table, settings, inputs).unwrap_err();
    assert!(refusal.code == code && words.iter().all(|word| refusal.detail.contains(word)), "{refusal:?}");
}

/// Weights are finite and symmetric, and not negative unless they have a posterior. And a signal is NaN only where its node has no offset.
fn assert_valid(fit: &Fit) {
    let columns = fit.labels.signals.len() * fit.labels.trial_count();
    for (k, graph) in fit.graphs.iter().enumerate() {
        let is_own = |&j: &usize| match &fit.signal_groups {
            Some(groups) => groups[j] == Some(k),
            None => j * fit.graphs.len() / columns == k,
        };
        let is_left_out = |j: usize| {
            warned(fit, "signals_left_out").is_some()
                && fit.latent.iter().all(|latent| latent.column(j).iter().all(|y| y.is_nan()))
        };
        let is_own = |j: &usize| is_own(j) && !is_left_out(*j);
        let within = |matrix: &Matrix, low: f64, high: f64| matrix.iter().all(|x| (low..=high).contains(x));
        match &graph.posterior {
            Some(edges) => {
                assert!(within(&graph.adjacency, -1.0, 1.0) && within(&edges.weight, -1.0, 1.0));
                assert!(within(&edges.probability, 0.0, 1.0) && within(&edges.q, 0.0, 1.0));
            }
            None => assert!(within(&graph.adjacency, 0.0, f64::MAX)),
        }
        assert_eq!(graph.adjacency, graph.adjacency.transpose());
        assert!(graph.adjacency.diagonal().iter().all(|&w| w == 0.0));
        for (node, offset) in graph.offsets.iter().enumerate() {
            for signals in [&fit.latent, &fit.uncertainty].into_iter().flatten() {
                assert!((0..columns).filter(is_own).all(|j| signals[(node, j)].is_finite() == offset.is_finite()));
            }
            assert!(offset.is_finite() || graph.degrees()[node] == 0.0);
        }
    }
}
