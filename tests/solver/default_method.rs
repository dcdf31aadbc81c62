//! `glen-ep`.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use glen::solver::{Cells, Exposure, Family, Method, Monitor, Progress, Stopped};
use glen::synthetic::Scores;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rand_distr::{Poisson, StandardNormal};
use serde_json::json;

use super::*;

fn independent_counts(nodes: usize, signals: usize, seed: u64) -> Matrix {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    Matrix::from_fn(nodes, signals, |_, _| {
        let rate = (1.0 + 0.7 * rng.sample::<f64, _>(StandardNormal)).exp();
        rng.sample(Poisson::new(rate).unwrap())
    })
}

#[test]
fn each_family_recovers_its_graph_with_honest_uncertainty() {
    for &family in Family::ALL {
        let data = simulate(16, 1500, 7, |simulation| simulation.family = family);
        let (mut settings, inputs) = of_family(family, json!({}));
        settings["dispersion"] = json!((family == Family::NegativeBinomial).then_some(3.0));
        settings["noise_variance"] = json!((family == Family::Gaussian).then_some(0.25));
        let fit = fit_with(table(&data.observations), settings, inputs);
        assert!(fit.summary.converged && fit.warnings.is_empty(), "{family}: {:?}", fit.warnings);
        let scores = Scores::new(&fit.graphs[0].laplacian(), &data.laplacian).unwrap();
        assert!(scores.pr_auc > if family == Family::Bernoulli { 0.75 } else { 0.93 }, "{family}: {scores:?}");
        let errors = (fit.latent.unwrap() - &data.latent).component_div(&fit.uncertainty.unwrap());
        let covered = errors.iter().filter(|error| error.abs() < 1.96).count() as f64 / errors.len() as f64;
        assert!((0.92..0.99).contains(&covered), "{family}: {covered}");
    }
}

#[test]
fn a_dense_graph_with_twenty_signals_a_node_grows_no_hubs() {
    let data = Simulation::new(GraphModel::Random, 50, 1000).run(0).unwrap();
    let scores = Scores::new(&fit(&data.observations, json!({})).graphs[0].laplacian(), &data.laplacian).unwrap();
    assert!(scores.re_laplacian < 0.3, "{scores:?}");
}

#[test]
fn few_pairs_of_independent_nodes_pass_for_edges() {
    let passing = |seed| {
        fit(&independent_counts(20, 2000, seed), json!({})).graphs[0]
            .z
            .as_ref()
            .unwrap()
            .iter()
            .filter(|&&z| z > 2.0)
            .count()
    };
    let share = (0..10).map(passing).sum::<usize>() as f64 / (10.0 * 20.0 * 19.0);
    assert!(share > 0.0 && share <= 0.06, "{share}");
}

#[test]
fn pairs_with_high_z_are_true_edges() {
    let data = simulate(20, 1000, 4, |_| {});
    let z = fit(&data.observations, json!({})).graphs[0].z.clone().unwrap();
    let passing: Vec<bool> =
        z.iter().zip(&data.laplacian).filter(|(z, _)| **z > 2.0).map(|(_, entry)| *entry < 0.0).collect();
    assert!(passing.len() > 50 && 10 * passing.iter().filter(|&&real| real).count() > 9 * passing.len());
    assert!(fit(&counts(3, 100), json!({})).graphs[0].z.is_none());
}

#[test]
fn holdout_tells_a_real_graph_from_none() {
    let (values, settings) = (counts(12, 400), json!({"holdout": 0.1, "seed": 3}));
    let real = fit(&values, settings.clone());
    let scores = real.summary.holdout.unwrap();
    assert!(scores.graph > scores.independent + 0.03 && (400..560).contains(&scores.cells), "{scores:?}");
    assert_eq!(real.warnings, []);
    assert_eq!(real.graphs[0].adjacency, fit(&values, json!({})).graphs[0].adjacency);
    assert_eq!(real.summary.holdout, fit(&values, settings).summary.holdout);
    assert_ne!(real.summary.holdout, fit(&values, json!({"holdout": 0.1})).summary.holdout);
    assert!(
        warned(&fit(&independent_counts(20, 100, 0), json!({"holdout": 0.2})), "no_better_than_independent").is_some()
    );
}

/// With Gaussian noise the posterior mean has a closed form, which missing cells make differ from signal to signal.
#[test]
fn gaussian_signals_solve_their_normal_equations_and_missing_cells_are_predicted() {
    let data = simulate(8, 600, 1, |simulation| simulation.family = Family::Gaussian);
    let values = data.observations.map_with_location(|i, j, x| if (3 * i + j) % 10 == 0 { f64::NAN } else { x });
    let fit = fit(&values, json!({"noise_variance": 0.25, "tolerance": 1e-6}));
    let (latent, denoised) = (fit.latent.unwrap(), fit.denoised.unwrap());
    let scores = values.zip_map(&denoised, |x, eta| if x.is_nan() { 0.0 } else { (x - eta) / 0.25 });
    // What is left of the score is the pull of the signal's common level, the same for every node.
    let rest = &scores - fit.graphs[0].laplacian() * latent;
    assert!(rest.column_iter().all(|signal| signal.max() - signal.min() < 1e-2));
    let miss = |guess: &dyn Fn(usize, usize) -> f64| {
        values
            .map_with_location(|i, j, x| if x.is_nan() { guess(i, j) - data.observations[(i, j)] } else { 0.0 })
            .norm()
    };
    assert!(miss(&|i, j| denoised[(i, j)]) < 0.9 * miss(&|i, _| fit.graphs[0].offsets[i]));
}

#[test]
fn exposure_is_taken_out_of_the_latent_signals_and_kept_in_the_denoised() {
    let (data, mut rng) = (simulate(10, 600, 2, |_| {}), ChaCha8Rng::seed_from_u64(0));
    let mut depth = Matrix::from_fn(10, 600, |_, _| rng.random_range(-1.0..3.0f64).exp());
    depth[(0, 0)] = 0.0;
    let values =
        data.latent.zip_map(&depth, |y, depth| Poisson::new(y.exp() * depth).map_or(0.0, |draw| rng.sample(draw)));
    let error = |exposure| {
        let fit = fit_with(table(&values), json!({}), inputs(|inputs| inputs.exposure = exposure));
        assert!((fit.denoised.as_ref().unwrap().sum() / values.sum() - 1.0).abs() < 0.01);
        (relative(&fit.latent.unwrap(), &data.latent), fit.denoised.unwrap()[(0, 0)])
    };
    let (with, without) = (error(Some(Exposure::Given(Cells::PerCell(depth)))), error(None));
    assert!(with.0 < 0.6 * without.0 && with.1 == 0.0, "{with:?} against {without:?}");
}

#[test]
fn the_result_does_not_depend_on_the_number_of_threads() {
    for (method, nodes, signals) in [(Method::GlenEp, 12, 700), (Method::GlenTv, 12, 700), (Method::GlenEp, 270, 600)] {
        let values = counts(nodes, signals);
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| fit(&values, json!({"method": method, "max_iterations": 4})))
        });
        assert_eq!(one.graphs[0].adjacency, three.graphs[0].adjacency);
        assert_eq!((one.denoised, &one.graphs[0].history), (three.denoised, &three.graphs[0].history));
    }
}

#[derive(Default)]
struct Log {
    reports: Mutex<Vec<Progress>>,
    /// How often the fit has asked whether to stop, and from which time on it is told to.
    asked: AtomicUsize,
    stop_at: Option<usize>,
}

impl Monitor for Log {
    fn progress(&self, progress: Progress) {
        self.reports.lock().unwrap().push(progress);
    }

    fn cancelled(&self) -> bool {
        let asked = self.asked.fetch_add(1, Ordering::Relaxed);
        self.stop_at.is_some_and(|stop_at| asked >= stop_at)
    }
}

#[test]
fn progress_rises_to_one_near_the_share_of_passes_done() {
    for seed in 0..5 {
        let (values, log) =
            (simulate(20, 1000, seed, |simulation| simulation.offset = 2.0).observations, Log::default());
        let passes =
            problem(table(&values), json!({}), Inputs::default()).unwrap().solve(&log).unwrap().summary.iterations;
        let reports = log.reports.into_inner().unwrap();
        assert!(reports.is_sorted_by_key(|report| report.fraction) && reports.last().unwrap().fraction == 1.0);
        let gaps: Vec<f64> =
            reports.iter().map(|report| report.fraction - report.iteration as f64 / passes as f64).collect();
        assert!(gaps.iter().all(|gap| gap.abs() < 0.3), "{gaps:.2?}");
    }
}

#[test]
fn every_method_stops_when_asked_halfway_through_its_work() {
    for &method in Method::ALL {
        let problem = problem(table(&counts(30, 100)), json!({"method": method}), Inputs::default()).unwrap();
        let whole = Log::default();
        problem.solve(&whole).unwrap();
        let asked = whole.asked.into_inner();
        // Three of the times come before or after the method's own loop.
        assert!(asked >= 8, "{method} asks only {asked} times");
        let half = Log { stop_at: Some(asked / 2), ..Log::default() };
        assert_eq!(problem.solve(&half).unwrap_err(), Stopped::Cancelled, "{method}");
        let late = half.asked.into_inner() - asked / 2;
        assert!(late <= 4, "{method} asked {late} times after it was told");
        assert!(half.reports.into_inner().unwrap().iter().all(|report| report.fraction < 1.0));
    }
}

/// Takes its time to answer, so that one iteration lasts for seconds.
struct Slow(Log);

impl Monitor for Slow {
    fn progress(&self, progress: Progress) {
        self.0.progress(progress);
    }

    fn cancelled(&self) -> bool {
        std::thread::sleep(std::time::Duration::from_millis(300));
        self.0.reports.lock().unwrap().len() >= 2
    }
}

#[test]
fn progress_moves_within_a_long_iteration() {
    let slow = Slow(Log::default());
    let problem = problem(table(&counts(30, 100)), json!({}), Inputs::default()).unwrap();
    assert_eq!(problem.solve(&slow).unwrap_err(), Stopped::Cancelled);
    let reports = slow.0.reports.into_inner().unwrap();
    assert!(reports[1].iteration == 0 && 0.0 < reports[0].fraction && reports[0].fraction < reports[1].fraction);
}

#[test]
fn running_out_of_passes_is_a_warning() {
    let fit = fit(&counts(8, 200), json!({"max_iterations": 2}));
    assert!(!fit.summary.converged && warned(&fit, "not_converged").unwrap().contains("`max_iterations`"));
}
