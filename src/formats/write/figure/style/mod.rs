//! How nodes and edges look, and the key that says what it means.

mod colouring;
mod marks;
mod sizing;

pub use colouring::{ColourKey, Colouring, Palette};
pub use marks::{Colour, Fill, Marker, Stroke};
use serde::Serialize;
pub use sizing::{SizeKey, Sizing};

/// What a figure's marks stand for.
#[derive(Clone, Debug, Default, Serialize, utoipa::ToSchema)]
pub struct Key {
    /// Absent if all nodes have one colour.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub color: Option<ColourKey>,
    /// Absent if all nodes have one size.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub size: Option<SizeKey>,
    /// The kinds of edge, if there are several.
    pub edges: Vec<EdgeKind>,
}

/// One kind of edge.
#[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
pub struct EdgeKind {
    pub label: String,
    #[serde(flatten)]
    #[schema(inline)]
    pub stroke: Stroke,
}
