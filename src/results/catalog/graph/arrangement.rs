//! What the options `layout`, `x_by` and `y_by` ask for.

use super::node_style::NodeStyle;
use crate::formats::write::figure::Edge;
use crate::formats::write::figure::layout::Arrangement;
use crate::results::options::LayoutChoice;
use crate::results::view::View;
use crate::results::words::{quote, quote_some};
use crate::solver::Invalid;

/// `edges` and `communities` are those of all the fit's graphs together.
pub fn arrangement(
    view: &View,
    nodes: &NodeStyle,
    edges: &[Edge],
    communities: &[usize],
) -> Result<Arrangement, Invalid> {
    let options = view.options;
    if let Some((x_by, y_by)) = options.x_by.as_deref().zip(options.y_by.as_deref()) {
        return given(view, nodes, [x_by, y_by], edges);
    }
    Ok(match options.layout {
        None | Some(LayoutChoice::Spring) => Arrangement::Springs,
        Some(LayoutChoice::Circle) => {
            let categories = nodes.categories().filter(|_| !nodes.is_by_community);
            Arrangement::Circle(categories.unwrap_or_else(|| communities.to_vec()))
        }
    })
}

fn given(view: &View, nodes: &NodeStyle, [x_by, y_by]: [&str; 2], edges: &[Edge]) -> Result<Arrangement, Invalid> {
    let axes = [nodes.numbers("x_by", x_by)?, nodes.numbers("y_by", y_by)?];
    let mut has_edge = vec![false; nodes.labels.len()];
    edges.iter().flat_map(Edge::ends).for_each(|node| has_edge[node] = true);
    for ((option, column), values) in [("x_by", x_by), ("y_by", y_by)].into_iter().zip(&axes) {
        let lacking = (0..has_edge.len()).filter(|&node| has_edge[node] && !values[node].is_finite());
        let lacking: Vec<&str> = lacking.map(|node| view.nodes.name(node)).collect();
        if !lacking.is_empty() {
            let detail = format!(
                "`{option}` is {}, which has no number for these nodes, and they have edges: {}. Fill them in, or leave \
                 out `x_by` and `y_by`.",
                quote(column),
                quote_some(&lacking)
            );
            return Err(Invalid::new("invalid_parameter", detail).about(option));
        }
    }
    let point = |(&x, &y): (&f64, &f64)| (x.is_finite() && y.is_finite()).then_some([x, y]);
    Ok(Arrangement::Given(axes[0].iter().zip(&axes[1]).map(point).collect()))
}
