//! A network as a picture. It has no CSS, so that Inkscape, Illustrator and LaTeX's converters show what a browser does.

use std::io::{self, Write};

use super::edges::{Edge, EdgeFilter};
use super::figure::{Label, Marker, Shape, font_size, place_labels};
use super::network::Network;
use super::text::Xml;

const INK: &str = "#1c2430";
const MUTED: &str = "#5b6675";
const BETWEEN_COMMUNITIES: &str = "#8a94a1";
const KEY_HEIGHT: f64 = 44.0;
/// Past this many edges, the long ones between communities fade so as not to hide the rest.
const CROWDED: usize = 600;
/// How much wider than a heavy edge an outlier may be.
const MAX_SHARE: f64 = 1.5;
/// The share of the picture that edges may cover before they get thinner.
const MAX_COVER: f64 = 0.05;

pub fn network(network: &Network, out: &mut dyn Write) -> io::Result<()> {
    let shown = if network.filter == EdgeFilter::default() { network.legible_edges } else { network.edges.len() };
    let edges = &network.edges[..shown];
    let (width, height) = (network.size[0], network.size[1] + KEY_HEIGHT);
    let caption = caption(network, shown);
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" font-family="Helvetica, Arial, sans-serif">"#
    )?;
    writeln!(out, "<title>{}</title>", Xml(&caption))?;
    writeln!(out, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
    let pen = Pen::new(network, edges);
    draw_edges(network, edges, &pen, out)?;
    draw_nodes(network, out)?;
    draw_labels(&place_labels(&network.nodes, edges, network.size), font_size(network.nodes.len()), out)?;
    draw_key(&caption, &pen, [width, height], out)?;
    writeln!(out, "</svg>")
}

/// Turns a weight into a line.
struct Pen {
    heavy: f64,
    /// That of a `heavy` edge.
    width: f64,
}

impl Pen {
    fn new(network: &Network, edges: &[Edge]) -> Self {
        let radius = network.nodes.iter().map(|node| node.marker.radius).sum::<f64>() / network.nodes.len() as f64;
        let weight = |rank: usize| edges.get(rank).map(|edge| edge.weight);
        // An outlier must not turn the other edges into hairlines.
        let heavy = weight(0).unwrap_or(0.0).min(2.5 * weight(network.nodes.len() / 8).unwrap_or(f64::INFINITY));
        let pen = Self { heavy, width: 0.8 * radius };
        // Where many edges are nearly as heavy, all get thinner.
        let ink = edges.iter().fold(0.0, |ink, edge| {
            let ([x1, y1], [x2, y2]) = (network.nodes[edge.source].position, network.nodes[edge.target].position);
            ink + (x1 - x2).hypot(y1 - y2) * pen.width * pen.share(edge.weight)
        });
        Self { width: pen.width * (MAX_COVER * network.size[0] * network.size[1] / ink).sqrt().min(1.0), ..pen }
    }

    fn share(&self, weight: f64) -> f64 {
        (weight / self.heavy).sqrt().min(MAX_SHARE)
    }

    fn attributes(&self, weight: f64) -> String {
        let share = self.share(weight);
        format!(r#"stroke-width="{:.2}" stroke-opacity="{:.2}""#, 0.3 + self.width * share, 0.3 + 0.55 * share.sqrt())
    }
}

fn draw_edges(network: &Network, edges: &[Edge], pen: &Pen, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, r#"<g id="edges" stroke="{BETWEEN_COMMUNITIES}" stroke-linecap="round">"#)?;
    for edge in edges.iter().rev() {
        let (source, target) = (&network.nodes[edge.source], &network.nodes[edge.target]);
        let ([x1, y1], [x2, y2]) = (source.position, target.position);
        write!(out, r#"<line x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}" {}"#, pen.attributes(edge.weight))?;
        if source.community == target.community {
            write!(out, r#" stroke="{}""#, source.marker.colour)?;
        } else {
            write!(out, r#" opacity="{}""#, if edges.len() > CROWDED { 0.4 } else { 0.75 })?;
        }
        writeln!(out, "/>")?;
    }
    writeln!(out, "</g>")
}

fn draw_nodes(network: &Network, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, r#"<g id="nodes" stroke="white">"#)?;
    for node in &network.nodes {
        let ([x, y], Marker { colour, shape, radius }) = (node.position, node.marker);
        let corners: &[[f64; 2]] = match shape {
            Shape::Ellipse => &[],
            Shape::Rectangle => &[[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]],
            Shape::Diamond => &[[0.0, -1.25], [1.25, 0.0], [0.0, 1.25], [-1.25, 0.0]],
            Shape::Triangle => &[[0.0, -1.3], [1.2, 0.85], [-1.2, 0.85]],
        };
        let (element, geometry) = if corners.is_empty() {
            ("circle", format!(r#"cx="{x}" cy="{y}" r="{radius}""#))
        } else {
            let points = corners.iter().map(|[dx, dy]| format!("{:.1},{:.1}", x + dx * radius, y + dy * radius));
            ("polygon", format!(r#"points="{}""#, points.collect::<Vec<_>>().join(" ")))
        };
        let paint = format!(r#"fill="{colour}" stroke-width="{:.1}""#, radius / 6.0);
        writeln!(out, "<{element} {geometry} {paint}><title>{}</title></{element}>", Xml(node.name))?;
    }
    writeln!(out, "</g>")
}

fn draw_labels(labels: &[Label], font: f64, out: &mut dyn Write) -> io::Result<()> {
    // The halo is a layer of its own, since not every editor knows `paint-order`.
    let halo = r#"id="halos" fill="white" stroke="white" stroke-width="3" stroke-linejoin="round" opacity="0.85" aria-hidden="true""#;
    for layer in [halo, &format!(r#"id="labels" fill="{INK}""#)] {
        writeln!(out, r#"<g {layer} font-size="{font}">"#)?;
        for Label { text, position: [x, y], anchor } in labels {
            writeln!(out, r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{}</text>"#, Xml(text))?;
        }
        writeln!(out, "</g>")?;
    }
    Ok(())
}

/// The caption on the left, and on the right the widths of three round weights.
fn draw_key(caption: &str, pen: &Pen, [width, height]: [f64; 2], out: &mut dyn Write) -> io::Result<()> {
    let y = height - 16.0;
    writeln!(out, r#"<g id="key" font-size="12" fill="{MUTED}">"#)?;
    writeln!(out, r#"<text x="16" y="{y}">{}</text>"#, Xml(caption))?;
    if pen.heavy.is_normal() {
        let exponent = pen.heavy.log10().floor() as i32;
        let digit = [5, 2].into_iter().find(|&d| f64::from(d) * 10f64.powi(exponent) <= pen.heavy).unwrap_or(1);
        let middle = if digit == 5 { (2, exponent) } else { (if digit == 2 { 5 } else { 3 }, exponent - 1) };
        writeln!(out, r#"<text x="{}" y="{y}" text-anchor="end">Weight</text>"#, width - 152.0)?;
        for (place, (digit, exponent)) in [(digit, exponent - 1), middle, (digit, exponent)].into_iter().enumerate() {
            let short = format!("{digit}e{exponent}");
            let weight: f64 = short.parse().map_err(io::Error::other)?;
            let text = if (-3..=3).contains(&exponent) { weight.to_string() } else { short };
            let x = width - 124.0 + 44.0 * place as f64;
            let line = format!("M{} {}h28", x - 14.0, y - 18.0);
            writeln!(out, r#"<path d="{line}" stroke="{MUTED}" {}/>"#, pen.attributes(weight))?;
            writeln!(out, r#"<text x="{x}" y="{y}" text-anchor="middle">{text}</text>"#)?;
        }
    }
    writeln!(out, "</g>")
}

fn caption(network: &Network, shown: usize) -> String {
    let total = network.total_edges;
    let edges = match network.filter.min_z {
        Some(z) => format!("{shown} of {total} edges, with z ≥ {z}"),
        None if shown < total => format!("the {shown} heaviest of {total} edges"),
        None if total == 1 => "1 edge".to_owned(),
        None => format!("{total} edges"),
    };
    let trial = network.trial.as_ref().map(|trial| format!("{trial}: ")).unwrap_or_default();
    format!("{trial}{} nodes, {edges}. Colour shows community.", network.nodes.len())
}
