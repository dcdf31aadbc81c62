//! Any study gets a result or a clear refusal from `glen-signed`, and its filled settings give the same fit again.

use glen::solver::Column;
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng, TestRunner};
use rand::RngExt;
use serde_json::json;

use super::studies::*;
use super::*;

fn values(maker: &mut Maker, kind: usize, nodes: usize, signals: usize) -> Matrix {
    let latent = maker.normal(nodes, signals);
    let counts = maker.sequenced(&latent);
    let (totals, logs) = (counts.row_sum().add_scalar(1e-9), counts.map(f64::ln_1p));
    match kind {
        0 => counts,
        1 => maker.poisson(&latent.add_scalar(-2.0)),
        2 => rated(&latent, &[0.8]),
        3 => rated(&latent, &[-0.5, 0.5, 1.5]),
        4 => counts.map_with_location(|_, j, x| x / totals[j]),
        5 => logs.map_with_location(|_, j, x| x - logs.column(j).mean()),
        6 => Matrix::from_fn(nodes, signals, |i, j| latent[(i / 2, j / 2)]),
        _ => latent.map_with_location(|i, _, y| y * 10f64.powi(i as i32 % 7 * 3 - 9)),
    }
}

/// With gaps, and with levels of very unequal sizes.
fn column(maker: &mut Maker, name: &str, length: usize, levels: usize) -> Column {
    let level =
        |_| Some((maker.0.random::<f64>().powi(2) * levels as f64).floor()).filter(|_| maker.0.random_bool(0.97));
    Column::numbers(name, (0..length).map(level).map(|level| level.unwrap_or(f64::NAN)).collect())
}

#[test]
fn shapes_ties_designs_and_groups_never_break_a_fit() {
    let options = vec![
        ("covariates", json!(["dose"])),
        ("covariates", json!(["factor(site)", "dose"])),
        ("covariates", json!(["time_in_trial"])),
        ("group", json!("arm")),
        ("subject", json!("who")),
        ("subject", json!("near_copies")),
        ("assay", json!("domain")),
        ("time", json!(true)),
        ("hidden_factors", json!(1)),
        ("common_level", json!(true)),
        ("family", json!("ordinal")),
        ("family", json!("poisson")),
        ("transform", json!("standardize")),
        ("noise_variance", json!(0.3)),
        ("top_nodes", json!(3)),
        ("allowed_edges", json!([["0", "1"]])),
    ];
    let shape =
        (prop_oneof![2..6usize, 6..24usize], prop_oneof![1..8usize, 8..60usize], prop_oneof![Just(1usize), 2..7usize]);
    let missing = prop_oneof![Just(0.0), Just(0.05), Just(0.6)];
    let cases = (0..8usize, shape, missing, proptest::sample::subsequence(options, 0..=4), any::<u64>());
    let config = ProptestConfig { cases: 400, failure_persistence: None, ..ProptestConfig::default() };
    let fitted = std::cell::Cell::new(0);
    let run = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha)).run(&cases, |case| {
        let (kind, (nodes, length, count), missing, options, seed) = case;
        let (mut maker, signals) = (Maker::new(seed), length * count);
        let values =
            values(&mut maker, kind, nodes, signals).map(|x| if maker.0.random_bool(missing) { f64::NAN } else { x });
        let labels = Labels::numbered(nodes, length);
        let Ok(table) = Table::new(values, if count > 1 { labels.with_trials(count) } else { labels }) else {
            return Ok(());
        };
        let levels = [("dose", 30), ("site", 4), ("arm", 3), ("who", 1 + signals / (1 + seed as usize % 8))];
        let mut inputs = with_samples(levels.map(|(name, levels)| column(&mut maker, name, signals, levels)));
        inputs.node_attributes = vec![column(&mut maker, "domain", nodes, 2)];
        let mut settings = signed(json!({"max_iterations": 6}));
        options.into_iter().for_each(|(name, value)| settings[name] = value);
        match problem(table.clone(), settings, inputs.clone()) {
            Err(refusal) => {
                prop_assert!(refusal.detail.ends_with('.') && !refusal.detail.contains("NaN"), "{refusal:?}")
            }
            Ok(first) => {
                let fit = first.solve(&()).unwrap();
                assert_valid(&fit);
                prop_assert!(fit.warnings.iter().all(|warning| !warning.message.contains("NaN")), "{:?}", fit.warnings);
                if fitted.replace(fitted.get() + 1) % 4 == 0 {
                    let again = Problem::new(table, first.settings(), inputs).unwrap().solve(&()).unwrap();
                    prop_assert_eq!(
                        &again.graphs[0].posterior.as_ref().unwrap().weight,
                        &fit.graphs[0].posterior.as_ref().unwrap().weight
                    );
                }
            }
        }
        Ok(())
    });
    run.unwrap();
    assert!(fitted.get() > 150, "{}", fitted.get());
}
