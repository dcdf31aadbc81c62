//! A matrix of correlations, covariances or distances, sent in place of the data that it came from.

use super::draft::{Draft, Side};
use crate::formats::read::context::Context;

pub fn warn(draft: &Draft, context: &mut Context) {
    let size = draft.nodes.length;
    let same_names = draft.nodes.names.is_some() && draft.nodes.names == draft.signals.names;
    if !context.is_data() || draft.signals.length != size || size < if same_names { 3 } else { 4 } {
        return;
    }
    let corner = size.min(200);
    let get = |row, column| draft.get(Side::Nodes, row, column);
    let pairs = || (0..corner).flat_map(|row| (0..row).map(move |column| [get(row, column), get(column, row)]));
    // One triangle may be blank.
    let mirrors = |[a, b]: [f64; 2]| a.is_nan() || b.is_nan() || (a - b).abs() <= 1e-6 * a.abs();
    let is_telling = |pair: &[f64; 2]| pair.iter().any(|x| x.abs() > 0.0);
    if !pairs().all(mirrors) || pairs().filter(is_telling).count() < 3 {
        return;
    }
    let diagonal_is = |value: f64| (0..corner).all(|i| get(i, i).is_nan() || (get(i, i) - value).abs() < 1e-6);
    let kind = if diagonal_is(1.0) && !pairs().flatten().any(|x| x.abs() > 1.0 + 1e-6) {
        "a correlation matrix"
    } else if diagonal_is(0.0) {
        "a distance or adjacency matrix"
    } else {
        "a covariance matrix"
    };
    let message = format!(
        "The table is square and symmetric, as {kind} is, and each of its columns was read as a sample. A graph that is learned from it means nothing: send the observations that it was computed from."
    );
    context.warn("not_observations", message);
}
