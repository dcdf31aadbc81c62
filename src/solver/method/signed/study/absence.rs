//! A node that is absent from all of a category, as a taxon that one host never carries. Those zeros say nothing
//! of its edges, and would only dilute what the other samples say.

use crate::solver::data::{Partition, Variable};
use crate::solver::kernels::{Matrix, column_mut};

/// The fewest signals of a category that counts.
const LEAST_SIGNALS: usize = 6;

/// The absence must be less likely than this, at the node's prevalence where it is found.
const CHANCE: f64 = 1e-3;

/// The signals that share a level of a covariate, or a subject whose mean comes out.
pub type Category = Vec<usize>;

pub fn categories(variables: &[Variable], columns: &[usize], subjects: Option<&[Option<usize>]>) -> Vec<Category> {
    let factors =
        variables.iter().filter(|variable| variable.numbers.is_none()).map(|variable| variable.partition(columns));
    let mut categories = Vec::new();
    for Partition { codes, sizes } in factors.chain(subjects.map(Partition::new)) {
        let mut members = vec![Vec::new(); sizes.len()];
        codes.iter().enumerate().for_each(|(j, code)| code.iter().for_each(|&level| members[level].push(j)));
        categories.extend(members.into_iter().filter(|members| members.len() >= LEAST_SIGNALS));
    }
    categories
}

/// Makes those cells of signals x nodes missing, and gives each node's.
pub fn mark(values: &mut Matrix, categories: &[Category]) -> Vec<Vec<usize>> {
    let nodes = values.ncols();
    let of_node = |i: usize| {
        let node = column_mut(values, i);
        let lacks = |category: &&Category| category.iter().all(|&j| node[j] == 0.0 || node[j].is_nan());
        let lacking: Vec<&Category> = categories.iter().filter(lacks).collect();
        let mut is_elsewhere: Vec<bool> = node.iter().map(|x| !x.is_nan()).collect();
        lacking.iter().copied().flatten().for_each(|&j| is_elsewhere[j] = false);
        let present = node.iter().filter(|&&x| x > 0.0).count() as f64;
        // Each category where it is found has one such signal for that reason alone.
        let found_in = categories.len().saturating_sub(lacking.len()) as f64;
        let elsewhere = is_elsewhere.iter().filter(|&&is| is).count() as f64;
        let prevalence = (present - found_in).max(0.0) / (elsewhere - found_in).max(1.0);
        let zeros = |category: &&Category| category.iter().copied().filter(|&j| node[j] == 0.0).collect::<Vec<_>>();
        let is_no_chance = |zeros: &Vec<usize>| (1.0 - prevalence).powf(zeros.len() as f64) < CHANCE;
        let mut absent: Vec<usize> = lacking.iter().map(zeros).filter(is_no_chance).flatten().collect();
        absent.sort_unstable();
        let mut rest =
            (0..node.len()).filter(|j| !node[*j].is_nan() && absent.binary_search(j).is_err()).map(|j| node[j]);
        let still_varies = rest.next().is_some_and(|first| rest.any(|x| x != first));
        if !still_varies || node.iter().any(|&x| x < 0.0) {
            absent.clear();
        }
        absent.iter().for_each(|&j| node[j] = f64::NAN);
        absent
    };
    (0..nodes).map(of_node).collect()
}

/// Gives those cells their node's least score, so that the coefficients still show the absence.
pub fn restore(scores: &mut Matrix, absent: &[Vec<usize>]) {
    for (i, absent) in absent.iter().enumerate().filter(|(_, absent)| !absent.is_empty()) {
        let node = column_mut(scores, i);
        let least = node.iter().copied().fold(0.0, f64::min);
        absent.iter().for_each(|&j| node[j] = least);
    }
}
