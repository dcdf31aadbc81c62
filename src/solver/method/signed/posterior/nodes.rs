//! What the drawn graphs say of each node.

use crate::solver::kernels::interval::Interval;
use crate::solver::result::{DrawnGraph, NodePosterior};

/// One node in this many is a hub.
const NODES_A_HUB: usize = 10;

/// There is a `predictability` for each node.
pub fn measures(draws: &[DrawnGraph], predictability: &[f64]) -> Vec<NodePosterior> {
    let nodes = predictability.len();
    let degrees: Vec<Vec<f64>> = draws.iter().map(|graph| degrees(graph, nodes)).collect();
    let least_of_hubs: Vec<f64> = degrees.iter().map(|degrees| least_of_hubs(degrees.clone())).collect();
    let of_node = |(node, &predictability): (usize, &f64)| {
        let own: Vec<f64> = degrees.iter().map(|degrees| degrees[node]).collect();
        let times_a_hub = own.iter().zip(&least_of_hubs).filter(|&(&own, &least)| own >= least && own > 0.0).count();
        NodePosterior {
            degree: Interval::of_draws(&own).map(|end| end.max(0.0)),
            hub_probability: times_a_hub as f64 / draws.len() as f64,
            predictability,
        }
    };
    predictability.iter().enumerate().map(of_node).collect()
}

fn degrees(graph: &DrawnGraph, nodes: usize) -> Vec<f64> {
    let mut degrees = vec![0.0; nodes];
    for (ends, weight) in graph {
        ends.iter().for_each(|&node| degrees[node as usize] += f64::from(weight.abs()));
    }
    degrees
}

fn least_of_hubs(mut degrees: Vec<f64>) -> f64 {
    let hubs = degrees.len().div_ceil(NODES_A_HUB);
    *degrees.select_nth_unstable_by(hubs - 1, |a, b| b.total_cmp(a)).1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hub_is_in_the_top_tenth_and_has_an_edge() {
        let star = |hub: u32| (10..14).map(|leaf| ([hub, leaf], -0.125 * (leaf - 9) as f32)).collect::<Vec<_>>();
        let found = measures(&[star(0), star(0), star(1), Vec::new()], &[0.0; 20]);
        let hubs: Vec<f64> = found.iter().map(|node| node.hub_probability).collect();
        assert_eq!([hubs[0], hubs[1], hubs[13], hubs.iter().sum()], [0.5, 0.25, 0.75, 1.5]);
        assert_eq!(found[2].degree, Interval::point(0.0));
    }
}
