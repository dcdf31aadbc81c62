//! Refusals, defaults, warnings, and nodes that are left out.

use glen::solver::{Cells, Exposure, Family, Method};
use serde_json::json;

use super::*;

fn trees(change: impl FnOnce(&mut Matrix)) -> Table {
    let mut values = counts(4, 30);
    change(&mut values);
    let names = ["Alder", "Birch", "Cedar", "Elm"].map(String::from).to_vec();
    Table::new(values, Labels::new(names, (1..=30).map(|j| format!("plot{j}")).collect())).unwrap()
}

fn with_cell(value: f64) -> Table {
    trees(|values| values[(1, 1)] = value)
}

fn proportions() -> Table {
    trees(|values| values.column_iter_mut().for_each(|mut signal| signal /= signal.sum().max(1.0)))
}

#[test]
fn bad_settings_are_named() {
    for (settings, code, words) in [
        (json!({"beta": 0.1}), "unused_parameter", ["`beta`", "`glen`"]),
        (json!({"method": "glen", "gamma": 0.1}), "unused_parameter", ["`gamma`", "`glen-tv`"]),
        (json!({"method": "cgl", "max_iterations": 3}), "unused_parameter", ["`max_iterations`", "`alpha`"]),
        (json!({"dispersion": 2}), "unused_parameter", ["`poisson`", "`negative-binomial`"]),
        (json!({"seed": 2}), "unused_parameter", ["`seed`", "`holdout`"]),
        (json!({"per_trial": true}), "unused_parameter", ["`per_trial`", "trials"]),
        (json!({"family": "binomial"}), "missing_parameter", ["`binomial_n`", "tries"]),
        (json!({"method": "glen", "beta": -1}), "invalid_parameter", ["`beta`", "-1"]),
        (json!({"method": "gls2", "alpha": 0}), "invalid_parameter", ["`alpha`", "0"]),
        (json!({"max_iterations": 0}), "invalid_parameter", ["`max_iterations`", "from 1"]),
        (json!({"holdout": 1e-6}), "invalid_parameter", ["`holdout`", "no cell"]),
        (json!({"exclude_nodes": ["birk"]}), "unknown_node", ["`birk`", "`Birch`"]),
        (json!({"exclude_nodes": ["Alder", "Birch", "Elm"]}), "too_few_nodes", ["3 are in", "`exclude_nodes`"]),
        (json!({"allowed_edges": [["Elm", "Elm"]]}), "invalid_parameter", ["`Elm`", "itself"]),
        (
            json!({"allowed_edges": [["Elm", "Alder"], ["Birch", "Cedar"]]}),
            "disconnected_edges",
            ["[`Alder`, `Elm`]", "[`Birch`, `Cedar`]"],
        ),
    ] {
        assert_refused(with_cell(1.0), settings, Inputs::default(), code, &words);
    }
}

#[test]
fn a_value_that_does_not_fit_its_family_is_named_with_its_cell() {
    for (family, value, shown) in [
        ("poisson", -999.0, "-999"),
        ("negative-binomial", 2.5, "2.5"),
        ("poisson", 1e20, "1e20"),
        ("gaussian", 1e200, "1e200"),
    ] {
        assert_refused(
            with_cell(value),
            json!({"family": family}),
            Inputs::default(),
            "invalid_value",
            &["`Birch`", "`plot2`", shown],
        );
    }
    assert_refused(with_cell(2.0), json!({"family": "bernoulli"}), Inputs::default(), "invalid_value", &["0 and 1"]);
    assert_refused(
        proportions(),
        json!({"family": "poisson"}),
        Inputs::default(),
        "proportions",
        &["proportions", "raw counts"],
    );
}

#[test]
fn exposure_totals_and_first_graphs_are_checked_cell_by_cell() {
    let exposure = |at_plot2: f64| {
        let depths = (0..30).map(|j| if j == 1 { at_plot2 } else { 1.0 }).collect();
        inputs(|inputs| inputs.exposure = Some(Exposure::Given(Cells::PerSignal(depths))))
    };
    for depth in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_refused(with_cell(3.0), json!({}), exposure(depth), "invalid_exposure", &["`plot2`"]);
    }
    let short = inputs(|inputs| inputs.exposure = Some(Exposure::Given(Cells::PerSignal(vec![1.0; 4]))));
    assert_refused(with_cell(3.0), json!({}), short, "shape_mismatch", &["4 numbers", "30 samples"]);
    let totals = inputs(|inputs| inputs.binomial_n = Some(Cells::Constant(500.0)));
    assert_refused(with_cell(501.0), json!({"family": "binomial"}), totals, "invalid_binomial_n", &["`Birch`", "501"]);
    for (graph, word) in
        [(Matrix::identity(4, 4), "Laplacian"), (Matrix::from_fn(4, 4, |i, j| f64::from(i < j)), "symmetric")]
    {
        let graph = inputs(|inputs| inputs.initial_graph = Some(graph));
        assert_refused(with_cell(3.0), json!({"method": "glen"}), graph, "invalid_initial_graph", &["`Alder`", word]);
    }
}

#[test]
fn the_family_is_inferred_and_doubtful_tables_get_a_warning() {
    assert_eq!(trees(|values| values.apply(|x| *x = x.min(1.0))).suggested_family(), Family::Bernoulli);
    assert_eq!((with_cell(f64::NAN).suggested_family(), with_cell(f64::NAN).warnings()), (Family::Poisson, vec![]));
    let temperatures =
        trees(|values| *values = values.map_with_location(|i, j, x| if (i, j) == (1, 1) { -999.0 } else { x + 0.25 }));
    for (table, code, word) in [
        (with_cell(-999.0), "missing_value_code", "`plot2` is -999"),
        (temperatures, "missing_value_code", "`plot2` is -999"),
        (with_cell(-1.0), "negative_among_counts", "`plot2` is -1"),
        (with_cell(0.5), "fraction_among_counts", "`plot2` is 0.5"),
        (proportions(), "proportions", "raw counts"),
        (table(&counts(30, 6).add_scalar(0.5)), "maybe_transposed", "`nodes=columns`"),
    ] {
        assert_eq!(table.suggested_family(), Family::Gaussian);
        assert!(
            matches!(&table.warnings()[..], [warning] if warning.code == code && warning.message.contains(word)),
            "{:?}",
            table.warnings()
        );
        assert!(warned(&fit_with(table, json!({}), Inputs::default()), code).is_some());
    }
    assert!(
        warned(&fit(&counts(5, 3).add_scalar(1.0), json!({})), "too_few_signals").unwrap().starts_with("3 samples")
    );
}

#[test]
fn the_settings_shown_give_the_same_fit_again() {
    for (&method, &family) in
        Method::ALL.iter().flat_map(|method| Family::ALL.iter().map(move |family| (method, family)))
    {
        let values = simulate(5, 40, 0, |simulation| simulation.family = family).observations;
        let (settings, inputs) = of_family(family, json!({"method": method}));
        let first = problem(table(&values), settings, inputs.clone()).unwrap();
        let again = problem(table(&values), serde_json::to_value(first.settings()).unwrap(), inputs).unwrap();
        assert_eq!(first.settings(), again.settings());
        assert_eq!(first.solve(&()).unwrap().graphs[0].adjacency, again.solve(&()).unwrap().graphs[0].adjacency);
    }
}

#[test]
fn the_default_noise_variance_follows_its_definition() {
    let mut values = simulate(6, 50, 0, |simulation| simulation.family = Family::Gaussian).observations;
    values.set_row(5, &values.row(4).add_scalar(7.0));
    for values in [values.clone(), values.map_with_location(|i, j, x| if (i + 2 * j) % 7 == 0 { f64::NAN } else { x })]
    {
        let apart = |i: usize, j: usize| {
            let shared: Vec<f64> =
                (values.row(i) - values.row(j)).iter().copied().filter(|gap| !gap.is_nan()).collect();
            nalgebra::DVector::from_vec(shared).variance()
        };
        let mut nearest: Vec<f64> =
            (0..6).map(|i| (0..6).map(|j| apart(i, j)).filter(|&h| h > 1e-9).fold(f64::MAX, f64::min)).collect();
        nearest.sort_by(f64::total_cmp);
        let ours = problem(table(&values), json!({}), Inputs::default()).unwrap().settings().noise_variance.unwrap();
        assert!((ours - (nearest[2] + nearest[3]) / 20.0).abs() < 1e-12);
    }
}

#[test]
fn nodes_that_are_left_out_come_back_isolated_and_change_nothing_else() {
    let kept = counts(4, 60);
    let mut values = kept.clone().insert_rows(1, 4, 0.0);
    values.row_mut(2).fill(f64::NAN);
    values[(3, 7)] = 2.0;
    values.row_mut(4).fill(5.0);
    for &method in Method::ALL {
        let all = fit(&values, json!({"method": method, "min_prevalence": 0.1, "exclude_nodes": ["4"]}));
        assert_valid(&all);
        let rest = all.graphs[0].adjacency.clone().remove_rows(1, 4).remove_columns(1, 4);
        assert_eq!(rest, fit(&kept, json!({"method": method})).graphs[0].adjacency);
        assert!(all.graphs[0].offsets[1..5].iter().all(|offset| offset.is_nan()));
        assert!(
            warned(&all, "uninformative_nodes").unwrap().contains("`1`, `2`")
                && warned(&all, "rare_nodes").unwrap().contains("`3`")
        );
        assert!(all.denoised.is_none_or(|denoised| [1, 3, 4].iter().all(|&i| denoised.row(i) == values.row(i))));
    }
}
