//! Where things are kept: records in a database, matrices in an object store, and a data directory.

mod codec;
mod database;
mod directory;
mod objects;
mod store;

pub(super) use database::{Connection, Database, Session, bounded, sql};
pub(super) use directory::{DATABASE_FILE, Directory, OBJECTS_FOLDER};
pub(crate) use objects::Matrices;
pub(super) use objects::{RESULT_PARTS, TABLE_PART};
pub(super) use store::{MARKER, Store};
