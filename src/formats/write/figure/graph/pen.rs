//! Turns a weight into a line.

use super::drawing::Drawing;
use crate::formats::write::figure::style::Stroke;

/// How much wider than a heavy edge an outlier may be.
const MAX_SHARE: f64 = 1.5;
/// The share of the picture that edges may cover before they get thinner.
const MAX_COVER: f64 = 0.05;
/// What every line has beside its share: with a Laplacian, whose lightest edges may fade away, and with signed edges.
const THINNEST: [f64; 2] = [0.3, 0.5];
/// The opacity of the weakest signed edge, and of a strong one.
const OPACITY: [f64; 2] = [0.14, 0.95];
/// That of the weakest among a chosen node's.
const LEAST_CHOSEN_OPACITY: f64 = 0.5;
/// No edge of less than this share of a heavy one's weight is strong.
const LEAST_STRONG: f64 = 0.35;

/// How much an edge is to stand out.
#[derive(Clone, Copy)]
pub enum Light {
    /// It has this share of its usual opacity.
    Faded(f64),
    Usual,
    /// It can be seen however weak it is.
    Chosen,
}

/// One scale for all panels.
pub struct Pen {
    heavy: f64,
    /// That of a `heavy` edge.
    width: f64,
    /// Weaker signed edges fade. There are about as many strong ones as nodes, so a sparse graph keeps all in view.
    strong: f64,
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
        let outlier = if drawing.is_signed { 1.3 } else { 2.5 };
        let heavy = heaviest.min(outlier * weight(panels.len() * layout.linked.len() / 8).unwrap_or(f64::INFINITY));
        let lightest = edges.last().map_or(0.0, |edge| edge.weight.abs());
        let range = [lightest.max(heavy / 30.0), heaviest.min(MAX_SHARE * heavy)];
        let pen = Self {
            heavy,
            width: layout.radius().min(14.0) * if drawing.is_signed { 0.62 } else { 0.8 },
            strong: weight(panels.len() * layout.linked.len()).unwrap_or(0.0).max(LEAST_STRONG * heavy),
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
        let middle = if self.is_linear { (2.0 * low + high) / 3.0 } else { low.sqrt() * high.sqrt() };
        let round = |weight: f64| format!("{weight:.0e}").parse().unwrap_or(weight);
        let mut samples: Vec<f64> =
            [low, middle, high].into_iter().filter(|weight| weight.is_normal()).map(round).collect();
        samples.dedup();
        samples
    }

    /// The SVG attributes of a line.
    pub fn attributes(&self, weight: f64, stroke: Stroke, light: Light) -> String {
        let share = self.share(weight);
        let width = THINNEST[usize::from(self.is_linear)] + self.width * share;
        let opacity = if self.is_linear {
            OPACITY[0] + (OPACITY[1] - OPACITY[0]) * (weight.abs() / self.strong).min(1.0).powi(2)
        } else {
            0.3 + 0.55 * share.sqrt()
        };
        let opacity = match light {
            Light::Faded(share) => share * opacity,
            Light::Usual => opacity,
            Light::Chosen => opacity.max(LEAST_CHOSEN_OPACITY),
        };
        line_attributes(stroke, width, opacity)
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
