//! What a fit gives its user. The server and `glen fit` both come this way.
//!
//! [`catalog`] declares each result once. Its route, OpenAPI entry, stored object, archive file, link and dashboard
//! download follow from that.

mod archive;
mod catalog;
mod decided;
mod declaration;
mod error;
mod graph;
mod options;
mod raw_object;
pub mod stored;
#[cfg(test)]
mod tests;
mod view;
mod words;

pub use archive::files;
pub use decided::decided;
pub use declaration::{DATA, Declaration, LONG_LISTS, Schemas};
pub use error::Error;
pub use options::Options;
pub use raw_object::RawObject;
pub use stored::{Contents, StoredFit};
pub use view::{Allowance, ExposureSource, Provenance, Source, Trials};

pub use self::catalog::shapes::SignalMatrix;
pub use crate::formats::write::Format;
use crate::solver::Fit;

/// Every result, in the order in which they are offered.
pub fn all() -> impl Iterator<Item = &'static Declaration> {
    [&archive::ARCHIVE].into_iter().chain(catalog::ALL.iter().copied())
}

/// The result of this name.
pub fn find(name: &str) -> Option<&'static Declaration> {
    all().find(|result| result.name == name)
}

/// The results of a fit with these contents.
pub fn available(contents: &Contents) -> impl Iterator<Item = &'static Declaration> {
    let stored = all().filter(|result| result.stores.as_ref().is_none_or(|stored| contents.has(stored.name)));
    stored.filter(|result| !result.is_only_signed || contents.has(stored::UNLIKELY_EDGES))
}

/// The last part of the name of each object that a fit can be stored in.
pub fn parts() -> Vec<&'static str> {
    distinct_parts(catalog::stored())
}

/// The part that holds a matrix.
pub fn part_of(matrix: &str) -> &'static str {
    catalog::stored().find(|stored| stored.name == matrix).map_or(stored::GRAPHS, |stored| stored.part)
}

fn distinct_parts(matrices: impl Iterator<Item = &'static stored::Stored>) -> Vec<&'static str> {
    let mut parts: Vec<&str> = matrices.map(|stored| stored.part).chain([stored::GRAPHS]).collect();
    parts.sort_unstable();
    parts.dedup();
    parts
}

impl Contents {
    /// The parts that a fit with these contents is stored in.
    pub fn parts(&self) -> Vec<&'static str> {
        distinct_parts(catalog::stored().filter(|stored| self.has(stored.name)))
    }
}

impl StoredFit {
    /// Keeps of a fit what the results need.
    pub fn new(fit: Fit) -> Self {
        Self::keeping(fit, catalog::stored())
    }
}
