//! One way round for each rating, whichever way its item was keyed.
//!
//! The sampler's course depends on the signs of what it is given. So it is given each node's scores in a way round that
//! follows from the scores alone, and recoding an item changes nothing but the signs of that item's results.

use std::collections::HashMap;

use super::Prepared;
use crate::solver::data::FitData;
use crate::solver::kernels::column;
use crate::solver::kernels::dense::scale_both_sides;

/// Turns the nodes of each group's [`Gram`](super::Gram), alike in all groups, and notes which.
pub fn settle(groups: &[FitData], prepared: &mut [Prepared]) {
    let mut contrasts: HashMap<usize, f64> = HashMap::new();
    for (data, gram) in groups.iter().zip(&*prepared).filter_map(|(data, own)| Some((data, own.gram.as_ref()?))) {
        for (i, &node) in data.subset.nodes.iter().enumerate() {
            // Any fixed contrast of the signals will do. This one has nothing to do with the edges.
            let scores = gram.signals.iter().flat_map(|block| column(block, i)).zip(1..);
            *contrasts.entry(node).or_default() += scores.map(|(y, j)| y * f64::from(j).powi(2).sin()).sum::<f64>();
        }
    }
    for (data, prepared) in groups.iter().zip(prepared) {
        let Some(gram) = &mut prepared.gram else { continue };
        let turns: Vec<f64> = data.subset.nodes.iter().map(|node| contrasts[node].signum()).collect();
        scale_both_sides(&mut gram.moments, &turns);
        for block in &mut gram.signals {
            block.column_iter_mut().zip(&turns).for_each(|(mut scores, &turn)| scores *= turn);
        }
        prepared.turns = Some(turns);
    }
}
