//! The warnings about scales, signs, time and confounders: when they speak, and when they keep quiet.

use glen::solver::{Column, Family};
use glen::synthetic::GraphModel;
use serde_json::json;

use super::studies::*;
use super::*;

/// Answers from 1 to `points`, on items that measure one trait.
fn survey(points: f64) -> Matrix {
    let mut maker = Maker::new(1);
    let people = maker.normal(1, 300);
    let answer = |z: f64| (z * points / 5.0 + (points + 1.0) / 2.0).round().clamp(1.0, points);
    maker.normal(10, 300).map_with_location(|_, j, own| answer(own + people[j]))
}

#[test]
fn ratings_codes_and_mixed_units_are_sent_to_ranks() {
    let body = Maker::new(2).normal(3, 100);
    let body = body.map_with_location(|i, _, z| [170.0 + 9.0 * z, 70.0 + 12.0 * z, 4e4 * (0.5 * z).exp()][i]);
    for (values, word) in [
        (survey(5.0), "ratings"),
        (survey(5.0).add_scalar(-1.0), "ratings"),
        (survey(2.0), "two answers"),
        (body.map(f64::round), "different units"),
        (body, "different units"),
    ] {
        let message = warned(&fit(&values, json!({})), "mixed_scales").unwrap();
        assert!(message.contains(word) && message.contains("`transform=rank`"), "{message}");
        for settings in [json!({"transform": "rank"}), signed(json!({"max_iterations": 4}))] {
            assert_eq!(warned(&fit(&values, settings), "mixed_scales"), None);
        }
    }
}

#[test]
fn a_laplacian_names_a_negative_pair() {
    let mut answers = survey(5.0);
    assert_eq!(fit(&answers, json!({"transform": "rank"})).warnings, []);
    answers.row_mut(4).apply(|x| *x = 6.0 - *x);
    let mut maker = Maker::new(3);
    let truth = maker.graph(30, 40);
    let latent = maker.latent(&truth, 300);
    for method in ["glen-ep", "cgl"] {
        let reversed = warned(&fit(&answers, json!({"method": method})), "negative_associations").unwrap();
        assert!(reversed.contains("`4`") && reversed.contains("`method=glen-signed`"), "{reversed}");
        assert!(warned(&fit(&maker.sequenced(&latent), json!({"method": method})), "negative_associations").is_some());
    }
}

#[test]
fn clean_studies_get_no_warning() {
    let mut maker = Maker::new(4);
    for (seed, &family) in Family::ALL.iter().enumerate() {
        for (&graph, (nodes, signals)) in
            GraphModel::ALL.iter().flat_map(|graph| [(graph, (20, 2000)), (graph, (12, 60))])
        {
            let mut simulation = Simulation::new(graph, nodes, signals);
            simulation.family = family;
            let values = simulation.run(seed as u64).unwrap().observations;
            let (settings, mut inputs) = of_family(family, json!({"max_iterations": 1, "tolerance": 0}));
            inputs.samples = vec![
                Column::numbers("ph", maker.normal(signals, 1).data.into()),
                categories("batch", (0..signals).map(|j| j % 4)),
                categories("id", 0..signals),
            ];
            let fit = fit_with(table(&values), settings, inputs);
            let loud = ["mixed_scales", "negative_associations", "correlated_in_time", "possible_confounder"];
            assert!(
                codes(&fit).iter().all(|code| !loud.contains(code)),
                "{family}, {graph}, {nodes}: {:?}",
                fit.warnings
            );
        }
    }
}
