//! The graph as a whole: a file for network tools, or a figure.

mod arrangement;
mod caption;
mod correlations;
mod edge_style;
mod node_style;
mod print;
mod scene;
mod selection;
mod shapes;

use std::io::Write;

use serde_json::{Map, json};

use self::scene::Scene;
use self::selection::Subject;
use crate::formats::write::figure::graph::{self, Drawing, Emphasis, Naming, Panel};
use crate::formats::write::network::{self, Network, Node};
use crate::formats::write::{Format, figure};
use crate::results::catalog::pairs;
use crate::results::declaration::{Declaration, schemas};
use crate::results::error::Error;
use crate::results::options::{EDGE_FILTERS, NodeChoice, Options, PAGE, WHICH_GRAPH};
use crate::results::view::{Nodes, View};
use crate::solver::Invalid;

/// A figure leaves out the nodes that were not fitted, if there are more than this.
const UNFITTED_DRAWN: usize = 50;
/// A PDF or PNG with more edges would take minutes to make, and show a blot.
const MAX_RENDERED_EDGES: usize = 100_000;
/// The distances that a node is tied to others by.
const LAYOUT_BYTES_A_NODE: u64 = 8000;
const LOOK: &[&str] =
    &["nodes", "hide_isolated", "color_by", "size_by", "label_by", "describe_by", "labels", "highlight"];
const LAYOUT: &[&str] = &["communities", "layout", "x_by", "y_by"];

pub static GRAPH: Declaration = Declaration {
    name: "graph",
    title: "Graph",
    description: "The graph, for network tools or as a figure\n\n\
        Nodes carry their measures, attributes and position, which depend on `fdr` and on no other filter. Without \
        `trial`, a `per_trial` job gives the mean of its graphs. Without `group`, a figure has the groups side by side, \
        and the other formats have each group's edges. `of=differences` gives the pairs that differ between groups, \
        and `of=correlations` those that go together. With no filter a figure of those, or of a Laplacian, shows at most \
        three a node, the strongest.",
    formats: &[Format::Cytoscape, Format::Graphml, Format::Gexf, Format::Svg, Format::Pdf, Format::Png],
    options: &[WHICH_GRAPH, EDGE_FILTERS, LOOK, LAYOUT, PAGE],
    subjects: Subject::NAMES,
    also_reads: |options| {
        Vec::from_iter((Subject::of(options) == Subject::Correlations).then_some(pairs::correlations::PART))
    },
    schemas: schemas::<shapes::Cytoscape>,
    archived: &[Format::Graphml, Format::Svg],
    memory,
    writer: write,
    ..Declaration::DEFAULT
};

/// All the fit's graphs shape the layout, and those that are meant are also styled and drawn.
fn memory(view: &View) -> u64 {
    let panels = if view.fit.groups.is_some() { view.layers.len() + 1 } else { 1 };
    let layout = LAYOUT_BYTES_A_NODE * view.fit.labels.nodes.len() as u64;
    view.edge_memory(0..view.fit.graph_count())
        + 2 * view.edge_memory(view.layers.clone())
        + 4 * view.node_memory(panels)
        + layout
        + if Subject::of(view.options) == Subject::Correlations { correlations::memory(view) } else { 0 }
}

fn write(view: &View, out: &mut dyn Write) -> Result<(), Error> {
    if !figure::FORMATS.contains(&view.format) {
        return write_network(view, &Scene::new(view)?.laid_out(view)?, out);
    }
    let unfitted = view.nodes.names.len().saturating_sub(Nodes::fitted(view.fit).names.len());
    if view.options.nodes.is_none() && unfitted > UNFITTED_DRAWN {
        let options = Options { nodes: Some(NodeChoice::Fitted), ..view.options.clone() };
        return write(&View::new(view.source, &options, view.format)?, out);
    }
    write_figure(view, Scene::new(view)?, out)
}

fn write_figure(view: &View, scene: Scene, out: &mut dyn Write) -> Result<(), Error> {
    let edges = &scene.graph.edges;
    if view.format != Format::Svg && edges.len() > MAX_RENDERED_EDGES {
        let detail = format!(
            "The figure has {} edges, and a PDF or PNG at most {MAX_RENDERED_EDGES}. Give `top`, or use `format=svg`.",
            edges.len()
        );
        return Err(Invalid::new("unsuitable_format", detail).into());
    }
    let held = memory(view);
    view.check_figure(graph::extent(&drawing(view, &scene)?), held)?;
    let scene = scene.laid_out(view)?;
    view.write_page(graph::draw(&drawing(view, &scene)?), held, out)
}

fn drawing<'a>(view: &'a View, scene: &'a Scene) -> Result<Drawing<'a>, Invalid> {
    let panel = |(layer, title): (usize, &String)| {
        Ok(Panel {
            title: caption::group_title(view, title),
            subtitle: caption::group(view, title).map(|group| caption::subtitle(group, scene.subject)),
            degrees: scene.prominence(layer),
            markers: (0..scene.shown.len()).map(|node| scene.nodes.marker(layer, node)).collect(),
            emphasis: emphasis(view, scene, layer)?,
        })
    };
    Ok(Drawing {
        names: (0..scene.shown.len()).map(|node| view.nodes.name(node)).collect(),
        naming: view.options.labels.unwrap_or(Naming::Auto),
        layout: &scene.layout,
        shown: &scene.shown,
        panels: scene.titles.iter().enumerate().map(panel).collect::<Result<_, Invalid>>()?,
        foot: &scene.foot,
        columns: scene.columns,
        list: &scene.list,
        edges: &scene.graph.edges,
        strokes: &scene.strokes,
        is_signed: view.is_signed(),
        weight_title: match (scene.subject, view.is_signed()) {
            (Subject::Differences, _) => "Difference",
            (Subject::Correlations, _) => "Correlation",
            (Subject::Edges, true) => "Partial correlation",
            (Subject::Edges, false) => "Weight",
        },
        key: scene.key.clone(),
        caption: caption::caption(view, scene),
        shows_caption: view.options.caption.unwrap_or(true),
        is_abandoned: view.source.allowance.is_abandoned,
    })
}

/// What stands out in a panel: a node with its neighbours, one entry of the key, or the nodes that have a difference.
fn emphasis(view: &View, scene: &Scene, layer: usize) -> Result<Option<Emphasis>, Invalid> {
    let mut nodes = vec![false; scene.shown.len()];
    let ends = scene.graph.edges.iter().filter(|edge| edge.layer == layer).map(|edge| edge.ends());
    let centre = view.chosen_node()?;
    if let Some(centre) = centre {
        ends.filter(|ends| ends.contains(&centre)).flatten().chain([centre]).for_each(|node| nodes[node] = true);
    } else if let Some(label) = view.options.highlight.as_deref() {
        let labels: Vec<&str> =
            scene.key.color.iter().flat_map(|key| &key.entries).map(|entry| &*entry.label).collect();
        if !labels.contains(&label) {
            return Err(Options::not_one_of("highlight", label, &labels));
        }
        (0..nodes.len()).for_each(|node| nodes[node] = scene.nodes.color_label(layer, node) == Some(label));
    } else if scene.subject == Subject::Differences && !scene.graph.edges.is_empty() {
        ends.flatten().for_each(|node| nodes[node] = true);
    } else {
        return Ok(None);
    }
    Ok(Some(Emphasis { nodes, centre }))
}

fn write_network(view: &View, scene: &Scene, out: &mut dyn Write) -> Result<(), Error> {
    let shown = || (0..scene.shown.len()).filter(|&node| scene.shown[node]);
    let whole = scene.nodes.whole();
    let node = |index| Node {
        index,
        position: scene.layout.positions[index],
        marker: scene.nodes.marker(whole, index),
        color_label: scene.nodes.color_label(whole, index),
    };
    let has_foot = scene.layout.isolated.iter().any(|&node| scene.shown[node]);
    let [width, height] = if has_foot { scene.layout.size() } else { scene.layout.frame };
    let name = caption::subject(view, scene);
    let data = [
        ("name", json!(name.as_deref().unwrap_or("glen"))),
        ("width", json!(width)),
        ("height", json!(height)),
        ("total_edges", json!(scene.total_edges)),
        ("legible_edges", json!(scene.legible_edges)),
        ("signed", json!(view.is_signed())),
        ("layout", json!(scene.layout.arrangement.name())),
        ("labels_inside", json!(scene.layout.has_labels_inside)),
    ];
    let groups = view.fit.groups.as_ref().map(|groups| ("groups", json!(groups)));
    let centre = scene
        .layout
        .is_circle()
        .then(|| ("centre", json!({"x": scene.layout.centre()[0], "y": scene.layout.centre()[1]})));
    let mut extras = Map::from_iter([("key".to_owned(), json!(scene.key))]);
    if scene.is_side_by_side {
        let panel = |(layer, name): (usize, &String)| {
            let degrees = scene.nodes.degrees(layer);
            let node = |node: usize| {
                let mut fields = json!(scene.nodes.marker(layer, node));
                fields["degree"] = json!(degrees[node]);
                fields["color_label"] = json!(scene.nodes.color_label(layer, node));
                fields
            };
            json!({"name": name, "nodes": shown().map(node).collect::<Vec<_>>()})
        };
        extras.insert("panels".to_owned(), scene.titles.iter().enumerate().map(panel).collect());
    }
    let network = Network {
        nodes: shown().map(node).collect(),
        node_attributes: scene.nodes.attributes(),
        names: (0..scene.shown.len()).map(|node| view.nodes.name(node)).collect(),
        edges: &scene.graph.edges,
        strokes: &scene.strokes,
        edge_attributes: &scene.graph.attributes,
        is_multigraph: scene.is_side_by_side,
        data: data.into_iter().chain(groups).chain(centre).map(|(name, value)| (name.to_owned(), value)).collect(),
        extras,
    };
    Ok(network::write(network, view.format, out)?)
}
