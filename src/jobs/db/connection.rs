//! Connections and transactions.

use std::{path::Path, str::FromStr, time::Duration};

use sqlx::{
    PgPool, SqlitePool,
    sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions},
};

use super::{
    postgres::{self, with_timeout},
    session::Session,
    sql,
};
use crate::request::{Error, Kind, Result};

#[derive(Clone)]
pub(in crate::jobs) enum Database {
    /// SQLite has one writer at a time. A pool of one makes writers queue in order instead of sleeping on its lock.
    Sqlite { readers: SqlitePool, writer: SqlitePool },
    /// Writers wait for one lock. In a pool of their own they leave connections for readers and heartbeats.
    Postgres { readers: PgPool, writers: PgPool },
}

impl Database {
    /// Connects to `url`, or with none to the SQLite file `default`.
    pub async fn connect(url: Option<&str>, default: &Path) -> Result<Self, String> {
        let connected = match url {
            Some(url) if url.starts_with("postgres://") || url.starts_with("postgresql://") => {
                Self::postgres(url).await
            }
            Some(url) if url.starts_with("sqlite:") => match SqliteConnectOptions::from_str(url) {
                Ok(options) if !url.contains(":memory:") && !url.contains("mode=memory") => Self::sqlite(options).await,
                Ok(_) => return Err("--database-url needs a file: a database in memory would lose every job.".into()),
                Err(error) => Err(error),
            },
            Some(_) => return Err("--database-url must start with postgres:// or sqlite:.".into()),
            None => Self::sqlite(SqliteConnectOptions::new().filename(default)).await,
        };
        connected.map_err(|error| format!("Cannot open the database: {error}"))
    }

    async fn sqlite(options: SqliteConnectOptions) -> sqlx::Result<Self> {
        let options = options
            .create_if_missing(true)
            .journal_mode(SqliteJournalMode::Wal)
            .pragma("journal_size_limit", "16777216")
            .pragma("temp_store", "memory")
            .busy_timeout(Duration::from_secs(10));
        let pool = |size| SqlitePoolOptions::new().max_connections(size).test_before_acquire(false);
        // The writer stays open, so that the write-ahead log's index exists even when the disk has no room for a new one.
        let writer = pool(1).idle_timeout(None).max_lifetime(None).connect_with(options.clone()).await?;
        Ok(Self::Sqlite { readers: pool(4).connect_lazy_with(options), writer })
    }

    async fn postgres(url: &str) -> sqlx::Result<Self> {
        let options = postgres::checked_options(url).await?;
        Ok(Self::Postgres {
            readers: postgres::pool(&options, 8, Duration::from_secs(4)),
            writers: postgres::pool(&options, 2, Duration::from_secs(12)),
        })
    }

    pub async fn read(&self) -> Result<Session> {
        Ok(match self {
            Self::Sqlite { readers, .. } => Session::Sqlite(readers.acquire().await?),
            Self::Postgres { readers, .. } => Session::Postgres(readers.acquire().await?),
        })
    }

    /// Begins a transaction that is on disk once it commits.
    ///
    /// These run one at a time on both databases, so what one reads stays true until it commits. The time-out ends
    /// the transaction of a process that freezes while it holds PostgreSQL's lock.
    pub async fn write(&self) -> Result<Session> {
        Ok(match self {
            Self::Sqlite { writer, .. } => {
                Session::SqliteTransaction(writer.begin_with("PRAGMA synchronous = FULL; BEGIN IMMEDIATE").await?)
            }
            Self::Postgres { writers, .. } => {
                let begin = "BEGIN; SET LOCAL idle_in_transaction_session_timeout = '4s'";
                let mut session = Session::PostgresTransaction(with_timeout(writers.begin_with(begin)).await?);
                // The key is "glen" in ASCII.
                sql("SELECT pg_advisory_xact_lock(1735157102)").run(&mut session).await?;
                session
            }
        })
    }

    /// Begins a single write that a power cut may undo: a heartbeat, or progress.
    pub async fn write_unsynced(&self) -> Result<Session> {
        match self {
            Self::Sqlite { writer, .. } => {
                Ok(Session::SqliteTransaction(writer.begin_with("PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE").await?))
            }
            Self::Postgres { .. } => self.read().await,
        }
    }

    pub async fn close(&self) {
        match self {
            Self::Sqlite { readers, writer } => {
                readers.close().await;
                writer.close().await;
            }
            Self::Postgres { readers, writers } => {
                readers.close().await;
                writers.close().await;
            }
        }
    }
}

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
