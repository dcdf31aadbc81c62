//! The nodes' centralities as a plot: a row for each node, and a panel for each measure.

use crate::formats::write::Attribute;
use crate::formats::write::figure::Page;
use crate::formats::write::figure::plot::{self, Interval, Intervals};
use crate::results::decided;
use crate::results::view::{NodeTable, View};
use crate::results::words::counted;
use crate::solver::Invalid;

/// The most rows that `top` can ask for.
const MOST_NODES: usize = 500;
/// Without `top` the plot has about this many points in a panel, which fill a page.
const POINTS_A_PAGE: usize = 110;
const USUAL_NODES: usize = 50;
const MOST_LAYERS: usize = 8;
/// Each panel's column of `nodes`, and its title.
const OF_SIGNED: [(&str, &str); 4] = [
    ("degree", "Degree (strength)"),
    ("expected_influence", "Expected influence"),
    ("bridge_strength", "Bridge strength"),
    ("predictability", "Predictability"),
];
const OF_LAPLACIAN: [(&str, &str); 4] =
    [("degree", "Degree"), ("betweenness", "Betweenness"), ("closeness", "Closeness"), ("eigenvector", "Eigenvector")];

/// A measure's values, which are under a prefix if the user has a column of its name.
fn measure<'t>(table: &'t [Attribute], name: &str) -> &'t [f64] {
    let column = table.iter().rfind(|column| column.name.trim_start_matches("measure_") == name);
    column.and_then(Attribute::as_numbers).unwrap_or_default()
}

pub fn draw(view: &View) -> Result<Page, Invalid> {
    if let Some(axis) = view.layer_axis.filter(|axis| axis.names.len() > MOST_LAYERS) {
        let detail = format!("The plot has room for {MOST_LAYERS} {0}s. Pick one with `{0}`.", axis.heading);
        return Err(Invalid::new("unsuitable_format", detail));
    }
    let table = |layer: usize| {
        let graph = view.graph(layer);
        let table = NodeTable::new(view, &graph, layer..layer + 1);
        if view.is_signed() { table.without_centralities() } else { table.with_centralities(view) }
    };
    let tables: Vec<Vec<Attribute>> = view.layers.clone().map(table).collect();
    let is_fitted = |table: &[Attribute], node: usize| !measure(table, "offset")[node].is_nan();
    let mut nodes: Vec<usize> =
        (0..view.nodes.names.len()).filter(|&node| tables.iter().any(|table| is_fitted(table, node))).collect();
    let degrees: Vec<&[f64]> = tables.iter().map(|table| measure(table, "degree")).collect();
    let total_degree = |node: usize| degrees.iter().map(|degrees| degrees[node]).sum::<f64>();
    nodes.sort_by(|&a, &b| total_degree(b).total_cmp(&total_degree(a)));
    let fitted = nodes.len();
    nodes.truncate(view.options.top.unwrap_or(USUAL_NODES.min(POINTS_A_PAGE / tables.len())).min(MOST_NODES));

    let points = |name: &str, node: usize| -> Vec<Interval> {
        let point = |(group, table): (usize, &Vec<Attribute>)| {
            let value = |name: &str| measure(table, name).get(node).copied().filter(|value| value.is_finite());
            let estimate = value(name).filter(|_| is_fitted(table, node))?;
            let has_interval = view.is_signed() && name == "degree";
            let ends = ["degree_low", "degree_high"].map(|end| value(end).filter(|_| has_interval).unwrap_or(estimate));
            Some(Interval { estimate, ends, is_filled: true, group })
        };
        tables.iter().enumerate().filter_map(point).collect()
    };
    let panel = |(name, title)| plot::Panel {
        title,
        rows: nodes.iter().map(|&node| (view.nodes.name(node), points(name, node))).collect(),
    };
    let mut panels = Vec::from(if view.is_signed() { OF_SIGNED } else { OF_LAPLACIAN }.map(panel));
    panels.retain(|panel| panel.rows.iter().any(|(_, points)| !points.is_empty()));
    let has_intervals =
        panels.iter().flat_map(|panel| &panel.rows).flat_map(|row| &row.1).any(|point| point.ends[0] < point.ends[1]);
    Ok(plot::intervals(&Intervals {
        panels,
        axis_title: "",
        groups: view.layer_axis.map_or(&[], |axis| axis.names),
        groups_title: view.source.provenance.settings.group.as_deref().unwrap_or("Trial"),
        fill_labels: None,
        shares_rows: true,
        caption: caption(view, [nodes.len(), fitted], has_intervals),
        shows_caption: view.options.caption.unwrap_or(true),
    }))
}

fn caption(view: &View, [shown, fitted]: [usize; 2], has_intervals: bool) -> String {
    let mut caption = match shown < fitted {
        true => format!("The {shown} of {fitted} fitted nodes that have the highest degree"),
        false => format!("{}, by falling degree", counted(fitted, "node")),
    };
    if let Some(fdr) = view.fdr {
        caption += &format!(", with the edges at a false discovery rate of {fdr}");
    }
    if has_intervals {
        caption += ". Lines are 95% intervals of the degree, which also count the edges that are too weak to be listed";
    }
    let groups = view.fit.summary.decisions.as_ref().map_or(&[][..], |decisions| &decisions.groups);
    [caption + "."].into_iter().chain(decided::groups(groups)).collect::<Vec<_>>().join(" ")
}
