//! The paper's methods, trials, and the options that shape a graph.

use glen::solver::{Family, GraphStep, Method};
use glen::synthetic::Scores;
use serde_json::json;

use super::*;

#[test]
fn every_method_step_and_family_finds_most_of_a_small_world() {
    for &family in Family::ALL {
        let data = simulate(12, 800, 2, |simulation| simulation.family = family);
        for &step in GraphStep::ALL {
            let baseline = json!({"method": step.to_string()});
            let inside = ["glen", "glen-vi", "glen-tv"]
                .map(|method| json!({"method": method, "graph_step": step, "max_iterations": 4}));
            for settings in inside.into_iter().chain([baseline]) {
                let (settings, inputs) = of_family(family, settings);
                let fit = fit_with(table(&data.observations), settings.clone(), inputs);
                assert_valid(&fit);
                // Chance is 0.36.
                let found = Scores::new(&fit.graphs[0].laplacian(), &data.laplacian).unwrap().pr_auc;
                assert!(found > if family == Family::Bernoulli { 0.5 } else { 0.65 }, "{settings}: {found}");
                assert_eq!(warned(&fit, "graph_step_unsolved"), None);
            }
        }
    }
}

#[test]
fn the_objective_falls_and_signals_stay_centred() {
    for &family in Family::ALL {
        let data = simulate(8, 200, 3, |simulation| simulation.family = family);
        let (settings, inputs) = of_family(family, json!({"method": "glen-vi", "gamma": 0.05}));
        let fit = fit_with(table(&data.observations), settings, inputs);
        let history = &fit.graphs[0].history;
        assert!(
            history.len() == 20 && history.windows(2).all(|pair| pair[1].objective < pair[0].objective + 1e-6),
            "{family}"
        );
        assert!(fit.latent.unwrap().row_sum().amax() < 1e-9);
    }
}

#[test]
fn smoothing_in_time_recovers_slow_signals_better() {
    for seed in 0..3 {
        let data = simulate(12, 400, seed, |simulation| simulation.autocorrelation = 0.95);
        let centred = |y: &Matrix| y.map_with_location(|i, _, value| value - y.row(i).mean());
        let error = |method: &str| {
            relative(
                &centred(&fit(&data.observations, json!({"method": method})).latent.unwrap()),
                &centred(&data.latent),
            )
        };
        assert!(error("glen-tv") < 0.85 * error("glen"), "{} against {}", error("glen-tv"), error("glen"));
    }
}

#[test]
fn smoothing_does_not_cross_trials_so_their_order_is_of_no_account() {
    let values = counts(6, 300);
    let swapped = Matrix::from_fn(6, 300, |i, j| values[(i, (j + 100) % 300)]);
    let laplacian =
        |table| fit_with(table, json!({"method": "glen-tv", "gamma": 1}), Inputs::default()).graphs[0].laplacian();
    assert!(relative(&laplacian(trials(&swapped, 3)), &laplacian(trials(&values, 3))) < 1e-7);
    assert!(relative(&laplacian(table(&swapped)), &laplacian(table(&values))) > 1e-4);
}

#[test]
fn each_trial_gets_the_graph_that_it_would_get_alone() {
    let mut values = counts(6, 180);
    values.view_mut((2, 60), (1, 60)).fill(0.0);
    values.view_mut((1, 120), (5, 60)).fill(0.0);
    for method in Method::ALL {
        let alpha = (!matches!(method, Method::GlenEp | Method::GlenSigned)).then_some(0.1);
        let each = fit_with(
            trials(&values, 3),
            json!({"method": method, "per_trial": true, "alpha": alpha}),
            Inputs::default(),
        );
        assert_valid(&each);
        let alone = fit(&values.columns(60, 60).into_owned(), json!({"method": method, "alpha": alpha}));
        assert_eq!(each.graphs[1].adjacency, alone.graphs[0].adjacency, "{method}");
        assert!(each.graphs[1].offsets[2].is_nan() && each.graphs[0].offsets[2].is_finite());
        assert_eq!(each.graphs[2].adjacency.sum(), 0.0);
        assert!(warned(&each, "silent_in_trials").unwrap().contains("7 of 18"));
        assert!(each.denoised.is_none_or(|denoised| denoised.view((2, 60), (1, 60)).sum() == 0.0));
    }
}

#[test]
fn only_allowed_pairs_get_edges_even_where_a_silent_node_cuts_a_trial_in_two() {
    let mut values = counts(7, 200);
    values.view_mut((3, 0), (1, 100)).fill(0.0);
    let chain: Vec<[String; 2]> = (0..6).map(|i| [(i + 1).to_string(), i.to_string()]).collect();
    for method in Method::ALL {
        let settings = json!({"method": method, "allowed_edges": chain, "per_trial": true});
        let fit = fit_with(trials(&values, 2), settings, Inputs::default());
        assert_valid(&fit);
        for graph in &fit.graphs {
            assert!((0..7).all(|i| (i + 2..7).all(|j| graph.adjacency[(i, j)] == 0.0)) && graph.z.is_none());
            // `gls1`, `scgl` and `glen-signed` may isolate a node of their own accord.
            let joined = [0, 1, 2, 4, 5, 6].iter().all(|&i| graph.degrees()[i] > 0.0);
            assert!(joined || matches!(method, Method::Gls1 | Method::Scgl | Method::GlenSigned), "{method}");
        }
    }
}

#[test]
fn an_initial_graph_stands_in_for_the_first_graph_step() {
    let values = counts(6, 100);
    let from = |graph: &Matrix, iterations: usize| {
        let inputs = inputs(|inputs| inputs.initial_graph = Some(graph.clone()));
        fit_with(table(&values), json!({"method": "glen", "max_iterations": iterations}), inputs).graphs[0]
            .adjacency
            .clone()
    };
    let baseline = fit(&values, json!({"method": "cgl", "alpha": 0.02})).graphs[0].adjacency.clone();
    let plain = fit(&values, json!({"method": "glen", "max_iterations": 2})).graphs[0].adjacency.clone();
    assert_eq!(from(&baseline, 1), baseline);
    assert!(relative(&from(&baseline, 2), &plain) < 1e-3);
    assert!(relative(&from(&(&baseline * 20.0), 2), &plain) > 0.05);
}

#[test]
fn a_collapse_names_the_parameter_to_change() {
    let values = simulate(20, 500, 0, |simulation| simulation.offset = 2.0).observations;
    assert_eq!(fit(&values, json!({"method": "glen"})).warnings, []);
    for beta in [0.5, 5.0, 1e4] {
        assert!(
            warned(&fit(&values, json!({"method": "glen", "beta": beta})), "collapsed").unwrap().contains("`beta`")
        );
    }
    for method in ["cgl", "scgl", "glen"] {
        assert!(
            warned(&fit(&values, json!({"method": method, "alpha": 1e4})), "flat_graph").unwrap().contains("`alpha`")
        );
    }
}

#[test]
fn simulated_signals_have_the_covariance_of_their_graph() {
    for (&graph, density) in GraphModel::ALL.iter().zip([0.3, 0.25, 4.0 / 39.0]) {
        let data = Simulation::new(graph, 40, 10_000).run(5).unwrap();
        assert!((data.laplacian.trace() - 40.0).abs() < 1e-9);
        let edges = data.laplacian.iter().filter(|&&entry| entry < 0.0).count();
        assert!((edges as f64 / (40.0 * 39.0) / density - 1.0).abs() < 0.15, "{graph}");
        let covariance = &data.latent * data.latent.transpose() / 10_000.0;
        assert!(relative(&covariance, &data.laplacian.clone().pseudo_inverse(1e-9).unwrap()) < 0.08, "{graph}");
    }
    assert_eq!(counts(5, 20), counts(5, 20));
    assert_ne!(counts(5, 20), simulate(5, 20, 2, |_| {}).observations);
}

/// The expected figures are scikit-learn's, through `score` in `tests/reference/protocol.py`.
#[test]
fn scores_match_the_reference_protocol() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../fixtures/scores.json")).unwrap();
    for case in &cases {
        let [learned, truth, expected] =
            ["learned", "truth", "scores"].map(|key| serde_json::from_value::<Vec<f64>>(case[key].clone()).unwrap());
        let [learned, truth] =
            [learned, truth].map(|entries| Matrix::from_vec(entries.len().isqrt(), entries.len().isqrt(), entries));
        let ours = Scores::new(&learned, &truth).unwrap().to_array();
        assert!(
            ours.iter().zip(&expected).all(|(ours, theirs)| (ours - theirs).abs() < 1e-9),
            "{ours:?} against {expected:?}"
        );
    }
    assert_eq!(cases.len(), 4);
}
