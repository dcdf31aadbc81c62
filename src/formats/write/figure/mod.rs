//! Figures, as SVG, PDF or PNG. Lengths are in the SVG's pixels, and y runs down.

mod edge;
pub mod graph;
pub mod layout;
mod page;
pub mod plot;
pub mod style;

use std::io;

pub use edge::Edge;
pub use page::words::shorten;
pub use page::{Extent, FORMATS, Page};

/// Says whether nobody waits for the result any more. Long work asks as it goes, and then leaves out the rest.
pub type IsAbandoned<'a> = &'a (dyn Fn() -> bool + Sync);

/// Fails as a write to a client that has left does.
pub fn go_on(is_abandoned: IsAbandoned) -> io::Result<()> {
    if is_abandoned() { Err(io::ErrorKind::BrokenPipe.into()) } else { Ok(()) }
}
