//! Communities and places where a node's sign is arbitrary, and where it is not.

use super::figures::{node_field, positions};
use super::*;

/// `None` for a job that an earlier release stored.
fn case_of(pairs: &[(usize, usize, f64, f64)], nodes: usize, values: Option<(&str, usize)>) -> Case {
    let mut case = Case::new(&fit_of(vec![signed_graph(nodes, pairs)]));
    let decisions = values.map(|(values, levels)| {
        json!({"values": values, "levels": levels, "flat_level": false, "autoregression": false, "added_terms": []})
    });
    case.fit.summary.decisions = serde_json::from_value(json!(decisions)).unwrap();
    case
}

/// Traits of five items, with strong edges inside them and weak ones of either sign between this `share` of the other pairs.
fn traits(nodes: usize, share: f64, rng: &mut StdRng) -> Vec<(usize, usize, f64, f64)> {
    let pairs = (0..nodes).flat_map(|i| (i + 1..nodes).map(move |j| (i, j)));
    let pair = |(i, j): (usize, usize)| match i / 5 == j / 5 {
        true => Some((i, j, rng.random_range(0.1..0.3), 0.0)),
        false => rng.random_bool(share).then(|| (i, j, rng.random_range(-0.06..0.06), 0.0)),
    };
    pairs.filter_map(pair).collect()
}

fn flipped(pairs: &[(usize, usize, f64, f64)], nodes: usize, rng: &mut StdRng) -> Vec<(usize, usize, f64, f64)> {
    let signs: Vec<f64> = (0..nodes).map(|_| if rng.random_bool(0.4) { -1.0 } else { 1.0 }).collect();
    pairs.iter().map(|&(i, j, weight, q)| (i, j, signs[i] * signs[j] * weight, q)).collect()
}

#[test]
fn flipping_nodes_changes_neither_their_communities_nor_their_places() {
    for seed in 0..24 {
        let mut rng = StdRng::seed_from_u64(seed);
        let nodes = 10 + 5 * (seed as usize % 4);
        let mut pairs = traits(nodes, [0.03, 0.5][seed as usize / 4 % 2], &mut rng);
        let has_traits = seed < 16;
        if !has_traits {
            // Equal weights that cannot all be made positive leave many ties.
            pairs.retain(|_| rng.random_bool(0.6));
            pairs.iter_mut().for_each(|pair| pair.2 = if rng.random_bool(0.5) { 0.25 } else { -0.25 });
        }
        let values = Some((["ratings", "yes-no", "measurements"][seed as usize % 3], 0));
        let [plain, turned] = [&pairs, &flipped(&pairs, nodes, &mut rng)].map(|pairs| case_of(pairs, nodes, values));
        for request in ["communities", "heatmap"] {
            let communities =
                |case: &Case| case.json(request)[if request == "heatmap" { "nodes" } else { "values" }].take();
            assert_eq!(communities(&plain), communities(&turned), "seed {seed}");
        }
        for request in ["graph", "graph?layout=circle"] {
            assert_eq!(positions(&plain.json(request)), positions(&turned.json(request)), "seed {seed}");
        }
        if has_traits {
            let expected = json!((0..nodes).map(|node| node / 5).collect::<Vec<_>>());
            assert_eq!(turned.column("nodes", "community"), expected, "seed {seed}");
            assert_eq!(node_field(&turned.json("graph"), "community"), expected, "seed {seed}");
        }
    }
}

#[test]
fn amounts_that_exclude_each_other_are_no_community_and_earlier_jobs_keep_theirs() {
    let pairs = [(0, 1, -0.5, 0.0), (2, 3, 0.5, 0.0)];
    let kinds = [("amounts", 1), ("counts", 0), ("spikes", 0), ("proportions", 1), ("measurements", 1), ("yes-no", 1)];
    for values in kinds.map(Some).into_iter().chain([None]) {
        assert_eq!(case_of(&pairs, 4, values).column("nodes", "community"), json!([1, 2, 0, 0]), "{values:?}");
    }
    assert_eq!(case_of(&pairs, 4, Some(("ratings", 1))).column("nodes", "community"), json!([0, 0, 1, 1]));
}

#[test]
fn a_trait_keeps_together_on_the_page_and_stays_there_in_a_second_fit() {
    let mut moved = Vec::new();
    for seed in 0..10 {
        let mut rng = StdRng::seed_from_u64(seed);
        let pairs = flipped(&traits(25, 0.5, &mut rng), 25, &mut rng);
        let refitted: Vec<_> =
            pairs.iter().map(|&(i, j, weight, q)| (i, j, weight + rng.random_range(-0.003..0.003), q)).collect();
        let [first, second] =
            [pairs, refitted].map(|pairs| positions(&case_of(&pairs, 25, Some(("ratings", 0))).json("graph")));
        let distance = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
        let to_trait = |node: usize, number: usize| {
            first[5 * number..][..5].iter().map(|&other| distance(first[node], other)).sum::<f64>()
        };
        for node in 0..25 {
            assert!(
                (0..5).all(|number| to_trait(node, node / 5) <= to_trait(node, number)),
                "seed {seed}, node {node}"
            );
        }
        moved.extend(first.iter().zip(second).map(|(&a, b)| distance(a, b)));
    }
    let mean = moved.iter().sum::<f64>() / moved.len() as f64;
    assert!(mean < 15.0, "{mean}");
}
