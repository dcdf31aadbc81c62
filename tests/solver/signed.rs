//! `glen-signed`.

use glen::solver::{Exposure, Family, Transform};
use rand::RngExt;
use serde_json::json;

use super::studies::*;
use super::*;

fn by_default(values: &Matrix) -> Fit {
    fit(values, signed(json!({})))
}

#[test]
fn finds_a_signed_graph_in_sequenced_counts_and_none_where_there_is_none() {
    for (seed, settings) in
        [json!({}), json!({"family": "poisson"}), json!({"transform": "clr"})].into_iter().enumerate()
    {
        let mut maker = Maker::new(seed as u64);
        let truth = maker.graph(40, 50);
        let [linked, unlinked] = [truth.clone(), Matrix::zeros(40, 40)].map(|graph| {
            let latent = maker.latent(&graph, 350);
            fit(&maker.sequenced(&latent), signed(settings.clone()))
        });
        assert_recovers(&linked, &truth, 43);
        assert!(linked.summary.converged && linked.summary.negative_edges > Some(15) && linked.warnings.is_empty());
        assert_eq!((unlinked.summary.edges, codes(&unlinked)), (0, vec!["no_edges"]), "{settings}");
    }
}

#[test]
fn weights_are_partial_correlations() {
    let mut maker = Maker::new(1);
    let truth = maker.graph(12, 16);
    let values = maker.latent(&truth, 20_000).map_with_location(|i, _, y| y * 10f64.powi(i as i32 % 5));
    let fit = fit(&values, signed(json!({"family": "gaussian"})));
    assert!((&fit.graphs[0].adjacency - truth).amax() < 0.025);
    assert!(fit.graphs[0].laplacian().symmetric_eigenvalues().min() > -1e-12);
}

#[test]
fn every_family_finds_edges_with_a_tenth_of_the_cells_missing() {
    for &family in Family::ALL {
        let mut maker = Maker::new(2);
        let truth = maker.graph(14, 14);
        let latent = maker.latent(&truth, if family == Family::Bernoulli { 3000 } else { 900 });
        let mut tries = |count: usize| {
            latent.map(|y| (0..count).filter(|_| maker.0.random_bool(1.0 / (1.0 + (-1.5 * y).exp()))).count() as f64)
        };
        let values = match family {
            Family::Bernoulli => tries(1),
            Family::Binomial => tries(10),
            Family::Gaussian => latent.clone(),
            _ => maker.poisson(&latent.add_scalar(1.5)),
        };
        let values = values.map(|x| if maker.0.random_bool(0.1) { f64::NAN } else { x });
        let (settings, inputs) = of_family(family, signed(json!({"max_iterations": 20})));
        let fit = fit_with(table(&values), settings, inputs);
        assert_recovers(&fit, &truth, 11);
        assert!(fit.denoised.unwrap().iter().all(|x| x.is_finite()), "{family}");
    }
}

/// Without this the method fails: a pair's evidence is divided by the excess variance of its products.
#[test]
fn rare_nodes_that_meet_once_are_no_edge() {
    let mut maker = Maker::new(5);
    let values = Matrix::from_fn(100, 100, |_, _| f64::from(maker.0.random_bool(0.02)));
    assert_eq!(by_default(&values).summary.edges, 0);
}

/// Without this the method fails: prior signals hold each latent variance near 1.
#[test]
fn yes_no_data_keep_their_scale_and_their_edges() {
    let mut maker = Maker::new(6);
    let twins = maker.normal(8, 100);
    let own = maker.normal(16, 100);
    let values = Matrix::from_fn(16, 100, |i, j| f64::from(twins[(i / 2, j)] + 0.15 * own[(i, j)] > 0.4));
    let truth = Matrix::from_fn(16, 16, |i, j| f64::from(i / 2 == j / 2 && i != j));
    let fit = fit(&values, signed(json!({"family": "bernoulli"})));
    assert_recovers(&fit, &truth, 7);
}

/// Without this the method fails: for ranks, the common level's slopes are regressions. Equal slopes would leave depth in.
#[test]
fn depth_that_moves_some_nodes_more_than_others_makes_no_edges() {
    let mut maker = Maker::new(7);
    let depths = maker.normal(1, 400);
    // Depth barely moves the ranks of a rare node, or of one that varies much by itself.
    let logs = maker
        .normal(40, 400)
        .map_with_location(|i, j, y| depths[j] + if i < 20 { 0.5 * y + 3.0 } else { 2.0 * y - 1.0 });
    let edges = by_default(&maker.poisson(&logs)).summary.edges;
    assert!(edges <= 2, "{edges}");
}

/// And free slopes would take a hub for the level.
#[test]
fn a_hub_keeps_its_edges_beside_a_common_level() {
    let mut maker = Maker::new(8);
    let mut truth = Matrix::zeros(40, 40);
    (1..17).for_each(|i| truth[(0, i)] = if i % 2 == 0 { 0.22 } else { -0.22 });
    truth += truth.transpose();
    let latent = maker.latent(&truth, 400);
    assert_recovers(&fit(&latent, signed(json!({"common_level": true}))), &truth, 15);
}

#[test]
fn sparse_counts_of_uneven_depth_get_a_common_level_and_ratings_do_not() {
    let mut maker = Maker::new(9);
    let depths = maker.normal(1, 600);
    let cells = maker.poisson(&Matrix::from_fn(60, 600, |i, j| 0.4 * depths[j] + (i % 3) as f64 - 1.0));
    let ratings = maker.normal(60, 600).map_with_location(|_, j, y| (y + depths[j] + 2.0).round().clamp(0.0, 4.0));
    let level =
        |values: &Matrix| problem(table(values), signed(json!({})), Inputs::default()).unwrap().settings().common_level;
    assert_eq!((level(&cells), level(&ratings)), (Some(true), Some(false)));
    assert!(by_default(&cells).summary.edges <= 1);
}

#[test]
fn the_scale_follows_the_data_and_the_options() {
    let values = counts(6, 60);
    let total = || inputs(|inputs| inputs.exposure = Some(Exposure::Total));
    for (settings, inputs, expected) in [
        (json!({}), Inputs::default(), (Family::Gaussian, Transform::Rank)),
        (json!({}), total(), (Family::Poisson, Transform::None)),
        (json!({"time": true}), Inputs::default(), (Family::Poisson, Transform::None)),
        (json!({"zero_inflated": true}), Inputs::default(), (Family::Poisson, Transform::None)),
        (json!({"transform": "log"}), Inputs::default(), (Family::Gaussian, Transform::Log)),
    ] {
        let problem = problem(table(&values), signed(settings), inputs).unwrap();
        assert_eq!(problem.settings().family.zip(problem.settings().transform), Some(expected));
    }
    for (settings, name) in [(json!({"tolerance": 0.1}), "tolerance"), (json!({"holdout": 0.1}), "holdout")] {
        assert_refused(table(&values), signed(settings), Inputs::default(), "unused_parameter", &[name]);
    }
    assert_refused(table(&values), json!({"transform": "log"}), total(), "unused_parameter", &["`exposure`"]);
}

#[test]
fn ranks_do_not_see_the_units_or_an_outlier() {
    let mut maker = Maker::new(10);
    let truth = maker.graph(8, 8);
    let values = maker.latent(&truth, 200);
    let largest = values.max();
    let bent = values.map_with_location(|i, _, y| if y == largest { 1e30 } else { (y * (i + 1) as f64).exp() });
    for method in ["glen-signed", "glen-ep", "cgl"] {
        // Such skewed values would pass for amounts.
        let settings =
            json!({"method": method, "transform": "rank", "common_level": (method == "glen-signed").then_some(false)});
        let [plain, bent] = [&values, &bent].map(|values| fit(values, settings.clone()));
        assert_eq!(plain.graphs[0].adjacency, bent.graphs[0].adjacency);
        assert!(plain.denoised.is_none() && plain.summary.edges > 3);
    }
}

#[test]
fn a_hidden_factor_takes_up_an_unrecorded_cause() {
    let mut maker = Maker::new(11);
    let truth = maker.graph(30, 30);
    let loadings = maker.normal(30, 1);
    let values = maker.latent(&truth, 500) + &loadings * maker.normal(1, 500);
    let with = fit(&values, signed(json!({"family": "gaussian", "hidden_factors": 1})));
    assert_recovers(&with, &truth, 26);
    let found = with.graphs[0].loadings.as_ref().unwrap();
    assert!(found.dot(&loadings).abs() > 0.97 * found.norm() * loadings.norm());
    let without = fit(&values, signed(json!({"family": "gaussian", "max_iterations": 10})));
    assert!(discoveries(&without.graphs[0].adjacency, &truth).1 > 15);
}

#[test]
fn holdout_tells_a_real_graph_from_none() {
    let mut maker = Maker::new(12);
    let truth = maker.graph(12, 20);
    let latent = maker.latent(&truth, 400).add_scalar(2.0);
    let settings = signed(json!({"family": "poisson", "holdout": 0.1, "max_iterations": 16}));
    let scores = fit(&maker.poisson(&latent), settings).summary.holdout.unwrap();
    assert!(scores.graph > scores.independent + 0.03, "{scores:?}");
}
