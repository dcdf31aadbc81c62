//! Turns a weight into a line.

use super::drawing::Drawing;
use crate::formats::write::figure::style::Stroke;

/// How much wider than a heavy edge an outlier may be.
const MAX_SHARE: f64 = 1.5;
/// The share of the picture that edges may cover before they get thinner.
const MAX_COVER: f64 = 0.05;
/// What every line has beside its share: with a Laplacian, whose lightest edges may fade away, and with signed edges.
const THINNEST: [f64; 2] = [0.3, 0.6];

/// One scale for all panels.
pub struct Pen {
    heavy: f64,
    /// That of a `heavy` edge.
    width: f64,
    is_linear: bool,
    /// The least and the greatest absolute weight that the widths tell apart.
    range: [f64; 2],
}

impl Pen {
    pub fn new(drawing: &Drawing) -> Self {
        let Drawing { edges, layout, panels, .. } = drawing;
        let weight = |rank: usize| edges.get(rank).map(|edge| edge.weight.abs());
        let heaviest = weight(0).unwrap_or(0.0);
        // An outlier must not turn the other edges into hairlines.
        let heavy = heaviest.min(2.5 * weight(panels.len() * layout.linked.len() / 8).unwrap_or(f64::INFINITY));
        let lightest = edges.last().map_or(0.0, |edge| edge.weight.abs());
        let range = [lightest.max(heavy / 30.0), heaviest.min(MAX_SHARE * heavy)];
        let pen = Self {
            heavy,
            width: layout.radius * if drawing.is_signed { 0.62 } else { 0.8 },
            is_linear: drawing.is_signed,
            range,
        };
        // Where many edges are nearly as heavy, all get thinner.
        let ink = edges.iter().fold(0.0, |ink, edge| {
            let [[x1, y1], [x2, y2]] = edge.ends().map(|node| layout.positions[node]);
            ink + (x1 - x2).hypot(y1 - y2) * pen.width * pen.share(edge.weight)
        });
        let area = panels.len() as f64 * layout.frame[0] * layout.frame[1];
        Self { width: pen.width * (MAX_COVER * area / ink).sqrt().min(1.0), ..pen }
    }

    fn share(&self, weight: f64) -> f64 {
        let ratio = weight.abs() / self.heavy;
        if self.is_linear { ratio } else { ratio.sqrt() }.min(MAX_SHARE)
    }

    /// Up to three round weights that span those of the edges.
    pub fn samples(&self) -> Vec<f64> {
        let [low, high] = self.range;
        let middle = if self.is_linear { (low + high) / 2.0 } else { low.sqrt() * high.sqrt() };
        let round = |weight: f64| format!("{weight:.0e}").parse().unwrap_or(weight);
        let mut samples: Vec<f64> =
            [low, middle, high].into_iter().filter(|weight| weight.is_normal()).map(round).collect();
        samples.dedup();
        samples
    }

    /// The SVG attributes of a line. A `strength` under 1 fades it.
    pub fn attributes(&self, weight: f64, stroke: Stroke, strength: f64) -> String {
        let share = self.share(weight);
        let width = THINNEST[usize::from(self.is_linear)] + self.width * share;
        let opacity = if self.is_linear { 0.55 + 0.4 * share.min(1.0) } else { 0.3 + 0.55 * share.sqrt() };
        line_attributes(stroke, width, strength * opacity)
    }
}

pub fn line_attributes(stroke: Stroke, width: f64, opacity: f64) -> String {
    let solid = format!(r#"stroke="{}" stroke-width="{width:.2}" stroke-opacity="{opacity:.2}""#, stroke.color);
    if stroke.dashed {
        format!(r#"{solid} stroke-dasharray="{:.1} {:.1}""#, 4.0 + 1.4 * width, 2.2 + 0.5 * width)
    } else {
        solid
    }
}
