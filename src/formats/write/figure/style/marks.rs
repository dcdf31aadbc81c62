//! The look of one node or one edge.

use std::fmt;

use serde::{Serialize, Serializer};
use utoipa::ToSchema;

/// `#rrggbb`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ToSchema)]
#[schema(value_type = String)]
pub struct Colour(pub u32);

impl Colour {
    pub fn channels(self) -> [u8; 3] {
        let [_, red, green, blue] = self.0.to_be_bytes();
        [red, green, blue]
    }

    /// Whether white text reads better on it than black, by its luma.
    pub fn is_dark(self) -> bool {
        let [red, green, blue] = self.channels().map(f64::from);
        0.299 * red + 0.587 * green + 0.114 * blue < 125.0
    }

    /// The colour that lies `share` of the way to `other`.
    #[must_use]
    pub fn towards(self, other: Self, share: f64) -> Self {
        let mix = |(own, other): (u8, u8)| (f64::from(own) * (1.0 - share) + f64::from(other) * share).round() as u32;
        Self(self.channels().into_iter().zip(other.channels()).fold(0, |sum, pair| sum << 8 | mix(pair)))
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:06x}", self.0)
    }
}

impl Serialize for Colour {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Under Cytoscape's names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Shape {
    Ellipse,
    Rectangle,
    Diamond,
    Triangle,
}

/// What tells one kind of node from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
pub struct Fill {
    pub color: Colour,
    pub shape: Shape,
}

impl Fill {
    pub const fn round(color: Colour) -> Self {
        Self { color, shape: Shape::Ellipse }
    }
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Marker {
    #[serde(flatten)]
    pub fill: Fill,
    pub radius: f64,
}

impl Marker {
    /// An SVG element at this place, with these `children`.
    pub(in crate::formats::write::figure) fn svg(&self, [x, y]: [f64; 2], children: &str) -> String {
        let radius = self.radius;
        let corners: &[[f64; 2]] = match self.fill.shape {
            Shape::Ellipse => &[],
            Shape::Rectangle => &[[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]],
            Shape::Diamond => &[[0.0, -1.25], [1.25, 0.0], [0.0, 1.25], [-1.25, 0.0]],
            Shape::Triangle => &[[0.0, -1.3], [1.2, 0.85], [-1.2, 0.85]],
        };
        let (element, geometry) = if corners.is_empty() {
            ("circle", format!(r#"cx="{x:.1}" cy="{y:.1}" r="{radius}""#))
        } else {
            let points = corners.iter().map(|[dx, dy]| format!("{:.1},{:.1}", x + dx * radius, y + dy * radius));
            ("polygon", format!(r#"points="{}""#, points.collect::<Vec<_>>().join(" ")))
        };
        let color = self.fill.color;
        let outline = color.towards(Colour(0), 0.45);
        let width = (radius / 7.0).clamp(0.5, 1.0);
        format!(
            r#"<{element} {geometry} fill="{color}" stroke="{outline}" stroke-width="{width:.1}">{children}</{element}>"#
        )
    }
}

/// What tells one kind of edge from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
pub struct Stroke {
    pub color: Colour,
    pub dashed: bool,
}

impl Stroke {
    /// Blue and red stay apart for colour-blind readers, and the dashes do in grey print.
    pub const POSITIVE: Self = Self::solid(Colour(0x2166ac));
    pub const NEGATIVE: Self = Self { color: Colour(0xd6402b), dashed: true };
    pub const PLAIN: Self = Self::solid(Colour(0x8a94a1));

    pub const fn solid(color: Colour) -> Self {
        Self { color, dashed: false }
    }
}
