//! Seeded property tests on tables at the edge of what can be fitted.

use std::cell::Cell;

use glen::solver::{Family, Method, Transform};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{RngSeed, TestRunner};
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use serde_json::json;

use super::*;

#[derive(Clone, Copy, Debug)]
enum Twist {
    None,
    TwoIdentical,
    AllIdentical,
    MostlyZero,
    /// Mostly zeros, with the other cells in the tens of thousands.
    Spiky,
    Huge,
    HalfMissing,
    Scaled(f64),
    /// Each node in units of its own.
    MixedUnits,
    OneConstant,
    OneOutlier,
}

fn twisted(family: Family, (nodes, signals): (usize, usize), twist: Twist, seed: u64) -> Matrix {
    let values = simulate(nodes, signals, seed, |simulation| simulation.family = family).observations;
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let (real, unbounded) = (family == Family::Gaussian, !matches!(family, Family::Bernoulli | Family::Binomial));
    values.map_with_location(|i, j, x| match twist {
        Twist::TwoIdentical if i == 1 => values[(0, j)],
        Twist::AllIdentical => values[(0, j)],
        Twist::MostlyZero if rng.random_bool(0.95) => 0.0,
        Twist::Spiky if rng.random_bool(0.9) => 0.0,
        Twist::Spiky if unbounded => (x + 1.0) * f64::from(rng.random_range(5_000..20_000)),
        Twist::Huge if unbounded => x * 1e9,
        Twist::HalfMissing if rng.random_bool(0.5) => f64::NAN,
        Twist::Scaled(scale) if real => x * scale,
        Twist::MixedUnits if real => x * 10f64.powi(i as i32 % 7 - 3),
        Twist::OneConstant if i == 0 => 1.0,
        Twist::OneOutlier if unbounded && (i, j) == (1, 1) => 1e12,
        _ => x,
    })
}

fn twists() -> impl Strategy<Value = Twist> {
    use Twist::*;
    select(vec![
        None,
        TwoIdentical,
        AllIdentical,
        MostlyZero,
        Spiky,
        Huge,
        HalfMissing,
        Scaled(1e-8),
        Scaled(1e8),
        MixedUnits,
        OneConstant,
        OneOutlier,
    ])
}

fn shapes() -> impl Strategy<Value = (usize, usize)> {
    select(vec![(2, 3), (2, 60), (3, 2), (4, 3), (5, 140), (12, 3), (25, 10), (10, 40)])
}

/// `GLEN_TEST_CASES` multiplies the number of cases.
fn config(cases: u32) -> ProptestConfig {
    let times = std::env::var("GLEN_TEST_CASES").map_or(1, |times| times.parse().unwrap());
    ProptestConfig {
        cases: cases * times,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    }
}

/// `None` where fewer than two nodes carry information, the one refusal that these tables may get.
fn try_fit(values: &Matrix, family: Family, settings: Value) -> Option<Fit> {
    let (settings, inputs) = of_family(family, settings);
    match problem(table(values), settings, inputs) {
        Ok(problem) => Some(problem.solve(&()).unwrap()),
        Err(refusal) => {
            assert_eq!(refusal.code, "too_few_nodes");
            None
        }
    }
}

#[test]
fn the_default_method_nearly_always_converges() {
    let (fitted, converged) = (Cell::new(0), Cell::new(0));
    let cases = (select(Family::ALL), shapes(), twists(), any::<u64>());
    let check = |(family, shape, twist, seed)| {
        let values = twisted(family, shape, twist, seed);
        if let Some(fit) = try_fit(&values, family, json!({})) {
            assert_valid(&fit);
            fitted.set(fitted.get() + 1);
            converged.set(converged.get() + usize::from(fit.summary.converged));
            // A posterior mean stays within reach of the data.
            let largest = |values: &Matrix| values.iter().fold(0.0, |largest: f64, x| largest.max(x.abs()));
            let seen = fit.denoised.unwrap().zip_map(&values, |denoised, x| if x.is_nan() { 0.0 } else { denoised });
            prop_assert!(seen.iter().all(|x| x.is_finite()) && largest(&seen) <= 3.0 * largest(&values));
        }
        Ok(())
    };
    TestRunner::new(config(500)).run(&cases, check).unwrap();
    let (fitted, converged) = (fitted.get(), converged.get());
    assert!(fitted > 400 && 100 * converged >= 99 * fitted, "{converged} of {fitted}");
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn every_other_method_stays_finite(
        method in select(Method::ALL).prop_filter("has its own test", |method| !matches!(method, Method::GlenEp | Method::GlenSigned)),
        step in select(glen::solver::GraphStep::ALL),
        family in select(Family::ALL),
        shape in shapes(),
        twist in twists(),
        seed: u64,
    ) {
        let settings = json!({"method": method, "graph_step": method.to_string().starts_with("glen").then_some(step)});
        if let Some(fit) = try_fit(&twisted(family, shape, twist, seed), family, settings) {
            assert_valid(&fit);
        }
    }
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn permuting_the_nodes_permutes_the_result(family in select(Family::ALL), shape in shapes(), twist in twists(), seed: u64) {
        let values = twisted(family, shape, twist, seed);
        let mut order: Vec<usize> = (0..shape.0).collect();
        order.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
        let fits = [&values, &values.select_rows(&order)].map(|values| try_fit(values, family, json!({})));
        if let [Some(plain), Some(permuted)] = fits && plain.summary.converged {
            let expected = plain.graphs[0].laplacian().select_rows(&order).select_columns(&order);
            let gap = relative(&permuted.graphs[0].laplacian(), &expected);
            prop_assert!(gap < 1e-3, "{gap}");
        }
    }

    #[test]
    fn a_gaussian_fit_does_not_depend_on_the_units(shape in shapes(), scale in select(vec![1e-8, 1e8]), seed: u64) {
        let values = twisted(Family::Gaussian, shape, Twist::None, seed);
        let [plain, scaled] = [1.0, scale].map(|scale| fit(&(values.add_scalar(3.0) * scale), json!({})));
        let gap = relative(&(scaled.graphs[0].laplacian() * scale * scale), &plain.graphs[0].laplacian());
        prop_assert!(gap < 1e-4, "{gap}");
    }
}

proptest! {
    #![proptest_config(config(250))]

    #[test]
    fn the_signed_method_and_every_transform_give_a_result_or_a_clear_refusal(
        signed in proptest::bool::weighted(0.8),
        family in select(Family::ALL),
        transform in proptest::option::weighted(0.4, select(Transform::ALL)),
        option in select(vec!["", "", "", "time", "common_level", "hidden_factors", "covariates", "group"]),
        shape in prop_oneof![20 => shapes(), 1 => Just((200, 6))],
        twist in twists(),
        seed: u64,
    ) {
        let values = twisted(family, shape, twist, seed);
        let (mut settings, mut inputs) = match transform {
            Some(transform) => (json!({"transform": transform}), Inputs::default()),
            None => of_family(family, json!({})),
        };
        settings["method"] = json!(signed.then_some("glen-signed"));
        settings["max_iterations"] = json!(if shape.0 > 100 { 4 } else { 12 });
        inputs.samples = vec![studies::categories("side", (0..shape.1).map(|j| j % 2))];
        match option {
            "time" => settings[option] = json!(true),
            "common_level" if signed => settings[option] = json!(true),
            "hidden_factors" if signed => settings[option] = json!(1),
            "covariates" => settings[option] = json!(["side"]),
            "group" => settings[option] = json!("side"),
            _ => {}
        }
        match problem(table(&values), settings, inputs) {
            Ok(problem) => assert_valid(&problem.solve(&()).unwrap()),
            Err(refusal) => {
                let expected = ["too_few_nodes", "invalid_value", "invalid_group", "invalid_covariate", "too_many_covariates"];
                prop_assert!(expected.contains(&refusal.code) || refusal.detail.contains("can bear"), "{refusal:?}");
            }
        }
    }
}
