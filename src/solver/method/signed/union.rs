//! The nodes and pairs of all groups together. A node that is constant in one group is not among that group's own.

use crate::solver::data::{FitData, Subset};
use crate::solver::graph_step::Pairs;
use crate::solver::kernels::interval::Interval;
use crate::solver::kernels::{Matrix, zeros};
use crate::solver::method::Structure;
use crate::solver::result::PairIntervals;

pub struct Union {
    /// The table's nodes that any group has, in order.
    pub nodes: Vec<usize>,
    /// The pairs that may have an edge in any group.
    pub pairs: Pairs,
    /// One for each group.
    pub members: Vec<Member>,
}

/// Where one group's nodes lie in the union.
pub struct Member {
    /// For each of the union's nodes, its place among the group's.
    pub places: Vec<Option<usize>>,
}

impl Union {
    pub fn new(groups: &[&FitData], structure: Structure) -> Self {
        let nodes = Subset::all_nodes(groups.iter().map(|data| data.subset));
        let n = nodes.len();
        let mut allowed = vec![false; n * n];
        for data in groups.iter().filter(|_| structure == Structure::Graph) {
            let places = data.subset.places_among(&nodes);
            data.pairs.iter().for_each(|(i, j)| allowed[places[i] * n + places[j]] = true);
        }
        let member = |data: &&FitData| Member {
            places: nodes.iter().map(|node| data.subset.nodes.binary_search(node).ok()).collect(),
        };
        Self { pairs: Pairs::new(n, |i, j| allowed[i * n + j]), members: groups.iter().map(member).collect(), nodes }
    }

    /// One group with all of its pairs.
    pub fn complete(nodes: usize) -> Self {
        let member = Member { places: (0..nodes).map(Some).collect() };
        Self { nodes: (0..nodes).collect(), pairs: Pairs::new(nodes, |_, _| true), members: vec![member] }
    }

    /// From the places of its pairs to the table's nodes.
    pub fn in_table(&self, intervals: Vec<(usize, Interval)>) -> PairIntervals {
        let ends = |e: usize| <[usize; 2]>::from(self.pairs.at(e)).map(|node| self.nodes[node] as u32);
        intervals.into_iter().map(|(e, interval)| (ends(e), interval)).collect()
    }
}

impl Member {
    /// The group's own places of a pair of the union's nodes, if it has both.
    pub fn pair(&self, (i, j): (usize, usize)) -> Option<(usize, usize)> {
        self.places[i].zip(self.places[j])
    }

    /// From a value for each of the union's pairs, those of the group's own.
    pub fn own_pairs(&self, pairs: &Pairs, mut values: Vec<f64>) -> Vec<f64> {
        let mut own = pairs.iter().map(|pair| self.pair(pair).is_some());
        values.retain(|_| own.next() == Some(true));
        values
    }

    /// A matrix over the group's nodes, with rows and columns of zeros for the union's others.
    pub fn widen(&self, matrix: Matrix) -> Matrix {
        let n = self.places.len();
        if matrix.nrows() == n {
            return matrix;
        }
        let mut wide = zeros(n, n);
        for (j, i) in (0..n).flat_map(|j| (0..n).map(move |i| (j, i))) {
            wide[(i, j)] = self.pair((i, j)).map_or(0.0, |own| matrix[own]);
        }
        wide
    }
}
