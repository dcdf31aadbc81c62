//! Seeded property tests on tables at the edge of what can be fitted.

use glen::solver::{Family, Method};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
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

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn the_default_method_converges_or_warns(family in select(Family::ALL), shape in shapes(), twist in twists(), seed: u64) {
        let values = twisted(family, shape, twist, seed);
        if let Some(fit) = try_fit(&values, family, json!({})) {
            assert_valid(&fit);
            prop_assert!(fit.summary.converged || warned(&fit, "not_converged").is_some());
            // A posterior mean stays within reach of the data.
            let largest = |values: &Matrix| values.iter().fold(0.0, |largest: f64, x| largest.max(x.abs()));
            let seen = fit.denoised.unwrap().zip_map(&values, |denoised, x| if x.is_nan() { 0.0 } else { denoised });
            prop_assert!(seen.iter().all(|x| x.is_finite()) && largest(&seen) <= 3.0 * largest(&values));
        }
    }

    #[test]
    fn every_other_method_stays_finite(
        method in select(&Method::ALL[1..]),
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
