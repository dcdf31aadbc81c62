//! Tables with enough nodes for the sparse factors and the bounded Newton steps.

use glen::synthetic::Scores;
use serde_json::json;

use super::studies::Maker;
use super::*;

/// Each node is a noisy copy of an earlier one.
fn tree(nodes: usize, signals: usize) -> (Matrix, Matrix) {
    let mut values = Maker::new(1).normal(nodes, signals) * 0.5;
    let mut laplacian = Matrix::zeros(nodes, nodes);
    for node in 1..nodes {
        let parent = (node - 1) / 3;
        let next = values.row(node) + values.row(parent);
        values.set_row(node, &next);
        for (i, j) in [(node, parent), (parent, node)] {
            laplacian[(i, j)] -= 4.0;
            laplacian[(i, i)] += 4.0;
        }
    }
    (values, laplacian)
}

#[test]
fn the_default_method_finds_a_wide_graph_on_any_number_of_threads() {
    let (latent, truth) = tree(410, 150);
    let values = Maker::new(2).poisson(&latent.add_scalar(3.0));
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| fit(&values, json!({})))
    });
    let scores = Scores::new(&one.graphs[0].laplacian(), &truth).unwrap();
    assert!(one.summary.converged && scores.pr_auc > 0.97, "{scores:?}");
    assert_eq!((&one.graphs[0].adjacency, one.denoised), (&three.graphs[0].adjacency, three.denoised));
}

/// At the optimum of `cgl`, no pair's resistance is above its cost, and an edge's equals it.
#[test]
fn a_wide_graph_step_meets_its_optimality_conditions() {
    let (values, _) = tree(410, 60);
    let fit = fit(&values, json!({"method": "cgl", "alpha": 0.01}));
    assert!(fit.summary.converged);
    let graph = &fit.graphs[0];
    let covariance = graph.laplacian().add_scalar(1.0).cholesky().unwrap().inverse();
    for (i, j) in (0..410).flat_map(|i| (0..i).map(move |j| (i, j))) {
        let cost = (values.row(i) - values.row(j)).variance() + 0.04;
        let excess = (covariance[(i, i)] + covariance[(j, j)] - 2.0 * covariance[(i, j)]) / cost - 1.0;
        assert!(excess < 1e-5 && (graph.adjacency[(i, j)] == 0.0 || excess > -1e-5), "{i}, {j}: {excess}");
    }
}
