//! Figures, as SVG, PDF or PNG. Lengths are in the SVG's pixels, and y runs down.

mod edge;
pub mod graph;
pub mod layout;
mod page;
pub mod plot;
pub mod style;

pub use edge::Edge;
pub use page::font::shorten;
pub use page::{FORMATS, Page};
