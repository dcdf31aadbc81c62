//! The mark of each node: colour and shape by community, size by degree.

use std::fmt;

/// Okabe and Ito's colours for colour-blind readers, less black and with a darker yellow, and Tol's wine.
const PALETTE: [u32; 8] = [0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, 0xd55e00, 0x882255, 0xd9cb30];
const SHAPES: [Shape; 4] = [Shape::Ellipse, Shape::Rectangle, Shape::Diamond, Shape::Triangle];
const ISOLATED: Colour = Colour(0xb8bec6);

/// `0xRRGGBB`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub u32);

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:06x}", self.0)
    }
}

/// Under Cytoscape's names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Shape {
    Ellipse,
    Rectangle,
    Diamond,
    Triangle,
}

#[derive(Clone, Copy, Debug)]
pub struct Marker {
    pub colour: Colour,
    pub shape: Shape,
    pub radius: f64,
}

/// The radius of a node of the mean degree, in a graph of this many nodes.
pub fn typical_radius(nodes: usize) -> f64 {
    (30.0 / (nodes as f64).powf(0.3)).clamp(2.5, 10.0)
}

/// When the colours run out they repeat with another shape.
pub fn markers(degrees: &[f64], communities: &[usize]) -> Vec<Marker> {
    let typical = typical_radius(degrees.len());
    let mean = degrees.iter().sum::<f64>() / degrees.iter().filter(|&&degree| degree > 0.0).count() as f64;
    let radius = |factor: f64| (typical * factor * 10.0).round() / 10.0;
    let marker = |(&degree, &community): (&f64, &usize)| {
        if degree > 0.0 {
            Marker {
                colour: Colour(PALETTE[community % PALETTE.len()]),
                shape: SHAPES[community / PALETTE.len() % SHAPES.len()],
                radius: radius((degree / mean).powf(0.3).clamp(0.65, 1.45)),
            }
        } else {
            Marker { colour: ISOLATED, shape: Shape::Ellipse, radius: radius(0.65) }
        }
    };
    degrees.iter().zip(communities).map(marker).collect()
}
