//! Causes that nobody recorded: each is warned of, and its suggestion mends the graph.

use glen::solver::Column;
use serde_json::json;

use super::studies::*;
use super::*;

const CODES: [&str; 5] = ["hidden_structure", "repeated_samples", "derived_node", "locked_to_trial", "category_node"];

/// The fit with the warning's first suggestion, which must leave no such warning.
#[track_caller]
fn mended(table: Table, mut settings: Value, inputs: Inputs, code: &str) -> Fit {
    let first = fit_with(table.clone(), settings.clone(), inputs.clone());
    let warning = first.warnings.iter().find(|warning| warning.code == code);
    let suggestion = &warning.unwrap_or_else(|| panic!("{:?}", first.warnings)).suggestions[0];
    settings[&suggestion.parameter] = match suggestion.parameter.as_str() {
        "covariates" | "exclude_nodes" => json!([suggestion.value]),
        _ => serde_json::from_str(&suggestion.value).unwrap_or_else(|_| suggestion.value.clone().into()),
    };
    let second = fit_with(table, settings, inputs);
    assert!(
        second.summary.edges < first.summary.edges.max(1) && warned(&second, code).is_none(),
        "{:?}",
        second.warnings
    );
    second
}

#[test]
fn clean_studies_get_none_of_these_warnings() {
    for seed in 0..4 {
        let mut maker = Maker::new(seed);
        let truth = maker.graph(20, 25);
        let latent = maker.latent(&truth, 400);
        for values in [maker.sequenced(&latent), rated(&latent, &[-1.0, 0.0, 1.0]), rated(&latent, &[0.5]), latent] {
            let fit = fit_with(trials(&values, 20), signed(json!({})), Inputs::default());
            assert!(codes(&fit).iter().all(|code| !CODES.contains(code)), "{seed}: {:?}", fit.warnings);
        }
    }
}

#[test]
fn batches_are_hidden_structure() {
    let mut maker = Maker::new(1);
    let truth = maker.graph(30, 30);
    let effects = maker.normal(30, 3) * 0.9;
    let latent = maker.latent(&truth, 400).map_with_location(|i, j, y| y + effects[(i, j % 3)]);
    let values = maker.sequenced(&latent);
    assert_recovers(&mended(table(&values), signed(json!({})), Inputs::default(), "hidden_structure"), &truth, 18);
}

#[test]
fn replicates_are_found_with_a_column_for_them_or_without() {
    let mut maker = Maker::new(2);
    let sources = maker.normal(40, 40);
    let values = maker.sequenced(&Matrix::from_fn(40, 120, |i, j| sources[(i, j % 40)]));
    let columns = [categories("run", (0..120).map(|j| j / 40)), categories("tube", (0..120).map(|j| j % 40))];
    for inputs in [with_samples(columns), Inputs::default()] {
        let fit = mended(table(&values), signed(json!({})), inputs, "repeated_samples");
        assert!(
            fit.summary.edges == 0 && (40..=42).contains(&decisions(&fit).subjects.unwrap().count),
            "{:?}",
            fit.summary
        );
    }
}

#[test]
fn totals_means_and_copies_are_named_and_never_advised() {
    let mut maker = Maker::new(3);
    let items = rated(&maker.normal(10, 300), &[-1.0, 0.0, 1.0]);
    let mean = items.rows(2, 6).row_mean().map(|x| (100.0 * x).round() / 100.0);
    let reverse_keyed = items.rows(0, 4).row_sum() - items.rows(4, 2).row_sum();
    for derived in [items.row_sum(), mean, reverse_keyed, items.row(3) * 2.54] {
        let values = Matrix::from_fn(11, 300, |i, j| if i < 10 { items[(i, j)] } else { derived[j] });
        assert_eq!(mended(table(&values), signed(json!({})), Inputs::default(), "derived_node").summary.edges, 0);
        let with = |settings| {
            let column = Column::numbers("score", derived.iter().copied().collect());
            fit_with(table(&items), signed(settings), with_samples([column]))
        };
        assert_eq!(codes(&with(json!({}))), ["no_edges"]);
        assert!(warned(&with(json!({"covariates": ["score"]})), "derived_node").unwrap().contains("`score`"));
    }
}

#[test]
fn a_stimulus_is_taken_out_without_a_table() {
    let mut maker = Maker::new(4);
    let response = |j: usize| 1.5 * (-((j % 20) as f64 - 8.0).powi(2) / 8.0).exp();
    let spikes = maker.poisson(&Matrix::from_fn(12, 1600, |i, j| if i < 6 { response(j) } else { 0.0 }));
    let as_they_are = fit_with(trials(&spikes, 80), signed(json!({"time": true})), Inputs::default());
    assert!(warned(&as_they_are, "no_edges").is_none_or(|message| message.contains("not independent")));
    assert_eq!(
        mended(trials(&spikes, 80), signed(json!({"time": true})), Inputs::default(), "locked_to_trial").summary.edges,
        0
    );
}

#[test]
fn a_node_that_codes_a_category_becomes_a_covariate() {
    let mut maker = Maker::new(5);
    let moved =
        maker.normal(10, 600).map_with_location(|i, j, y| y + if i < 5 { [0.8, -0.8, -0.8, 0.8][j % 4] } else { 0.0 });
    let values = rated(&moved, &[-1.0, 0.0, 1.0]).map_with_location(|i, j, x| if i == 9 { (j % 4) as f64 } else { x });
    assert_eq!(mended(table(&values), signed(json!({})), Inputs::default(), "category_node").summary.edges, 0);
}
