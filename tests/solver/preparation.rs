//! Leaving samples out, summing nodes and crossing groups, each against the same table prepared by hand.

use glen::solver::{Cells, Column, ColumnValues, Exposure, Fit, Inputs, Labels, Table};
use proptest::prelude::*;
use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
use serde_json::{Value, json};

use crate::{Matrix, assert_refused, counts, fit_with, inputs, problem, table, trials, warned};

/// An empty text is missing.
fn texts<'a>(name: &str, values: impl IntoIterator<Item = &'a str>) -> Column {
    Column::categories(name, values.into_iter().map(|value| (!value.is_empty()).then(|| value.to_owned())).collect())
}

fn cycle(name: &str, values: &[&str], length: usize) -> Column {
    texts(name, values.iter().copied().cycle().take(length))
}

fn with(mut settings: Value, more: Value) -> Value {
    settings.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    settings
}

/// Nodes by their lineages, such as `Firmicutes;Bacillaceae;` for one with no genus.
fn taxonomy(lineages: &[&str]) -> Inputs {
    let rank = |(k, name)| texts(name, lineages.iter().map(|lineage| lineage.split(';').nth(k).unwrap()));
    inputs(|inputs| inputs.node_attributes = ["phylum", "family", "genus"].into_iter().enumerate().map(rank).collect())
}

fn summed(values: &Matrix, sums: &[&[usize]]) -> Matrix {
    Matrix::from_fn(sums.len(), values.ncols(), |sum, j| sums[sum].iter().map(|&node| values[(node, j)]).sum())
}

fn attribute(fit: &Fit, name: &str) -> Vec<String> {
    match &fit.node_attributes.iter().find(|column| column.name == name).unwrap().values {
        ColumnValues::Categories(values) => values.iter().map(|value| value.clone().unwrap_or_default()).collect(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn every_method_fits_the_chosen_samples_as_if_the_others_were_never_there() {
    let mut values = counts(6, 90);
    values.column_mut(6).fill(0.0);
    // This alone would make the table Gaussian, and that node frequent enough.
    values[(0, 1)] = 0.5;
    (0..90).for_each(|j| values[(5, j)] = f64::from(j % 3 == 1 || j == 0));
    let kept: Vec<usize> = (0..90).filter(|j| j % 3 != 1 && ![3, 6].contains(j)).collect();
    let depths: Vec<f64> = (0..90).map(|j| 1.0 + f64::from(j % 7)).collect();
    let choice = json!({"subset": {"diet": ["None", "vegan"]}, "exclude_samples": ["3"], "min_depth": 1});
    for method in ["glen-ep", "glen-signed", "glen", "glen-vi", "cgl", "gls1", "gls2", "scgl"] {
        let mut settings = json!({"method": method, "min_prevalence": 0.2});
        if method.starts_with("glen") {
            settings["max_iterations"] = 4.into();
        }
        let exposure = |depths| Some(Exposure::Given(Cells::PerSignal(depths)));
        let given = inputs(|inputs| {
            inputs.samples = vec![cycle("diet", &["None", "meat", "vegan"], 90)];
            inputs.exposure = exposure(depths.clone());
        });
        let ours = fit_with(table(&values), with(settings.clone(), choice.clone()), given);
        let given = inputs(|inputs| inputs.exposure = exposure(kept.iter().map(|&j| depths[j]).collect()));
        let by_hand = fit_with(table(&values.select_columns(&kept)), settings, given);

        assert_eq!(ours.graphs[0].adjacency, by_hand.graphs[0].adjacency, "{method}");
        assert!(ours.graphs[0].offsets[5].is_nan() && (ours.summary.signals, ours.labels.signals.len()) == (90, 90));
        if let Some((ours, by_hand)) = ours.denoised.zip(by_hand.denoised) {
            assert_eq!(ours.select_columns(&kept), by_hand, "{method}");
            assert!((0..90).all(|j| ours[(0, j)].is_nan() != kept.contains(&j)), "{method}");
        }
    }
}

#[test]
fn a_series_keeps_a_gap_where_a_sample_was_left_out() {
    let values = counts(5, 60);
    let mut with_gaps = values.columns(1, 59).into_owned();
    [19, 20].into_iter().for_each(|j| with_gaps.column_mut(j).fill(f64::NAN));
    for settings in [json!({"time": true, "max_iterations": 3}), json!({"method": "glen-tv", "max_iterations": 3})] {
        let left_out = with(settings.clone(), json!({"exclude_samples": ["0", "20", "21"]}));
        let ours = fit_with(table(&values), left_out, Inputs::default());
        let gaps = inputs(|inputs| {
            inputs.samples = vec![texts("gap", (0..59).map(|j| if [19, 20].contains(&j) { "" } else { "no" }))];
        });
        let spliced =
            fit_with(table(&values.clone().remove_columns_at(&[0, 20, 21])), settings.clone(), Inputs::default());
        assert_ne!(ours.graphs[0].adjacency, spliced.graphs[0].adjacency);
        assert!(warned(&ours, "signals_left_out").is_none() && ours.latent.as_ref().unwrap()[(0, 20)].is_nan());
        if settings["time"] == true {
            assert_eq!(ours.graphs[0].adjacency, fit_with(table(&with_gaps), settings, gaps).graphs[0].adjacency);
        }
    }
}

#[test]
fn whole_trials_and_times_within_them_can_be_left_out() {
    let values = counts(5, 80);
    let settings = json!({"time": true, "max_iterations": 3, "covariates": ["factor(time_in_trial)"]});
    let choice = json!({"exclude_samples": ["2/*", "*/0"]});
    let ours = fit_with(trials(&values, 8), with(settings.clone(), choice), Inputs::default());
    let kept: Vec<usize> = (0..80).filter(|j| j / 10 != 2 && j % 10 != 0).collect();
    let by_hand = fit_with(trials(&values.select_columns(&kept), 7), settings, Inputs::default());
    assert_eq!(ours.graphs[0].adjacency, by_hand.graphs[0].adjacency);
    assert_eq!(ours.graphs[0].coefficients.as_ref().unwrap().covariates[0], "time_in_trial=3");
    assert_eq!((ours.summary.trials, ours.summary.signals, ours.latent.unwrap().ncols()), (8, 10, 80));

    let settings = json!({"method": "cgl", "per_trial": true, "exclude_samples": ["1/*", "0/3"]});
    let each = fit_with(trials(&values, 2), settings, Inputs::default());
    assert_eq!(each.graphs.iter().map(|graph| graph.adjacency.sum() > 0.0).collect::<Vec<_>>(), [true, false]);
    assert_eq!(each.warnings, []);
    let unclear = json!({"exclude_samples": ["1"]});
    assert_refused(trials(&values, 2), unclear, Inputs::default(), "invalid_parameter", &["`1/*`", "`*/1`"]);
}

#[test]
fn what_cannot_be_chosen_is_refused_by_name() {
    let values = counts(4, 30);
    let given = inputs(|inputs| {
        inputs.samples = vec![cycle("site", &["north", "south"], 30), Column::numbers("dose", [0.5, 1.0].repeat(15))];
        inputs.node_attributes = vec![cycle("phylum", &["a"], 4), cycle("blank", &[""], 4)];
    });
    let cases = [
        (json!({"subset": {"site": ["North"]}}), "unknown_value", &["`North`", "`site`", "`north`, `south`"][..]),
        (json!({"subset": {"sight": ["north"]}}), "unknown_column", &["`sight`", "`site`"]),
        (json!({"subset": {"site": []}}), "invalid_parameter", &["no value of `site`"]),
        (json!({"subset": {"site": ["north"], "dose": ["1.0"]}}), "too_few_signals", &["keeps 0 of the 15"]),
        (json!({"exclude_samples": ["7", "299"]}), "unknown_sample", &["`299`", "`29`"]),
        (json!({"min_depth": 1e6}), "too_few_signals", &["deepest sample"]),
        (json!({"min_depth": -1}), "invalid_parameter", &["`min_depth`"]),
        (json!({"group": "site:doze"}), "unknown_column", &["`doze`"]),
        (json!({"group": "site:site"}), "invalid_group", &["twice"]),
        (json!({"aggregate": "genus"}), "unknown_column", &["`genus`", "`phylum`"]),
        (json!({"aggregate": "phylum"}), "too_few_nodes", &["one node"]),
        (json!({"aggregate": "blank"}), "invalid_parameter", &["no node has a value"]),
    ];
    for (settings, code, words) in cases {
        assert_refused(table(&values), settings, given.clone(), code, words);
    }
    assert_refused(table(&values.add_scalar(-1.0)), json!({"min_depth": 1}), given, "invalid_parameter", &["negative"]);
}

/// Reads of 40 taxa, with log-normal depths of this spread around the median.
fn reads(samples: usize, median: f64, spread: f64, seed: u64) -> Matrix {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut values = Matrix::zeros(40, samples);
    for mut sample in values.column_iter_mut() {
        let depth = median * (spread * random.sample::<f64, _>(rand_distr::StandardNormal)).exp();
        sample.iter_mut().for_each(|x| *x = (depth * random.random_range(0.0..0.05)).round());
    }
    values
}

#[test]
fn failed_libraries_are_warned_of_until_the_suggestion_is_taken() {
    let shallow = |values: &Matrix, settings: Value| {
        let problem = problem(table(values), with(json!({"method": "cgl"}), settings), Inputs::default()).unwrap();
        problem.warnings().iter().find(|warning| warning.code == "shallow_samples").cloned()
    };
    for seed in 0..10 {
        let mut values = reads(200, 15_000.0, 0.2 + 0.08 * seed as f64, seed);
        assert_eq!(shallow(&values, json!({})), None, "{seed}");
        values.columns_mut(50, 12).copy_from(&reads(12, 40.0, 1.0, seed));
        let warning = shallow(&values, json!({})).unwrap();
        assert!(warning.message.contains("`50`, `51`"), "{warning:?}");
        let least: f64 = warning.suggestions[0].value.parse().unwrap();
        assert_eq!(warning.suggestions[0].parameter, "min_depth");
        assert!((50..62).all(|j| values.column(j).sum() < least) && least <= 1000.0);
        assert_eq!(shallow(&values, json!({"min_depth": least})), None);
        assert_eq!(shallow(&values, json!({"method": "glen-ep", "time": true})), None);
    }
}

#[test]
fn taxa_are_summed_by_lineage_and_keep_what_they_share() {
    let lineages = ["P;F;A", "P;G;A", "P;F;A", "P;F;", "P;;", "Q;H;B", ";;", "P;F;", "Q;Q;", "Q;;"];
    let values = counts(10, 60);
    let settings = json!({"max_iterations": 3});
    let ours = fit_with(table(&values), with(settings.clone(), json!({"aggregate": "genus"})), taxonomy(&lineages));
    let names = [
        "A (F)",
        "A (G)",
        "unclassified F",
        "unclassified P",
        "B",
        "unclassified",
        "unclassified Q (family)",
        "unclassified Q (phylum)",
    ];
    assert_eq!(ours.labels.nodes, names);
    assert_eq!(attribute(&ours, "phylum"), ["P", "P", "P", "P", "Q", "", "Q", "Q"]);
    let by_hand = summed(&values, &[&[0, 2], &[1], &[3, 7], &[4], &[5], &[6], &[8], &[9]]);
    let by_hand = fit_with(table(&by_hand), settings, Inputs::default());
    assert_eq!((&ours.graphs[0].adjacency, &ours.denoised), (&by_hand.graphs[0].adjacency, &by_hand.denoised));

    let phyla = fit_with(table(&values), json!({"method": "cgl", "aggregate": "phylum"}), taxonomy(&lineages));
    assert_eq!(phyla.labels.nodes, ["P", "Q", "unclassified"]);
    assert_eq!(phyla.node_attributes.len(), 1);
}

#[test]
fn the_other_parameters_follow_the_sums() {
    let lineages = ["P;F;A", "P;F;A", "P;F;A", "P;F;B", "P;F;B", "P;G;C", "P;G;D", "P;G;D"];
    let sums: [&[usize]; 4] = [&[0, 1, 2], &[3, 4], &[5], &[6, 7]];
    let mut values = counts(8, 60);
    values[(3, 9)] = f64::NAN;
    let fit = |settings: Value, set: &dyn Fn(&mut Inputs)| {
        let mut given = taxonomy(&lineages);
        set(&mut given);
        fit_with(table(&values), with(json!({"aggregate": "genus", "max_iterations": 2}), settings), given)
    };
    let by_hand = |settings: Value, set: &dyn Fn(&mut Inputs)| {
        let fit = fit_with(table(&summed(&values, &sums)), with(json!({"max_iterations": 2}), settings), inputs(set));
        fit.graphs[0].adjacency.clone()
    };

    let binomial = json!({"family": "binomial"});
    let tries = Matrix::from_fn(4, 60, |sum, _| 500.0 * sums[sum].len() as f64);
    let ours = fit(binomial.clone(), &|inputs| inputs.binomial_n = Some(Cells::Constant(500.0)));
    assert_eq!(
        ours.graphs[0].adjacency,
        by_hand(binomial, &|inputs| inputs.binomial_n = Some(Cells::PerCell(tries.clone())))
    );
    assert!(warned(&ours, "missing_in_sums").unwrap().contains("`3`"));

    let depths = |nodes: usize, first_of_second: usize| {
        Some(Exposure::Given(Cells::PerCell(Matrix::from_fn(nodes, 60, |i, j| {
            1.0 + (j % if i < first_of_second { 3 } else { 5 }) as f64
        }))))
    };
    let ours = fit(json!({}), &|inputs| inputs.exposure = depths(8, 5));
    assert_eq!(ours.graphs[0].adjacency, by_hand(json!({}), &|inputs| inputs.exposure = depths(4, 2)));
    let mut mixed = taxonomy(&lineages);
    mixed.exposure = depths(8, 4);
    assert_refused(table(&values), json!({"aggregate": "genus"}), mixed, "invalid_exposure", &["`3` and `4` as `B`"]);

    let chain = fit(json!({"allowed_edges": [["A", "B"], ["B", "D"]], "exclude_nodes": ["C", "1"]}), &|_| {});
    assert_eq!(chain.labels.nodes, ["A", "1", "B", "C", "D"]);
    assert_eq!(
        chain.graphs[0].offsets.iter().map(|x| x.is_nan()).collect::<Vec<_>>(),
        [false, true, false, true, false]
    );
    assert!(chain.graphs[0].adjacency[(0, 4)] == 0.0 && chain.graphs[0].adjacency[(0, 2)] > 0.0);
    let adjusted = fit(json!({"covariates": ["7"]}), &|_| {});
    assert_eq!(adjusted.labels.nodes, ["A", "B", "C", "D", "7"]);

    let marker = texts("marker", ["16S", "16S", "ITS", "16S", "16S", "ITS", "ITS", "ITS"]);
    let by_assay =
        fit(json!({"method": "glen-signed", "assay": "marker"}), &|inputs| inputs.node_attributes.push(marker.clone()));
    assert_eq!(by_assay.labels.nodes, ["A (16S)", "A (ITS)", "B", "C", "D"]);
    assert_eq!(by_assay.summary.decisions.unwrap().levels, 2);

    let guild = texts("guild", ["x", "x", "", "y", "y", "x", "", "y"]);
    let guilds = fit(json!({"aggregate": "guild"}), &|inputs| inputs.node_attributes.push(guild.clone()));
    assert_eq!(guilds.labels.nodes, ["x", "2", "y", "6"]);
    assert!(warned(&guilds, "nodes_not_summed").unwrap().contains("`2`, `6`"));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn sums_have_distinct_names_and_lose_no_count(
        ranks in prop::collection::vec([const { 0..7_usize }; 3], 12),
    ) {
        let taxa = ["", " ", "a", "b", "a (b)", "unclassified a", "unclassified"];
        let mut lineages: Vec<String> = ranks.iter().map(|lineage| lineage.map(|taxon| taxa[taxon]).join(";")).collect();
        lineages.extend(["P;F;A".to_owned(), "P;F;B".to_owned()]);
        let values = Matrix::from_fn(14, 6, |i, j| (1 + (i * j + j) % 5) as f64);
        let given = taxonomy(&lineages.iter().map(String::as_str).collect::<Vec<_>>());
        // Nodes that are not fitted keep their own values as `denoised`.
        let named = |settings| fit_with(table(&values), with(json!({"aggregate": "genus", "max_iterations": 1}), settings), given.clone());
        let names = named(json!({"top_nodes": 2})).labels.nodes;
        prop_assert!(names.iter().all(|name| !name.trim().is_empty()));
        prop_assert!(Table::new(Matrix::zeros(names.len(), 1), Labels::new(names.clone(), vec![String::new()])).is_ok());
        let others = &names[..names.len() - 2];
        let denoised = named(json!({"exclude_nodes": others})).denoised.unwrap();
        prop_assert_eq!(denoised.rows(0, others.len()).row_sum(), values.rows(0, 12).row_sum());
    }
}

#[test]
fn two_columns_make_a_group_of_each_combination_unless_one_has_that_name() {
    let values = counts(4, 60);
    let dose =
        Column::numbers("dose", (0..60).map(|j| if j == 0 { f64::NAN } else { [10.0, 2.0, 2.0][j % 3] }).collect());
    let mut given = inputs(|inputs| inputs.samples = vec![cycle("sex", &["f", "m"], 60), dose]);
    let settings = json!({"method": "cgl", "group": "sex:dose"});
    let crossed = fit_with(table(&values), settings.clone(), given.clone());
    assert_eq!(crossed.groups.unwrap(), ["f:2", "f:10", "m:2", "m:10"]);
    assert_eq!(crossed.signal_groups.unwrap()[..4], [None, Some(2), Some(0), Some(3)]);
    let by_hand = table(&values.select_columns(&(3..60).step_by(6).collect::<Vec<_>>()));
    let alpha = problem(table(&values), settings.clone(), given.clone()).unwrap().settings().alpha;
    let by_hand = fit_with(by_hand, json!({"method": "cgl", "alpha": alpha}), Inputs::default());
    assert_eq!(crossed.graphs[3].adjacency, by_hand.graphs[0].adjacency);
    let twice = json!({"group": "sex:dose", "covariates": ["sex"]});
    assert_refused(table(&values), twice, given.clone(), "invalid_covariate", &["constant within each `sex:dose`"]);

    given.samples.push(cycle("sex:dose", &["own", "own", "column"], 60));
    assert_eq!(fit_with(table(&values), settings, given).groups.unwrap(), ["column", "own"]);

    let alike = inputs(|inputs| inputs.samples = vec![cycle("a", &["x:y", "x"], 60), cycle("b", &["z", "y:z"], 60)]);
    let groups = fit_with(table(&values), json!({"method": "cgl", "group": "a:b"}), alike).groups.unwrap();
    assert_ne!(groups[0], groups[1]);
}

#[test]
fn numbers_that_became_many_categories_are_warned_of() {
    let values = counts(4, 200);
    let ages: Vec<String> =
        (0..200).map(|j| if j == 7 { "90+".to_owned() } else { (20 + j % 40).to_string() }).collect();
    let plots: Vec<String> = (0..200).map(|j| format!("plot {}", j % 30)).collect();
    let given = inputs(|inputs| {
        let [ages, plots] =
            [("age", &ages), ("plot", &plots)].map(|(name, values)| texts(name, values.iter().map(String::as_str)));
        inputs.samples = vec![ages, plots, cycle("batch", &["1", "2", "3"], 200)];
    });
    let warning = |covariates: Value| {
        let problem = problem(table(&values), json!({"covariates": covariates}), given.clone()).unwrap();
        problem
            .warnings()
            .iter()
            .find(|warning| warning.code == "number_as_category")
            .map(|found| found.message.clone())
    };
    assert!(warning(json!(["age"])).is_some_and(|message| message.contains("41 levels") && message.contains("`90+`")));
    assert_eq!(warning(json!(["factor(age)", "plot", "batch"])), None);
}
