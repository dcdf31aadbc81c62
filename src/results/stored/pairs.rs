//! Sparse symmetric matrices that have their entries in the same places.

use nalgebra::DMatrix;

/// Pairs with a `q` up to this are stored with the graphs, so that any usual `fdr` is answered from a small object.
pub const LIKELY_Q: f64 = 0.5;
/// With more nodes than this, the least probable pairs are not stored.
const EVERY_PAIR_UP_TO: usize = 2000;

/// Some pairs of nodes, with named values for each.
#[derive(Clone, Debug)]
pub struct Pairs {
    /// The lower and the higher node of each pair, sorted.
    pub ends: Vec<[u32; 2]>,
    pub values: Vec<(String, Vec<f64>)>,
}

impl Pairs {
    /// The entries of symmetric matrices at the places that `keep` chooses below the diagonal.
    pub fn of(matrices: &[(&str, &DMatrix<f64>)], keep: impl Fn((usize, usize)) -> bool) -> Self {
        let nodes = matrices.first().map_or(0, |(_, matrix)| matrix.nrows());
        let places = (0..nodes).flat_map(|column| (column + 1..nodes).map(move |row| (row, column)));
        let ends: Vec<[u32; 2]> =
            places.filter(|&at| keep(at)).map(|(row, column)| [column as u32, row as u32]).collect();
        let values = matrices.iter().map(|&(name, matrix)| {
            (name.to_owned(), ends.iter().map(|&[low, high]| matrix[(high as usize, low as usize)]).collect())
        });
        Self { values: values.collect(), ends }
    }

    /// The pairs with a `q` up to [`LIKELY_Q`].
    pub fn likely(matrices: &[(&str, &DMatrix<f64>)], q: &DMatrix<f64>) -> Self {
        Self::of(matrices, |at| q[at] <= LIKELY_Q)
    }

    /// The other pairs. In a large graph, of those that are not `needed`, only the ones that the data made more probable
    /// than the prior did. The prior's rate is learned as the mean probability.
    pub fn unlikely(
        matrices: &[(&str, &DMatrix<f64>)],
        probability: &DMatrix<f64>,
        q: &DMatrix<f64>,
        needed: impl Fn((usize, usize)) -> bool,
    ) -> Self {
        let least = if q.nrows() > EVERY_PAIR_UP_TO { probability.mean() } else { 0.0 };
        Self::of(matrices, |at| q[at] > LIKELY_Q && (probability[at] > least || needed(at)))
    }

    pub fn get(&self, name: &str) -> Option<&[f64]> {
        self.values.iter().find(|(known, _)| known == name).map(|(_, values)| values.as_slice())
    }
}
