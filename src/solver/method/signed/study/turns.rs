//! One way round for each rating, whichever way its item was keyed.
//!
//! The sampler's prior and its course depend on the signs of what it is given. So reverse-keyed items are first recoded,
//! by their correlations alone. A user's own recoding then changes nothing but the signs of those items' results.

use super::Prepared;
use crate::solver::data::{FitData, Subset};
use crate::solver::kernels::dense::scale_both_sides;

/// Turns the nodes of each group's [`Gram`](super::Gram), alike in all groups, and notes which.
pub fn settle(groups: &[FitData], prepared: &mut [Prepared]) {
    let nodes = Subset::all_nodes(groups.iter().map(|data| data.subset));
    let places: Vec<Vec<usize>> = groups.iter().map(|data| data.subset.places_among(&nodes)).collect();
    let of_all = choose(nodes.len(), &places, prepared);
    for (places, prepared) in places.iter().zip(prepared) {
        let Some(gram) = &mut prepared.gram else { continue };
        let turns: Vec<f64> = places.iter().map(|&place| of_all[place]).collect();
        scale_both_sides(&mut gram.moments, &turns);
        for block in &mut gram.signals {
            block.column_iter_mut().zip(&turns).for_each(|(mut scores, &turn)| scores *= turn);
        }
        prepared.turns = Some(turns);
    }
}

/// One at a time, the node that goes most with those before it is turned so that it goes with them positively.
fn choose(nodes: usize, places: &[Vec<usize>], prepared: &[Prepared]) -> Vec<f64> {
    let mut turns = vec![0.0; nodes];
    let mut pulls = vec![0.0f64; nodes];
    while let Some(next) =
        (0..nodes).filter(|&i| turns[i] == 0.0).max_by(|&a, &b| pulls[a].abs().total_cmp(&pulls[b].abs()))
    {
        turns[next] = pulls[next].signum();
        for (places, group) in places.iter().zip(prepared) {
            let Some((gram, i)) = group.gram.as_ref().zip(places.binary_search(&next).ok()) else { continue };
            for (j, &place) in places.iter().enumerate() {
                let correlation = gram.moments[(j, i)] / (gram.moments[(i, i)] * gram.moments[(j, j)]).sqrt();
                // Cubes let a node's own scale outweigh the many items that it barely goes with.
                pulls[place] += group.dof * turns[next] * correlation.powi(3);
            }
        }
    }
    turns
}
