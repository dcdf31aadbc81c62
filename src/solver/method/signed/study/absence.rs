//! A node that is absent from all of a large category, as a taxon that one host never carries. Those zeros say nothing
//! of its edges, and would only dilute what the other samples say.

use super::growth::renumbered;
use crate::solver::data::Variable;
use crate::solver::kernels::{Matrix, column_mut};

/// The fewest signals of a category that counts.
const LEAST_SIGNALS: usize = 20;

/// The absence must be less likely than this, at the node's prevalence elsewhere.
const CHANCE: f64 = 1e-3;

/// The signals that share a level of a covariate, or a subject whose mean comes out.
pub type Category = Vec<usize>;

pub fn categories(variables: &[Variable], columns: &[usize], subjects: Option<&[Option<usize>]>) -> Vec<Category> {
    let of_variable = |variable: &Variable| columns.iter().map(|&j| variable.codes[j]).collect();
    let factors = variables.iter().filter(|variable| variable.numbers.is_none()).map(of_variable);
    let mut categories = Vec::new();
    for (codes, sizes) in factors.chain(subjects.map(<[_]>::to_vec)).map(renumbered) {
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
        let seen = node.iter().filter(|x| !x.is_nan()).count();
        let present = node.iter().filter(|&&x| x > 0.0).count();
        let is_absent = |category: &&Category| {
            let zeros = category.iter().take_while(|&&j| node[j] == 0.0 || node[j].is_nan()).count();
            let prevalence = present as f64 / seen.saturating_sub(zeros).max(present) as f64;
            zeros == category.len() && (1.0 - prevalence).powf(zeros as f64) < CHANCE
        };
        let mut absent: Vec<usize> =
            categories.iter().filter(is_absent).flatten().copied().filter(|&j| node[j] == 0.0).collect();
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
