//! A graph as a figure: one panel, or several on one layout, with the isolated nodes, a list of the labels and the key.

mod drawing;
mod key;
mod labels;
mod list;
mod pen;
mod sheet;

pub use drawing::{Drawing, Emphasis, Naming, Panel};
pub use list::{List, Row};
pub use sheet::{Contents, Fitted, fit};

use self::labels::Label;
use self::pen::{Light, Pen};
use self::sheet::Sheet;
use super::layout::{Rows, circle};
use super::page::font::bold_width;
use super::page::words::{shorten, shorten_to};
use super::page::{self, Extent, INK, MUTED, Page, RULE};
use super::style::Stroke;
use crate::formats::write::text::Xml;

/// Past this many edges, those between communities and the long signed ones fade, so as not to hide the rest.
const CROWDED: usize = 600;
const LONG: f64 = 100.0;
const FADED: f64 = 0.14;

/// About that of the page that [`draw`] would give, less its key. It needs no positions.
pub fn extent(drawing: &Drawing) -> Extent {
    let panels = drawing.panels.len();
    let linked = drawing.linked_shown();
    let sheet = sheet(drawing);
    // Each name has a halo, which is a text too.
    let texts = 2 * panels * labels::most(drawing);
    let lengths = linked.iter().map(|&node| shorten(&drawing.layout.labels[node]).chars().count());
    let list = drawing.list.extent();
    Extent {
        size: [sheet.width, sheet.bottom],
        // Each mark has a title.
        shapes: drawing.edges.len() + 2 * (panels * linked.len() + drawing.foot.len()) + texts + list.shapes,
        texts: texts + list.texts,
        characters: texts * lengths.sum::<usize>() / linked.len().max(1) + list.characters,
    }
}

fn sheet(drawing: &Drawing) -> Sheet {
    let contents = Contents { panels: drawing.panels.len(), isolated: drawing.foot, list: drawing.list };
    Sheet::new(drawing.layout, drawing.columns, contents)
}

pub fn draw(drawing: &Drawing) -> Page {
    let sheet = sheet(drawing);
    let mut page = Page::new(&drawing.caption, sheet.width);
    let pen = Pen::new(drawing);
    let unnamed = match drawing.panels.as_slice() {
        [panel] => draw_panel(&mut page, drawing, (0, panel), &pen, Some(&sheet.foot)),
        _ => draw_panels(&mut page, drawing, &pen, &sheet),
    };
    page.push(r#"<g id="list">"#);
    sheet.list.iter().for_each(|(part, space)| part.draw(&mut page, space.corner, space.size[0]));
    page.push("</g>");
    page.height = sheet.bottom;
    let caption = match unnamed {
        1.. if !drawing.rings_hubs() => format!("{} Names with no room: {unnamed}.", drawing.caption),
        _ => drawing.caption.clone(),
    };
    page::key::draw_in(
        &mut page,
        sheet.spare,
        &key::sections(drawing, &pen),
        drawing.shows_caption.then_some(&caption),
    );
    page
}

/// Returns the most names that had no room in one of them.
fn draw_panels(page: &mut Page, drawing: &Drawing, pen: &Pen, sheet: &Sheet) -> usize {
    let [width, height] = drawing.layout.frame;
    let mut unnamed = 0;
    for (layer, panel) in drawing.panels.iter().enumerate().take_while(|_| !(drawing.is_abandoned)()) {
        let left = (layer % drawing.columns) as f64 * width;
        let top = (layer / drawing.columns) as f64 * (height + sheet.heading);
        draw_title(page, panel, [left + 16.0, top + 24.0], width - 32.0);
        if left > 0.0 {
            page.push(&format!(
                r#"<path d="M{left} {}v{}" stroke="{RULE}"/>"#,
                top + 10.0,
                sheet.heading + height - 20.0
            ));
        }
        if top > 0.0 {
            page.push(&format!(r#"<path d="M{} {top}h{}" stroke="{RULE}"/>"#, left + 16.0, width - 32.0));
        }
        page.push(&format!(r#"<g transform="translate({left} {})">"#, top + sheet.heading));
        unnamed = unnamed.max(draw_panel(page, drawing, (layer, panel), pen, None));
        page.push("</g>");
    }
    let first = &drawing.panels[0];
    draw_nodes(page, drawing, first, sheet.foot.places.iter().copied(), "isolated");
    draw_labels(page, drawing, first, &labels::of_rows(drawing, first, &sheet.foot), "-isolated");
    draw_foot_title(page, drawing, &sheet.foot);
    unnamed
}

/// A long title gets smaller letters, and then loses words.
fn draw_title(page: &mut Page, panel: &Panel, [x, y]: [f64; 2], width: f64) {
    let font = (width / bold_width(&panel.title, 1.0)).clamp(12.0, 17.0);
    let shorter = (8..=48).rev().map(|most| shorten_to(&panel.title, most));
    let title =
        [panel.title.as_str().into()].into_iter().chain(shorter).find(|title| bold_width(title, font) <= width + 0.1);
    page.text([x, y], &format!(r#"font-size="{font:.1}" font-weight="bold" fill="{INK}""#), &title.unwrap_or_default());
    if let Some(subtitle) = &panel.subtitle {
        page.text([x, y + 18.0], &format!(r#"font-size="12" fill="{MUTED}""#), subtitle);
    }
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
        labels.extend(labels::of_rows(drawing, panel, foot));
        draw_foot_title(page, drawing, foot);
    }
    draw_labels(page, drawing, panel, &labels, &suffix);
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

pub fn isolated_title(panels: usize) -> &'static str {
    if panels > 1 { "No edges in any group" } else { "No edges" }
}

fn draw_foot_title(page: &mut Page, drawing: &Drawing, foot: &Rows) {
    if let Some(baseline) = foot.title_baseline {
        let title = isolated_title(drawing.panels.len());
        page.text([16.0, baseline], &format!(r#"font-size="13" fill="{MUTED}""#), title);
    }
}

fn draw_edges(page: &mut Page, drawing: &Drawing, layer: usize, pen: &Pen, suffix: &str) {
    let mut places: Vec<usize> =
        (0..drawing.edges.len()).rev().filter(|&place| drawing.edges[place].layer == layer).collect();
    // The strongest and the lit lie on top.
    places.sort_by_key(|&place| drawing.is_edge_lit(layer, place));
    let is_crowded = places.len() > CROWDED;
    let has_centre = drawing.panels[layer].emphasis.as_ref().is_some_and(|emphasis| emphasis.centre.is_some());
    page.push(&format!(r#"<g id="edges{suffix}">"#));
    for place in places {
        let edge = drawing.edges[place];
        let stroke = drawing.strokes[place];
        let [from @ [x1, y1], to @ [x2, y2]] = edge.ends().map(|node| drawing.layout.positions[node]);
        let light = match (drawing.is_edge_lit(layer, place), is_crowded) {
            (false, _) => Light::Faded(FADED),
            _ if has_centre => Light::Chosen,
            (true, true) if stroke == Stroke::PLAIN => Light::Faded(0.45),
            (true, true) if drawing.is_signed && (x1 - x2).hypot(y1 - y2) > LONG => Light::Faded(0.55),
            (true, _) => Light::Usual,
        };
        let paint = pen.attributes(edge.weight, stroke, light);
        if drawing.layout.is_circle() {
            let [x, y] = circle::bend(drawing.layout.centre(), from, to);
            page.push(&format!(r#"<path d="M{x1} {y1}Q{x:.1} {y:.1} {x2} {y2}" fill="none" {paint}/>"#));
        } else {
            page.push(&format!(r#"<line x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}" {paint}/>"#));
        }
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

fn draw_labels(page: &mut Page, drawing: &Drawing, panel: &Panel, labels: &[Label], suffix: &str) {
    let layout = drawing.layout;
    // The halo is a layer of its own, since not every editor knows `paint-order`.
    let halo = r#"fill="none" stroke="white" stroke-width="3" stroke-linejoin="round" stroke-opacity="0.85" aria-hidden="true""#;
    for (id, paint) in [("halos", halo), ("labels", &format!(r#"fill="{INK}""#))] {
        page.push(&format!(r#"<g id="{id}{suffix}" {paint} font-size="{}">"#, layout.font));
        for &Label { node, position: [x, y], anchor, degrees } in labels {
            let mut attributes = format!(r#"text-anchor="{anchor}""#);
            if id == "halos" && (layout.has_labels_inside || !panel.is_lit(node)) {
                continue;
            } else if !panel.is_lit(node) {
                attributes += r#" fill-opacity="0.3""#;
            } else if layout.has_labels_inside && panel.markers[node].fill.color.is_dark() {
                attributes += r#" fill="white""#;
            }
            if degrees != 0.0 {
                attributes += &format!(r#" transform="rotate({degrees:.1} {x:.1} {y:.1})""#);
            }
            page.text([x, y + 0.35 * layout.font], &attributes, &shorten(&layout.labels[node]));
        }
        page.push("</g>");
    }
}
