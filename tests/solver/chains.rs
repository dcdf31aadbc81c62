//! The chains of `glen-signed`: how many run, for how long, and whether another seed gives the same graph.

use serde_json::json;

use super::studies::*;
use super::*;

fn probability(fit: &Fit) -> &Matrix {
    &fit.graphs[0].posterior.as_ref().unwrap().probability
}

/// The Jaccard index of two fits' edges.
fn shared_edges(first: &Fit, second: &Fit) -> f64 {
    let pairs =
        || first.graphs[0].adjacency.iter().zip(&second.graphs[0].adjacency).map(|(&a, &b)| (a != 0.0, b != 0.0));
    pairs().filter(|&(a, b)| a && b).count() as f64 / pairs().filter(|&(a, b)| a || b).count() as f64
}

/// Genes in operons of three, which a few conditions drive.
fn operons(count: usize, signals: usize) -> Matrix {
    let mut maker = Maker::new(6);
    let driven = maker.normal(count, 8) * maker.normal(8, signals) + maker.normal(count, signals) * 0.7;
    let noise = maker.normal(3 * count, signals) * 0.3;
    noise.map_with_location(|i, j, noise| driven[(i / 3, j)] + noise)
}

#[test]
fn the_seed_alone_decides_the_result() {
    let mut maker = Maker::new(3);
    for (nodes, settings) in [(15, json!({"family": "poisson", "seed": 5})), (210, json!({"max_iterations": 4}))] {
        let values = maker.normal(nodes, 300);
        let values = maker.sequenced(&values);
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| fit(&values, signed(settings.clone())))
        });
        let probability = |fit: &Fit| fit.graphs[0].posterior.as_ref().unwrap().probability.clone();
        assert_eq!(probability(&one), probability(&three));
        assert_eq!(one.latent, three.latent);
        let mut other = signed(settings);
        other["seed"] = 6.into();
        assert_ne!(probability(&one), probability(&fit(&values, other)));
    }
}

#[test]
fn the_chains_do_not_stick_among_strongly_correlated_nodes() {
    let mut maker = Maker::new(4);
    let mut values = maker.normal(12, 150);
    for i in 1..12 {
        let next = values.row(i - 1) * 0.97 + values.row(i) * 0.24;
        values.set_row(i, &next);
    }
    // Noisy copies of six of the walk's nodes compete for their neighbours.
    let noisy = values.rows(3, 6) + maker.normal(6, 150) * 0.2;
    let values = Matrix::from_fn(18, 150, |i, j| if i < 12 { values[(i, j)] } else { noisy[(i - 12, j)] });
    let truth = Matrix::from_fn(18, 18, |i, j| f64::from(i.abs_diff(j) == if i.max(j) < 12 { 1 } else { 9 }));
    let fit = fit(&values, signed(json!({"transform": "standardize"})));
    assert_recovers(&fit, &truth, 16);
    assert!(fit.summary.agreement > Some(0.8), "{:?}", fit.summary);
}

#[test]
fn chains_that_disagree_say_so() {
    let mut maker = Maker::new(13);
    let values = maker.normal(30, 3) * maker.normal(3, 200) + maker.normal(30, 200) * 0.5;
    let fit = fit(&values, signed(json!({"max_iterations": 2})));
    assert!(fit.summary.agreement < Some(0.7) && !fit.summary.converged, "{:?}", fit.summary);
    assert!(warned(&fit, "unsettled").unwrap().contains("`max_iterations"));
}

#[test]
fn near_copies_get_chains_until_another_seed_agrees() {
    let values = operons(16, 100);
    let [first, second] = [0, 1].map(|seed| fit(&values, signed(json!({"seed": seed}))));
    assert!(first.summary.chains > Some(2) && first.summary.converged, "{:?}", first.summary);
    assert!(shared_edges(&first, &second) > 0.8, "{}", shared_edges(&first, &second));
    let of_sure = probability(&first).iter().zip(probability(&second)).filter(|(sure, _)| **sure > 0.95);
    let others: Vec<f64> = of_sure.map(|(_, &other)| other).collect();
    assert!(others.len() > 40 && 50 * others.iter().filter(|&&other| other < 0.5).count() < others.len(), "{others:?}");

    // One pass fewer than the default counts as cut short, and two chains do not suffice.
    let [first, second] = [0, 1].map(|seed| fit(&values, signed(json!({"seed": seed, "max_iterations": 39}))));
    assert!(
        first.summary.chains == Some(2) && shared_edges(&first, &second) < 0.8,
        "{}",
        shared_edges(&first, &second)
    );
}

#[test]
fn a_clear_wide_table_stops_early_with_the_same_result_on_any_number_of_threads() {
    let mut maker = Maker::new(7);
    let truth = maker.graph(400, 400);
    let latent = maker.latent(&truth, 900);
    let values = maker.sequenced(&latent);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| fit(&values, signed(json!({}))))
    });
    assert_recovers(&one, &truth, 380);
    assert!(one.summary.iterations < 20 && one.summary.chains == Some(2), "{:?}", one.summary);
    assert_eq!(probability(&one), probability(&three));
}
