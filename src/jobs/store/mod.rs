//! Where matrices are kept: an object store, the format of its objects, and the data directory.

mod codec;
mod descriptions;
mod directory;
mod error;
mod fits;
mod objects;
mod s3;
mod tables;
pub(super) mod v1;
mod warnings;

pub(super) use codec::copy_checked;
pub(super) use directory::{DATABASE_FILE, Directory, OBJECTS_FOLDER};
pub(super) use objects::{MARKER, PROBE_PART, Store};
pub(super) use tables::TABLE_PART;
pub(super) use warnings::job_warnings;
