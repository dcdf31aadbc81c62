//! Covariates, groups, time and zero inflation.

use glen::solver::{Cells, Column, Exposure};
use glen::synthetic::Scores;
use rand::RngExt;
use serde_json::json;

use super::studies::*;
use super::*;

/// Three sites and a gradient, and their design matrix as signals x coefficients.
fn sites_and_ph(maker: &mut Maker, signals: usize) -> (Inputs, Matrix) {
    let sites: Vec<usize> = (0..signals).map(|_| maker.0.random_range(0..3)).collect();
    let ph = maker.normal(signals, 1) * 0.5;
    let design = Matrix::from_fn(signals, 3, |j, k| if k < 2 { f64::from(sites[j] == k + 1) } else { ph[j] });
    let site = categories("site", sites.iter().map(|&site| ["east", "north", "south"][site]));
    (with_samples([site, Column::numbers("ph", ph.iter().map(|ph| ph + 7.0).collect())]), design)
}

#[test]
fn covariates_take_away_the_edges_that_they_would_invent() {
    let mut maker = Maker::new(1);
    let truth = maker.graph(30, 35);
    let (samples, design) = sites_and_ph(&mut maker, 400);
    let latent = maker.latent(&truth, 400) + maker.normal(30, 3) * design.transpose();
    let values = maker.sequenced(&latent);
    let told = fit_with(table(&values), signed(json!({"covariates": ["site", "ph"]})), samples.clone());
    assert_recovers(&told, &truth, 30);
    assert_eq!(told.warnings, []);
    let untold = fit_with(table(&values), signed(json!({"max_iterations": 16})), samples);
    assert!(discoveries(&untold.graphs[0].adjacency, &truth).1 > 25);
    assert!(warned(&untold, "possible_confounder").unwrap().contains("`covariates=site`"));
}

#[test]
fn gaussian_coefficients_are_those_of_least_squares() {
    let mut maker = Maker::new(2);
    let (samples, design) = sites_and_ph(&mut maker, 300);
    let values = maker.normal(8, 300) + maker.normal(8, 3) * design.transpose();
    let design = design.insert_column(3, 1.0);
    let inverse = design.tr_mul(&design).try_inverse().unwrap();
    let estimates = &values * &design * &inverse;
    let residuals = &values - &estimates * design.transpose();
    let errors = Matrix::from_fn(8, 3, |i, k| (residuals.row(i).norm_squared() / 296.0 * inverse[(k, k)]).sqrt());
    for method in ["glen-ep", "glen-signed"] {
        let settings = json!({"method": method, "family": "gaussian", "covariates": ["site", "ph"]});
        let fit = fit_with(table(&values), settings, samples.clone());
        let ours = fit.graphs[0].coefficients.as_ref().unwrap();
        assert_eq!(ours.covariates, ["site=north", "site=south", "ph"]);
        assert!((&ours.estimate - estimates.columns(0, 3)).amax() < 0.01, "{method}");
        assert!(ours.se.component_div(&errors).add_scalar(-1.0).amax() < 0.06, "{method}");
    }
}

#[test]
fn a_covariate_with_no_effect_seldom_passes_for_one_even_where_rates_drift() {
    for (method, bins) in [("glen-ep", 1), ("glen-signed", 1), ("glen-ep", 20), ("glen-signed", 20)] {
        let mut maker = Maker::new(3);
        let latent = maker.drifting(&Matrix::zeros(50, 50), 800, bins, 0.85);
        // Each is constant within a trial, where ignoring time would mislead most.
        let noise = maker.normal(800 / bins, 3);
        let names: Vec<String> = (0..3).map(|k| format!("x{k}")).collect();
        let samples = (0..3).map(|k| Column::numbers(&names[k], (0..800).map(|j| noise[(j / bins, k)]).collect()));
        let values = maker.poisson(&latent);
        let settings =
            json!({"method": method, "family": "poisson", "covariates": names, "time": bins > 1, "max_iterations": 16});
        let table = if bins > 1 { trials(&values, 800 / bins) } else { table(&values) };
        let fit = fit_with(table, settings, with_samples(samples));
        let found = fit.graphs[0].coefficients.as_ref().unwrap();
        let z = found.estimate.component_div(&found.se);
        let passing = z.iter().filter(|z| z.abs() > 2.0).count();
        assert!(passing <= 13 && z.variance() > 0.7, "{method}, {bins}: {passing} of 150, variance {}", z.variance());
    }
}

#[test]
fn a_signal_with_no_covariate_is_left_out_and_keeps_its_place() {
    let values = counts(6, 80);
    let dose =
        |skip: usize| (0..80).filter(move |&j| j != skip).map(|j| if j == 7 { f64::NAN } else { (j % 5) as f64 });
    let settings = json!({"covariates": ["dose"]});
    let gapped =
        fit_with(table(&values), settings.clone(), with_samples([Column::numbers("dose", dose(80).collect())]));
    let rest =
        fit_with(table(&values.remove_column(7)), settings, with_samples([Column::numbers("dose", dose(7).collect())]));
    assert_eq!(gapped.graphs[0].adjacency, rest.graphs[0].adjacency);
    assert!(warned(&gapped, "signals_left_out").unwrap().contains("`7`"));
    let latent = gapped.latent.unwrap();
    assert!(latent.column(7).iter().all(|y| y.is_nan()) && Some(latent.remove_column(7)) == rest.latent);
}

#[test]
fn covariates_that_cannot_be_told_apart_have_no_coefficient() {
    let column =
        |name: &str, value: fn(usize) -> usize| Column::numbers(name, (0..60).map(|j| value(j) as f64).collect());
    let samples = [column("cm", |j| 100 * (j % 7)), column("m", |j| j % 7), column("age", |j| j % 4)];
    let fit = fit_with(table(&counts(5, 60)), json!({"covariates": ["cm", "m", "age"]}), with_samples(samples));
    let estimate = &fit.graphs[0].coefficients.as_ref().unwrap().estimate;
    assert!(estimate.columns(0, 2).iter().all(|x| x.is_nan()) && estimate.column(2).iter().all(|x| x.is_finite()));
    assert!(warned(&fit, "aliased_covariates").unwrap().contains("`cm`, `m`"));
}

#[test]
fn each_fault_of_a_design_has_its_own_message() {
    let samples = with_samples([
        categories("site", (0..24).map(|j| j % 2)),
        categories("lab", [7; 24]),
        categories("id", 0..24),
        categories("plot", (0..24).map(|j| j.min(19))),
        categories("dose", (0..24).map(|j| u8::from(j < 2))),
    ]);
    for (settings, code, word) in [
        (json!({"covariates": ["sight"]}), "unknown_column", "`site`"),
        (json!({"covariates": ["lab"]}), "invalid_covariate", "constant"),
        (json!({"covariates": ["id"]}), "invalid_covariate", "different level for each"),
        (json!({"covariates": ["site", "factor(site)"]}), "invalid_covariate", "twice"),
        (json!({"covariates": ["site"], "group": "site"}), "invalid_covariate", "is the `group`"),
        (json!({"covariates": ["plot"]}), "too_many_covariates", "19 coefficients"),
        (json!({"group": "dose"}), "invalid_group", "only 2 of the samples"),
        (json!({"group": "lab"}), "invalid_group", "constant"),
        (json!({"group": "site", "time": true}), "invalid_group", "within each trial"),
        (json!({"covariates": ["site"], "method": "cgl"}), "unused_parameter", "`covariates`"),
        (json!({"time": true, "method": "glen-tv"}), "unused_parameter", "`time`"),
        (json!({"zero_inflated": true, "family": "gaussian"}), "unused_parameter", "`zero_inflated`"),
    ] {
        assert_refused(table(&counts(5, 24)), settings, samples.clone(), code, &[word]);
    }
}

#[test]
fn groups_differ_where_their_graphs_do_and_not_where_a_node_is_absent_or_more_abundant() {
    let mut maker = Maker::new(4);
    let first = maker.graph(24, 30);
    let second = first.map_with_location(|i, j, r| if i.min(j) < 3 && i.max(j) < 23 { 0.0 } else { r });
    let [a, b] = [(&first, 900), (&second, 700)].map(|(graph, signals)| {
        let latent = maker.latent(graph, signals);
        maker.sequenced(&latent)
    });
    let values =
        Matrix::from_fn(24, 1600, |i, j| if j < 900 { a[(i, j)] } else { b[(i, j - 900)] * f64::from(i < 23) });
    let samples = with_samples([categories("diet", (0..1600).map(|j| if j < 900 { "a" } else { "b" }))]);
    let fit = fit_with(table(&values), signed(json!({"group": "diet"})), samples);
    assert_eq!(fit.groups, Some(vec!["a".into(), "b".into()]));
    assert!(discoveries(&fit.graphs[0].adjacency, &first).0 >= 28 && fit.graphs[1].degrees()[23] == 0.0);
    let differences = fit.differences.unwrap();
    assert!(differences.probability.row(23).iter().all(|&p| p == 0.0));
    let changed = (first - second).abs();
    let (right, wrong) = discoveries(&differences.q.map(|q| f64::from(q <= 0.1)), &changed);
    let all = discoveries(&changed, &changed).0;
    assert!(all >= 5 && right + 1 >= all && wrong <= 2, "{right} of {all}, and {wrong} false");
    assert_eq!(fit.summary.differences, Some(right + wrong));
}

#[test]
fn a_laplacian_method_fits_each_group_as_if_it_were_alone() {
    let values = counts(6, 120);
    let samples = with_samples([categories("side", (0..120).map(|j| j % 3 == 0))]);
    let fit_of_groups = fit_with(table(&values), json!({"group": "side"}), samples);
    let alone = fit(&values.select_columns(&(0..120).step_by(3).collect::<Vec<_>>()), json!({}));
    assert_eq!(fit_of_groups.graphs[1].adjacency, alone.graphs[0].adjacency);
}

#[test]
fn time_takes_away_the_edges_that_drift_would_invent() {
    let mut maker = Maker::new(5);
    let truth = maker.graph(16, 18);
    let latent = maker.drifting(&truth, 2000, 50, 0.9);
    let values = maker.poisson(&latent.add_scalar(-0.5));
    let told = fit_with(trials(&values, 40), signed(json!({"time": true})), Inputs::default());
    assert_recovers(&told, &truth, 15);
    assert!((told.summary.persistence.unwrap() - 0.9).abs() < 0.02 && told.warnings.is_empty());
    let untold = fit_with(trials(&values, 40), signed(json!({})), Inputs::default());
    assert!(discoveries(&untold.graphs[0].adjacency, &truth).1 > 10);
    assert!(warned(&untold, "correlated_in_time").unwrap().contains("`time=true`"));
    let error = |time: bool| {
        relative(&fit_with(trials(&values, 40), json!({"time": time}), Inputs::default()).latent.unwrap(), &latent)
    };
    assert!(error(true) < 0.8 * error(false));
}

#[test]
fn zero_inflation_learns_each_share_and_mends_the_graph() {
    let data = simulate(14, 1500, 6, |simulation| simulation.offset = 0.0);
    let mut maker = Maker::new(6);
    let kept = maker.poisson(&data.latent.add_scalar(2.0));
    let values = kept.map_with_location(|i, _, x| if maker.0.random_bool([0.1, 0.4][i % 2]) { 0.0 } else { x });
    let [without, with] = [false, true].map(|inflated| fit(&values, json!({"zero_inflated": inflated})));
    let found = |fit: &Fit| Scores::new(&fit.graphs[0].laplacian(), &data.laplacian).unwrap().pr_auc;
    assert!(found(&with) > 0.96 && found(&without) < 0.92, "{} against {}", found(&with), found(&without));
    let shares = with.graphs[0].inflation.as_ref().unwrap();
    assert!(shares.iter().enumerate().all(|(i, share)| (share - [0.1, 0.4][i % 2]).abs() < 0.05), "{shares:?}");
}

#[test]
fn exposure_from_a_column_or_from_totals_within_kingdoms_is_that_of_the_same_numbers() {
    let values = counts(6, 50).add_scalar(1.0);
    let depths: Vec<f64> = (0..50).map(|j| f64::from(1 + j % 4)).collect();
    let totals = Matrix::from_fn(6, 50, |i, j| values.view((i / 3 * 3, j), (3, 1)).sum());
    let graph = |exposure| {
        let mut inputs = with_samples([Column::numbers("reads", depths.clone())]);
        inputs.node_attributes = vec![categories("kingdom", (0..6).map(|i| i / 3))];
        inputs.exposure = Some(exposure);
        fit_with(table(&values), json!({}), inputs).graphs[0].adjacency.clone()
    };
    assert_eq!(graph(Exposure::SampleColumn("reads".into())), graph(Exposure::Given(Cells::PerSignal(depths.clone()))));
    assert_eq!(graph(Exposure::TotalWithin("kingdom".into())), graph(Exposure::Given(Cells::PerCell(totals))));
}

/// A total that included the hidden cells would tell the fit what they hold, most of all where one node dominates it.
#[test]
fn holdout_does_not_see_the_hidden_cells_through_their_totals() {
    let mut maker = Maker::new(7);
    let latent = maker.normal(4, 600).add_scalar(3.0);
    let values = maker.poisson(&latent);
    let score = |exposure| {
        let inputs = inputs(|inputs| inputs.exposure = exposure);
        fit_with(table(&values), json!({"holdout": 0.1}), inputs).summary.holdout.unwrap().graph
    };
    let leaked = score(Some(Exposure::Given(Cells::PerSignal(values.row_sum().data.into()))));
    let fair = score(Some(Exposure::Total));
    // The nodes are independent, so no fair score can beat that of a fit with no exposure.
    assert!(fair < score(None) + 0.01 && leaked > fair + 0.2, "{fair} against {leaked}");
}
