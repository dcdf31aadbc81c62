//! A graph as a figure: one panel, or several on one layout, over the isolated nodes and the key.

mod drawing;
mod key;
mod labels;
mod pen;

pub use drawing::{Drawing, Emphasis, Naming, Panel};

use self::labels::Label;
use self::pen::Pen;
use super::layout::Rows;
use super::page::font::shorten;
use super::page::{self, Extent, INK, MUTED, Page, RULE};
use super::style::Stroke;
use crate::formats::write::text::Xml;

const PANEL_TITLE_HEIGHT: f64 = 30.0;
const SUBTITLE_HEIGHT: f64 = 18.0;
/// Past this many edges, those between communities and the long signed ones fade, so as not to hide the rest.
const CROWDED: usize = 600;
const LONG: f64 = 100.0;
const FADED: f64 = 0.14;

/// About that of the page that [`draw`] would give, less its key. It needs no positions.
pub fn extent(drawing: &Drawing) -> Extent {
    let [width, height] = drawing.layout.frame;
    let panels = drawing.panels.len();
    let columns = columns(drawing);
    let (linked, isolated) = (drawing.linked_shown(), drawing.isolated_shown());
    let width = width * columns as f64;
    let foot = Rows::new(&drawing.labels, &isolated, drawing.layout, width, height * panels.div_ceil(columns) as f64);
    // Each name has a halo, which is a text too.
    let texts = 2 * panels * labels::most(drawing);
    let lengths = linked.iter().map(|&node| shorten(&drawing.labels[node]).chars().count());
    Extent {
        size: [width, foot.bottom],
        // Each mark has a title.
        shapes: drawing.edges.len() + 2 * (panels * linked.len() + isolated.len()) + texts,
        texts,
        characters: texts * lengths.sum::<usize>() / linked.len().max(1),
    }
}

fn columns(drawing: &Drawing) -> usize {
    if drawing.panels.len() == 4 { 2 } else { drawing.panels.len().min(3) }
}

pub fn draw(drawing: &Drawing) -> Page {
    let [width, height] = drawing.layout.frame;
    let columns = columns(drawing);
    let mut page = Page::new(&drawing.caption, width * columns as f64);
    let pen = Pen::new(drawing);
    let mut unnamed = 0;
    if let [panel] = drawing.panels.as_slice() {
        let foot = Rows::new(&drawing.labels, &drawing.isolated_shown(), drawing.layout, page.width, height);
        unnamed = draw_panel(&mut page, drawing, (0, panel), &pen, Some(&foot));
        page.height = foot.bottom;
    } else {
        let has_subtitles = drawing.panels.iter().any(|panel| panel.subtitle.is_some());
        let heading = PANEL_TITLE_HEIGHT + if has_subtitles { SUBTITLE_HEIGHT } else { 0.0 };
        for (layer, panel) in drawing.panels.iter().enumerate().take_while(|_| !(drawing.is_abandoned)()) {
            let left = (layer % columns) as f64 * width;
            let top = (layer / columns) as f64 * (height + heading);
            page.height = top + heading + height;
            page.text(
                [left + 16.0, top + 24.0],
                &format!(r#"font-size="17" font-weight="bold" fill="{INK}""#),
                &shorten(&panel.title),
            );
            if let Some(subtitle) = &panel.subtitle {
                let place = [left + 16.0, top + 24.0 + SUBTITLE_HEIGHT];
                page.text(place, &format!(r#"font-size="13" fill="{MUTED}""#), subtitle);
            }
            if left > 0.0 {
                page.push(&format!(r#"<path d="M{left} {}V{}" stroke="{RULE}"/>"#, top + 10.0, page.height - 10.0));
            }
            page.push(&format!(r#"<g transform="translate({left} {})">"#, top + heading));
            unnamed = unnamed.max(draw_panel(&mut page, drawing, (layer, panel), &pen, None));
            page.push("</g>");
        }
        let foot = Rows::new(&drawing.labels, &drawing.isolated_shown(), drawing.layout, page.width, page.height);
        draw_nodes(&mut page, drawing, &drawing.panels[0], foot.places.iter().copied(), "isolated");
        draw_labels(&mut page, drawing, &labels::under(drawing, &drawing.panels[0], &foot), "-isolated");
        draw_foot_title(&mut page, drawing, &foot);
        page.height = foot.bottom;
    }
    let caption = match unnamed {
        1.. if !drawing.rings_hubs() => format!("{} Names with no room: {unnamed}.", drawing.caption),
        _ => drawing.caption.clone(),
    };
    page::key::draw(&mut page, &key::sections(drawing, &pen), drawing.shows_caption.then_some(&caption));
    page
}

/// Returns the number of names that had no room.
fn draw_panel(
    page: &mut Page,
    drawing: &Drawing,
    (layer, panel): (usize, &Panel),
    pen: &Pen,
    foot: Option<&Rows>,
) -> usize {
    let suffix = if drawing.panels.len() > 1 { format!("-{}", layer + 1) } else { String::new() };
    draw_edges(page, drawing, layer, pen, &suffix);
    let linked = drawing.linked_shown().into_iter().map(|node| (node, drawing.layout.positions[node]));
    let isolated = foot.into_iter().flat_map(|foot| foot.places.iter().copied());
    draw_nodes(page, drawing, panel, linked.chain(isolated), &format!("nodes{suffix}"));
    let (mut labels, unnamed) = labels::place(drawing, layer);
    if drawing.rings_hubs() {
        draw_rings(page, drawing, panel, &labels);
    }
    if let Some(foot) = foot {
        labels.extend(labels::under(drawing, panel, foot));
        draw_foot_title(page, drawing, foot);
    }
    draw_labels(page, drawing, &labels, &suffix);
    unnamed
}

fn draw_rings(page: &mut Page, drawing: &Drawing, panel: &Panel, labels: &[Label]) {
    page.push(&format!(r#"<g fill="none" stroke="{INK}" stroke-width="1.2">"#));
    for &Label { node, .. } in labels {
        let [x, y] = drawing.layout.positions[node];
        page.push(&format!(r#"<circle cx="{x}" cy="{y}" r="{:.1}"/>"#, 1.25 * panel.markers[node].radius + 0.6));
    }
    page.push("</g>");
}

fn draw_foot_title(page: &mut Page, drawing: &Drawing, foot: &Rows) {
    if let Some(baseline) = foot.title_baseline {
        let title = if drawing.panels.len() > 1 { "No edges in any group" } else { "No edges" };
        page.text([16.0, baseline], &format!(r#"font-size="13" fill="{MUTED}""#), title);
    }
}

fn draw_edges(page: &mut Page, drawing: &Drawing, layer: usize, pen: &Pen, suffix: &str) {
    let mut places: Vec<usize> =
        (0..drawing.edges.len()).rev().filter(|&place| drawing.edges[place].layer == layer).collect();
    // The strongest and the lit lie on top.
    places.sort_by_key(|&place| drawing.is_edge_lit(layer, place));
    let is_crowded = places.len() > CROWDED;
    page.push(&format!(r#"<g id="edges{suffix}">"#));
    for place in places {
        let edge = drawing.edges[place];
        let stroke = drawing.strokes[place];
        let [[x1, y1], [x2, y2]] = edge.ends().map(|node| drawing.layout.positions[node]);
        let strength = match (drawing.is_edge_lit(layer, place), is_crowded) {
            (false, _) => FADED,
            (true, true) if stroke == Stroke::PLAIN => 0.45,
            (true, true) if drawing.is_signed && (x1 - x2).hypot(y1 - y2) > LONG => 0.55,
            (true, _) => 1.0,
        };
        let paint = pen.attributes(edge.weight, stroke, strength);
        page.push(&format!(r#"<line x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}" {paint}/>"#));
    }
    page.push("</g>");
}

fn draw_nodes(
    page: &mut Page,
    drawing: &Drawing,
    panel: &Panel,
    nodes: impl Iterator<Item = (usize, [f64; 2])>,
    id: &str,
) {
    page.push(&format!(r#"<g id="{id}">"#));
    for (node, position) in nodes {
        let mark = panel.markers[node].svg(position, &format!("<title>{}</title>", Xml(drawing.names[node])));
        if panel.is_lit(node) {
            page.push(&mark);
        } else {
            page.push(&format!(r#"<g fill-opacity="0.25" stroke-opacity="0.25">{mark}</g>"#));
        }
    }
    page.push("</g>");
}

fn draw_labels(page: &mut Page, drawing: &Drawing, labels: &[Label], suffix: &str) {
    // The halo is a layer of its own, since not every editor knows `paint-order`.
    let halo = r#"fill="none" stroke="white" stroke-width="3" stroke-linejoin="round" stroke-opacity="0.85" aria-hidden="true""#;
    for (id, paint) in [("halos", halo), ("labels", &format!(r#"fill="{INK}""#))] {
        page.push(&format!(r#"<g id="{id}{suffix}" {paint} font-size="{}">"#, drawing.layout.font));
        for Label { node, position, anchor, is_lit } in labels.iter().filter(|label| label.is_lit || id == "labels") {
            let fade = if *is_lit { "" } else { r#" fill-opacity="0.3""# };
            page.text(*position, &format!(r#"text-anchor="{anchor}"{fade}"#), &shorten(&drawing.labels[*node]));
        }
        page.push("</g>");
    }
}
