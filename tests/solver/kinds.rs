//! What `glen-signed` takes a table for.

use glen::solver::ValueKind::{self, *};
use serde_json::json;

use super::studies::*;
use super::*;

fn centred(mut logs: Matrix) -> Matrix {
    logs.column_iter_mut().for_each(|mut signal| signal.add_scalar_mut(-signal.mean()));
    logs
}

/// Each table, what it is, and whether a level comes out.
fn tables() -> Vec<(&'static str, Matrix, ValueKind, bool)> {
    let mut maker = Maker::new(1);
    let own = maker.normal(30, 150);
    let (shared, offsets) = (maker.normal(1, 150), maker.normal(30, 1));
    let with_trait = own.map_with_location(|_, j, y| y + shared[j]);
    let counts = maker.sequenced(&own);
    let totals = counts.row_sum();
    let percents = counts.map_with_location(|_, j, x| 100.0 * x / totals[j]);
    let diluted = own.map_with_location(|i, j, y| (y + 0.7 * shared[j] + 2.0 * offsets[i] + 4.0).exp());
    let trial_sums =
        maker.poisson(&own.map_with_location(|i, j, y| 0.3 * y + 0.1 * shared[j] + 0.5 * offsets[i] + 2.0));
    vec![
        ("counts", counts.clone(), Amounts, true),
        ("concentrations", diluted, Amounts, true),
        ("percents", percents, Proportions, true),
        ("logs of counts", counts.map(f64::ln_1p), LogAmounts, true),
        ("log-ratios", centred(counts.map(f64::ln_1p)), LogRatios, true),
        ("re-referenced channels", centred(own.clone()), Measurements, true),
        ("ratings from 1", rated(&with_trait, &[-1.4, -0.4, 0.4, 1.4]).add_scalar(1.0), Ratings, false),
        ("ratings from 0", with_trait.map(|y| (4.0 + 1.8 * y).round().clamp(0.0, 10.0)), Ratings, false),
        ("sliders", with_trait.map(|y| (40.0 + 18.0 * y).round().clamp(0.0, 100.0)), Ratings, false),
        ("answers", rated(&with_trait, &[0.3]), YesNo, false),
        ("spikes summed over a trial", trial_sums, Counts, false),
        ("temperatures", with_trait.map(|y| 285.0 + 5.0 * y), Measurements, false),
    ]
}

fn read(values: &Matrix) -> (ValueKind, bool) {
    let fit = fit(values, signed(json!({"max_iterations": 1})));
    (decisions(&fit).values, decisions(&fit).levels > 0)
}

#[test]
fn each_kind_of_table_is_told_apart() {
    for (name, values, kind, has_level) in tables() {
        assert_eq!(read(&values), (kind, has_level), "{name}");
    }
}

#[test]
fn no_one_cell_sample_or_node_decides_about_the_level() {
    let acidity = Maker::new(2).normal(1, 150).map(|z| (65.0 + 5.0 * z).round() / 10.0);
    for (name, values, _, has_level) in tables() {
        let with_cell = |x: f64| values.map_with_location(|i, j, old| if (i, j) == (3, 5) { x } else { old });
        let changed = [
            ("rounded", values.map(|x| (100.0 * x).round() / 100.0)),
            ("a missing cell", with_cell(f64::NAN)),
            ("a fraction", with_cell(0.37)),
            ("a negative cell", with_cell(-1.0)),
            ("a huge cell", with_cell(5e4)),
            ("an empty sample", values.map_with_location(|_, j, x| if j == 7 { 0.0 } else { x })),
            ("a pH", Matrix::from_fn(31, 150, |i, j| if i < 30 { values[(i, j)] } else { acidity[j] })),
            ("a node dropped", values.clone().remove_row(0)),
        ];
        for (change, values) in changed {
            assert_eq!(read(&values).1, has_level, "{name} with {change}");
        }
    }
}

#[test]
fn a_strong_common_factor_that_is_left_in_is_warned_of() {
    let mut maker = Maker::new(3);
    let dilution = maker.normal(1, 200);
    let logs = maker.normal(20, 200).map_with_location(|i, j, y| y + dilution[j] + 12.0 + i as f64 / 10.0);
    let by_default = fit(&logs, signed(json!({})));
    assert!(
        by_default.summary.edges > 10 && warned(&by_default, "doubtful_level").unwrap().contains("common_level=true")
    );
    let levelled = fit(&logs, signed(json!({"common_level": true})));
    assert_eq!(codes(&levelled), ["no_edges"]);
}
