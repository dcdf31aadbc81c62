//! Each node's place among the communities, by the absolute weights of its edges.

use std::collections::BTreeMap;

use super::Graph;

/// Three numbers for each node, which are 0 for an isolated one.
pub struct Roles {
    /// Its weight to other communities (Jones, Ma and McNally 2021).
    pub bridge_strength: Vec<f64>,
    /// 1 less the sum of the squares of the shares of its weight that go to each community (Guimerà and Amaral 2005).
    pub participation: Vec<f64>,
    /// Its weight within its community, as a standard score among that community's nodes (the same paper).
    pub within_community_z: Vec<f64>,
}

impl Roles {
    pub fn of(graph: &Graph, communities: &[usize]) -> Self {
        let mut shares = vec![BTreeMap::<usize, f64>::new(); graph.node_count];
        for edge in &graph.edges {
            *shares[edge.source].entry(communities[edge.target]).or_default() += edge.weight.abs();
            *shares[edge.target].entry(communities[edge.source]).or_default() += edge.weight.abs();
        }
        let of_nodes = |measure: &dyn Fn(&BTreeMap<usize, f64>, usize) -> f64| {
            shares.iter().zip(communities).map(|(shares, &home)| measure(shares, home)).collect::<Vec<f64>>()
        };
        let within = of_nodes(&|shares, home| shares.get(&home).copied().unwrap_or(0.0));
        Self {
            bridge_strength: of_nodes(&|shares, home| {
                shares.iter().filter(|&(&community, _)| community != home).fold(0.0, |sum, (_, weight)| sum + weight)
            }),
            participation: of_nodes(&|shares, _| {
                let degree: f64 = shares.values().sum();
                let concentration: f64 = shares.values().map(|weight| (weight / degree).powi(2)).sum();
                if degree > 0.0 { 1.0 - concentration } else { 0.0 }
            }),
            within_community_z: standard_scores(&within, communities),
        }
    }
}

/// Within each community, whose numbers are under the count of nodes. 0 where its values are all alike.
fn standard_scores(values: &[f64], communities: &[usize]) -> Vec<f64> {
    let mut sizes = vec![0.0; values.len()];
    communities.iter().for_each(|&community| sizes[community] += 1.0);
    let means_of = |values: &[f64]| {
        let mut means = vec![0.0; values.len()];
        values.iter().zip(communities).for_each(|(value, &community)| means[community] += value / sizes[community]);
        means
    };
    let means = means_of(values);
    let deviations: Vec<f64> = values.iter().zip(communities).map(|(value, &own)| value - means[own]).collect();
    let variances = means_of(&deviations.iter().map(|deviation| deviation * deviation).collect::<Vec<_>>());
    let score = |(deviation, &own): (&f64, &usize)| {
        let sd: f64 = variances[own].sqrt();
        // Any less is rounding.
        if sd > 1e-12 * means[own] { deviation / sd } else { 0.0 }
    };
    deviations.iter().zip(communities).map(score).collect()
}
