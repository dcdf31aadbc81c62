//! The false discovery rate of `glen-signed`, on studies that ranks and straight lines get wrong.

use glen::solver::{Column, Exposure};
use rand::RngExt;
use serde_json::json;

use super::studies::*;
use super::*;

/// A graph with as many edges as nodes, and signals on it.
fn study(seed: u64, nodes: usize, signals: usize) -> (Maker, Matrix, Matrix) {
    let mut maker = Maker::new(seed);
    let truth = maker.graph(nodes, nodes);
    let latent = maker.latent(&truth, signals);
    (maker, truth, latent)
}

#[test]
fn paths_through_coarse_ratings_are_no_edges() {
    let (_, truth, latent) = study(1, 14, 8000);
    assert_recovers(&fit(&rated(&latent, &[0.5, 1.1, 1.6]), signed(json!({}))), &truth, 14);
    let tendencies = fit(&rated(&latent, &[0.4]), signed(json!({"family": "ordinal"})));
    assert_recovers(&tendencies, &truth, 14);
    assert!(tendencies.denoised.is_none());
    assert!((&tendencies.graphs[0].adjacency - &truth).amax() < 0.1);
}

#[test]
fn proportions_and_log_ratios_link_no_node_to_all() {
    let (mut maker, truth, latent) = study(2, 24, 600);
    let counts = maker.sequenced(&latent.map_with_location(|i, _, y| y + if i == 0 { 4.0 } else { 0.0 }));
    let (totals, logs) = (counts.row_sum(), counts.map(f64::ln_1p));
    let means = logs.row_mean();
    for values in [counts.map_with_location(|_, j, x| x / totals[j]), logs.map_with_location(|_, j, x| x - means[j])] {
        assert_recovers(&fit(&values, signed(json!({}))), &truth, 20);
    }
    let by_totals = inputs(|inputs| inputs.exposure = Some(Exposure::Total));
    assert_recovers(&fit_with(table(&counts), signed(json!({})), by_totals), &truth, 20);
}

#[test]
fn each_assay_has_its_own_level_and_a_node_in_none_has_none() {
    let (mut maker, truth, latent) = study(3, 25, 500);
    let parts = [0, 12].map(|first| maker.sequenced(&latent.rows(first, 12).into_owned()));
    let values = Matrix::from_fn(25, 500, |i, j| if i < 24 { parts[i / 12][(i % 12, j)] } else { latent[(i, j)] });
    let domain = Column::categories("domain", (0..25).map(|i| (i < 24).then(|| (i / 12).to_string())).collect());
    let with = |settings| {
        fit_with(table(&values), signed(settings), inputs(|inputs| inputs.node_attributes = vec![domain.clone()]))
    };
    let apart = with(json!({"assay": "domain"}));
    assert_recovers(&apart, &truth, 20);
    assert_eq!(decisions(&apart).levels, 2);
    assert!(discoveries(&with(json!({})).graphs[0].adjacency, &truth).1 > 10);
}

#[test]
fn the_design_grows_a_curve_a_category_and_a_product() {
    let (mut maker, truth, latent) = study(4, 24, 500);
    let effects = maker.normal(24, 12);
    let samples = [
        Column::numbers("day", (0..500).map(|j| f64::from(j * 37 % 365)).collect()),
        Column::numbers("plot", (0..500).map(|j| f64::from(j % 11)).collect()),
        categories("diet", (0..500).map(|j| j % 2)),
        categories("sex", (0..500).map(|j| j / 250)),
    ];
    let cases: [(_, _, &dyn Fn(usize, usize) -> f64); 3] = [
        (json!(["day"]), "curve(day)", &|i, j| 1.3 * ((j * 37 % 365) as f64 / 58.0 + 3.0 * effects[i]).cos()),
        (json!(["plot"]), "factor(plot)", &|i, j| effects[(i, j % 11)]),
        (json!(["diet", "sex"]), "diet:sex", &|i, j| 2.5 * effects[i] * (j % 2 * (j / 250)) as f64),
    ];
    for (covariates, term, effect) in cases {
        let values = maker.sequenced(&latent.map_with_location(|i, j, y| y + effect(i, j)));
        let with = |extend: bool| {
            let settings = signed(json!({"covariates": covariates, "extend_design": extend}));
            fit_with(table(&values), settings, with_samples(samples.clone()))
        };
        let (grown, as_given) = (with(true), with(false));
        assert_recovers(&grown, &truth, 19);
        assert_eq!(decisions(&grown).added_terms, [term]);
        assert!(warned(&grown, "design_extended").unwrap().contains(term));
        assert!(
            decisions(&as_given).added_terms.is_empty() && discoveries(&as_given.graphs[0].adjacency, &truth).1 > 6,
            "{term}"
        );
    }
}

#[test]
fn slow_drift_does_not_make_a_category_of_a_number_that_each_trial_has() {
    let mut maker = Maker::new(15);
    let values = maker.drifting(&Matrix::zeros(20, 20), 2400, 60, 0.93);
    let of_trials = maker.normal(40, 1);
    let samples = with_samples([Column::numbers("dose", (0..2400).map(|j| of_trials[j / 60]).collect())]);
    let fit = fit_with(trials(&values, 40), signed(json!({"covariates": ["dose"], "time": true})), samples);
    assert_eq!(decisions(&fit).added_terms, [""; 0]);
}

#[test]
fn coefficients_of_scores_keep_their_error_rate_under_a_flat_level() {
    let mut maker = Maker::new(5);
    let treated = |j: usize| (j % 2) as f64;
    // The effects sum to 0, so that the sequencer's cap moves no other node.
    let logs = maker.normal(60, 300).map_with_location(|i, j, y| y + treated(j) * [0.9, -0.9, 0.0][(i / 3).min(2)]);
    let samples = with_samples([Column::numbers("treated", (0..300).map(treated).collect())]);
    let fit = fit_with(table(&maker.sequenced(&logs)), signed(json!({"covariates": ["treated"]})), samples);
    let found = fit.graphs[0].coefficients.as_ref().unwrap();
    assert!((0..6).all(|i| found.q[i] < 0.05 && (found.estimate[i] > 0.0) == (i < 3)));
    let z = found.estimate.component_div(&found.se).rows(6, 54).into_owned();
    assert!((0.4..1.3).contains(&z.variance()) && (6..60).filter(|&i| found.q[i] < 0.05).count() <= 2, "{z}");
}

#[test]
fn a_tiny_group_has_no_edges_makes_no_difference_and_harms_no_other() {
    let (mut maker, truth, latent) = study(6, 70, 330);
    let values = maker.sequenced(&(latent * 1.5));
    let diet = categories("diet", (0..330).map(|j| ["a", "b", "c", "d"][[4, 10, 40].partition_point(|&end| end <= j)]));
    let fit = fit_with(table(&values), signed(json!({"group": "diet"})), with_samples([diet]));
    assert_valid(&fit);
    let sizes: Vec<_> = decisions(&fit).groups.iter().map(|group| (group.signals, group.compared)).collect();
    assert_eq!(sizes, [(4, false), (6, false), (30, true), (290, true)]);
    assert_eq!(
        (fit.summary.differences, fit.graphs[0].adjacency.amax(), fit.graphs[1].adjacency.amax()),
        (Some(0), 0.0, 0.0)
    );
    let (right, wrong) = discoveries(&fit.graphs[3].adjacency, &truth);
    assert!(right >= 55 && wrong <= 8, "{right} {wrong}");
    assert!(warned(&fit, "uneven_groups").unwrap().contains("`a` (4 samples), `b` (6 samples)"));
}

#[test]
fn a_group_that_is_read_more_coarsely_is_no_different() {
    let (_, _, latent) = study(7, 16, 5000);
    let values = rated(&latent.map_with_location(|_, j, y| y + if j < 2500 { 0.6 } else { -1.1 }), &[0.0, 0.6, 1.1]);
    let arm = categories("arm", (0..5000).map(|j| j / 2500));
    let fit = fit_with(table(&values), signed(json!({"group": "arm"})), with_samples([arm]));
    assert_eq!(fit.summary.differences, Some(0));
    assert!(warned(&fit, "uneven_groups").unwrap().contains("ties"));
}

#[test]
fn subjects_give_edges_within_them_and_replicates_count_once() {
    let (mut maker, truth, latent) = study(8, 24, 480);
    let own_means = maker.normal(24, 40) * 1.5;
    let repeats = maker.sequenced(&latent.map_with_location(|i, j, y| y + own_means[(i, j % 40)]));
    let replicates = maker.sequenced(&Matrix::from_fn(24, 480, |i, j| latent[(i, j % 160)]));
    for (values, count, within, least) in [(repeats, 40, true, 18), (replicates, 160, false, 12)] {
        let samples = with_samples([categories("who", (0..480).map(|j| j % count))]);
        let fit = fit_with(table(&values), signed(json!({"subject": "who"})), samples);
        assert_recovers(&fit, &truth, least);
        assert_eq!(decisions(&fit).subjects.map(|subjects| (subjects.count, subjects.within)), Some((count, within)));
    }
}

#[test]
fn a_covariate_of_the_subjects_has_the_error_of_their_number() {
    let mut maker = Maker::new(9);
    let sources = maker.normal(40, 50);
    let values = (maker.normal(40, 200) * 0.1).map_with_location(|i, j, noise| noise + sources[(i, j % 50)]);
    let samples = [categories("who", (0..200).map(|j| j % 50)), categories("ill", (0..200).map(|j| j % 2))];
    let fit = fit_with(table(&values), signed(json!({"subject": "who", "covariates": ["ill"]})), with_samples(samples));
    let found = fit.graphs[0].coefficients.as_ref().unwrap();
    assert!((0.5..1.6).contains(&found.estimate.component_div(&found.se).variance()));
}

#[test]
fn series_of_unequal_length_go_by_subject() {
    let mut maker = Maker::new(10);
    let truth = maker.graph(12, 12);
    let series = maker.drifting(&truth, 1200, 60, 0.8);
    let kept: Vec<usize> = (0..1200).filter(|j| j % 60 < 25 + j / 35).collect();
    let own_means = maker.normal(12, 20);
    let values = series.map_with_location(|i, j, y| y + own_means[(i, j / 60)]).select_columns(&kept);
    let samples = with_samples([categories("who", kept.iter().map(|j| j / 60))]);
    let fit = fit_with(table(&values), signed(json!({"subject": "who", "time": true})), samples);
    assert_recovers(&fit, &truth, 11);
    assert!(fit.summary.persistence > Some(0.5) && !decisions(&fit).autoregression);

    // The subjects' numbers may be a column of the table, and a series counts for its worth without `time` too.
    let numbered = Matrix::from_fn(13, kept.len(), |i, j| if i < 12 { values[(i, j)] } else { (kept[j] / 60) as f64 });
    let fit = fit_with(table(&numbered), signed(json!({"subject": "12"})), Inputs::default());
    assert_recovers(&fit, &truth.resize(13, 13, 0.0), 7);
}

#[test]
fn smooth_series_keep_their_power_and_invent_nothing() {
    let mut maker = Maker::new(11);
    for truth in [maker.graph(12, 12), Matrix::zeros(12, 12)] {
        let white = maker.latent(&truth, 2030);
        let window = |k: usize| (-(k as f64 - 15.0).powi(2) / 12.0).exp();
        let smooth = Matrix::from_fn(12, 2000, |i, j| (0..30).map(|k| window(k) * white[(i, j + k)]).sum());
        let fit = fit(&(smooth + maker.normal(12, 2000) * 0.3), signed(json!({"time": true})));
        assert_recovers(&fit, &truth, if truth.amax() > 0.0 { 10 } else { 0 });
    }
}

#[test]
fn ratings_in_time_keep_their_denoised_values_and_a_holdout() {
    let mut maker = Maker::new(12);
    let truth = maker.graph(8, 8);
    let mut values = rated(&maker.drifting(&truth, 900, 900, 0.5), &[-1.2, -0.4, 0.4, 1.2]);
    values[(2, 9)] = f64::NAN;
    let fit = fit(&values, signed(json!({"time": true, "holdout": 0.1})));
    assert_recovers(&fit, &truth, 7);
    let (scores, denoised) = (fit.summary.holdout.unwrap(), fit.denoised.unwrap());
    assert!(scores.graph > scores.independent && scores.independent > -(5f64.ln()), "{scores:?}");
    values[(2, 9)] = denoised[(2, 9)];
    assert!(denoised.iter().all(|x| (0.0..=4.0).contains(x)) && relative(&denoised, &values) < 0.15);
}

/// Allowing for noise and ties must not leave some direction with no variance, which would pass for sure edges.
#[test]
fn sparse_tables_with_few_samples_invent_nothing() {
    for (seed, nodes, signals) in [(0, 120, 20), (1, 140, 56), (2, 140, 56), (3, 60, 75), (4, 100, 6)] {
        let mut maker = Maker::new(seed);
        let (offsets, depths) = (maker.normal(nodes, 1), maker.normal(1, signals));
        let logs =
            maker.normal(nodes, signals).map_with_location(|i, j, y| 0.7 * y + offsets[i] + 0.6 * depths[j] - 0.5);
        assert_eq!(fit(&maker.poisson(&logs), signed(json!({}))).summary.edges, 0, "{nodes} x {signals}");
    }
}

#[test]
fn missing_cells_cost_power_and_no_false_edges() {
    let (mut maker, truth, latent) = study(13, 24, 900);
    let values = maker.sequenced(&latent).map(|x| if maker.0.random_bool(0.3) { f64::NAN } else { x });
    assert_recovers(&fit(&values, signed(json!({}))), &truth, 20);
}

#[test]
fn an_empty_graph_says_whether_the_nodes_look_independent() {
    let mut maker = Maker::new(14);
    let (own, shared) = (maker.normal(60, 40), maker.normal(1, 40));
    let says = |values: &Matrix| warned(&fit(values, signed(json!({"fdr": 1e-4}))), "no_edges").unwrap();
    assert!(says(&own).contains("look independent"));
    assert!(says(&own.map_with_location(|i, j, y| y + [0.5, -0.5][i % 2] * shared[j])).contains("not independent"));
}
