//! What a fault of the database or the store means for the caller.

use std::io;

use crate::request::{Error, Kind};

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        // SQLITE_FULL, SQLITE_IOERR_SHMSIZE, and PostgreSQL's disk_full.
        let code = error.as_database_error().and_then(|error| error.code());
        if matches!(code.as_deref(), Some("13" | "4874" | "53100")) {
            return Self::disk_full(error);
        }
        if matches!(error, sqlx::Error::ColumnDecode { .. } | sqlx::Error::ColumnNotFound(_) | sqlx::Error::RowNotFound)
        {
            return Self::internal(error);
        }
        let detail = "The server cannot use its database just now. Nothing was lost: try again shortly.";
        Self::new(Kind::Unavailable, "database_unavailable", detail).because(error)
    }
}

impl From<object_store::Error> for Error {
    fn from(error: object_store::Error) -> Self {
        io::Error::other(error).into()
    }
}
