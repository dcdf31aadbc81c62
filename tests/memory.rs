//! `Problem::memory` against the measured peak. The allocator counts for the whole process, so there is one test.

use glen::solver::{Cells, Column, Exposure, Inputs, Labels, Problem, Settings, Table};
use nalgebra::DMatrix;
use peak_alloc::PeakAlloc;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

/// The estimate and the peak, in bytes, with the table counted in both.
fn measure((nodes, signals): (usize, usize), settings: &Value) -> (usize, usize) {
    ALLOCATOR.reset_peak_usage();
    let before = ALLOCATOR.current_usage();
    let settings: Settings = serde_json::from_value(settings.clone()).unwrap();
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let mut values = DMatrix::from_fn(nodes, signals, |_, _| f64::from(random.random_range(0..9)));
    if settings.fdr.is_some() {
        // All nodes are near copies, each a mixture of all, so that the sampler takes its largest patches.
        let mixing = DMatrix::from_fn(nodes, nodes, |_, k| random.random_range(-1.0..1.0) * 0.9f64.powi(k as i32));
        values = mixing * values;
    }
    let mut inputs = Inputs::default();
    if settings.dispersion.is_some() {
        inputs.exposure = Some(Exposure::Given(Cells::PerCell(values.add_scalar(1.0))));
    } else if settings.holdout.is_some() {
        inputs.exposure = Some(Exposure::Total);
    } else if settings.seed.is_some() {
        values[(0, 0)] = f64::NAN;
    }
    let levels = |name: &str, level: &dyn Fn(usize) -> usize| {
        Column::categories(name, (0..signals).map(|j| Some(level(j).to_string())).collect())
    };
    inputs.samples = vec![levels("half", &|j| 2 * j / signals), levels("batch", &|j| j % 8)];
    inputs.samples.push(levels("who", &|j| j / 8));
    inputs.samples.push(Column::numbers("plot", (0..signals).map(|j| (j % 61) as f64).collect()));
    inputs.samples.push(levels("donor", &|j| j % (signals / 40).max(10)));
    let trials = if settings.per_trial.is_some() { 4 } else { 1 };
    let names = (0..signals / trials).map(|j| format!("a sample with a long name, number {j}")).collect();
    let labels = Labels::new((0..nodes).map(|i| i.to_string()).collect(), names);
    let labels = if trials > 1 { labels.with_trials(trials) } else { labels };
    let problem = Problem::new(Table::new(values, labels).unwrap(), &settings, inputs).unwrap();
    let estimate = problem.memory() as usize;
    problem.solve(&()).unwrap();
    (estimate, ALLOCATOR.peak_usage() - before)
}

#[test]
fn the_estimate_is_above_the_peak_and_not_far_above() {
    let mut cases: Vec<Value> = ["cgl", "gls1", "gls2", "scgl"].map(|method| json!({"method": method})).into();
    cases.extend(["glen", "glen-vi", "glen-tv"].map(|method| json!({"method": method, "max_iterations": 2})));
    // So large a penalty gives nearly every pair an edge.
    cases.push(json!({"method": "cgl", "alpha": 1000}));
    cases.push(json!({"method": "glen", "alpha": 1000, "max_iterations": 2}));
    for method in ["glen-ep", "glen-signed"] {
        for mut settings in [
            json!({}),
            json!({"family": "gaussian"}),
            json!({"family": "negative-binomial", "dispersion": 3}),
            json!({"family": "poisson", "holdout": 0.3}),
            json!({"covariates": ["batch"], "zero_inflated": true}),
            json!({"covariates": ["donor", "plot"], "time": true}),
            json!({"group": "half"}),
            json!({"per_trial": true}),
            json!({"time": true}),
            json!({"top_nodes": 5}),
        ] {
            settings["method"] = method.into();
            settings["max_iterations"] = 2.into();
            cases.push(settings);
        }
    }
    cases.push(json!({"method": "glen-signed", "hidden_factors": 2, "seed": 1, "max_iterations": 2}));
    for mut settings in [
        json!({"covariates": ["batch", "plot"], "seed": 1}),
        json!({"subject": "who", "seed": 1}),
        json!({"subject": "who", "covariates": ["donor"], "group": "half"}),
        json!({"subject": "near_copies"}),
        json!({"subject": "who", "time": true, "group": "half"}),
        json!({"transform": "rank", "time": true, "common_level": true}),
    ] {
        (settings["method"], settings["max_iterations"]) = ("glen-signed".into(), 2.into());
        cases.push(settings);
    }

    // The matrix products keep a buffer for each thread, which is no part of a fit.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    pool.install(|| measure((300, 300), &json!({"max_iterations": 1})));
    let mut faults = Vec::new();
    for shape in [(8, 20_000), (410, 64)] {
        for settings in &cases {
            let (estimate, peak) = pool.install(|| measure(shape, settings));
            // The estimate allows for a dense graph, and for more fits under way than there are threads.
            if !(peak..7 * peak + (8 << 20)).contains(&estimate) {
                faults.push(format!("{shape:?} {settings}: {estimate} for a peak of {peak}"));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
    let (estimate, peak) =
        pool.install(|| measure((40, 500), &json!({"method": "glen-signed", "fdr": 0.1, "max_iterations": 10})));
    assert!((peak..3 * peak).contains(&estimate), "{estimate} for a peak of {peak}");

    // Until the estimate has been checked, nothing of nodes x nodes may be built, though the default noise needs every pair.
    let nodes = 3000;
    let values = DMatrix::from_fn(nodes, 10, |i, j| ((i * 10 + j) as f64).sin());
    ALLOCATOR.reset_peak_usage();
    let before = ALLOCATOR.current_usage();
    let table = Table::new(values, Labels::numbered(nodes, 10)).unwrap();
    let problem = pool.install(|| Problem::new(table, &Settings::default(), Inputs::default())).unwrap();
    assert!(problem.settings().noise_variance.is_some());
    assert!(ALLOCATOR.peak_usage() - before < 2 * nodes * nodes);
}
