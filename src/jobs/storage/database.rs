//! One way to run plain SQL on SQLite and on PostgreSQL.

use std::{borrow::Cow, path::Path, str::FromStr, time::Duration};

use futures_util::TryFutureExt;
use sqlx::{
    Arguments, AssertSqlSafe, FromRow, PgConnection, PgPool, Postgres, Sqlite, SqliteConnection, SqlitePool,
    Transaction,
    migrate::Migrator,
    pool::PoolConnection,
    postgres::{PgConnectOptions, PgPoolOptions, PgRow},
    sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteRow},
};

use crate::jobs::{Error, Result};

/// apalis's SQLite migrations take sqlx's default history table.
const HISTORY: &str = "glen_migrations";

#[derive(Clone)]
pub(in crate::jobs) enum Database {
    /// SQLite has one writer at a time. A pool of one makes writers queue in order instead of sleeping on its lock.
    Sqlite { readers: SqlitePool, writer: SqlitePool },
    /// Writers wait for one lock. In a pool of their own they leave connections for readers and heartbeats.
    Postgres { readers: PgPool, writers: PgPool },
}

pub(in crate::jobs) enum Session {
    Sqlite(PoolConnection<Sqlite>),
    SqliteTransaction(Transaction<'static, Sqlite>),
    Postgres(PoolConnection<Postgres>),
    PostgresTransaction(Transaction<'static, Postgres>),
}

pub(in crate::jobs) enum Connection<'a> {
    Sqlite(&'a mut SqliteConnection),
    Postgres(&'a mut PgConnection),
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
        let options = PgConnectOptions::from_str(url)?;
        // A pool reports only that it timed out. A first connection of our own tells why.
        sqlx::Connection::close(bounded(sqlx::ConnectOptions::connect(&options)).await?).await?;
        let pool = |size, seconds| {
            let pool = PgPoolOptions::new().max_connections(size).acquire_timeout(Duration::from_secs(seconds));
            pool.connect_lazy_with(options.clone())
        };
        Ok(Self::Postgres { readers: pool(8, 4), writers: pool(2, 12) })
    }

    fn migrator() -> Migrator {
        let mut migrator = sqlx::migrate!();
        migrator.dangerous_set_table_name(HISTORY);
        migrator
    }

    /// Whether a later version of glen has migrated this database. Changes nothing.
    pub async fn is_newer(&self) -> Result<bool> {
        let mut session = self.read().await?;
        let exists = match self {
            Self::Sqlite { .. } => "SELECT COUNT(*) FROM sqlite_master WHERE name = $1",
            Self::Postgres { .. } => "SELECT COUNT(to_regclass($1))",
        };
        if sql(exists).bind(HISTORY).number(&mut session).await? == 0 {
            return Ok(false);
        }
        let applied: Vec<(i64,)> = sql(format!("SELECT version FROM {HISTORY}")).all(&mut session).await?;
        let migrator = Self::migrator();
        Ok(applied.iter().any(|(version,)| !migrator.version_exists(*version)))
    }

    pub async fn migrate(&self) -> Result<(), sqlx::migrate::MigrateError> {
        match self {
            // Not `SqliteStorage::setup`, which turns off syncing to disk.
            Self::Sqlite { writer, .. } => {
                apalis_sqlite::SqliteStorage::migrations().run(writer).await?;
                Self::migrator().run(writer).await
            }
            Self::Postgres { writers, .. } => {
                apalis_postgres::PostgresStorage::migrations().run(writers).await?;
                Self::migrator().run(writers).await
            }
        }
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
                let mut session = Session::PostgresTransaction(bounded(writers.begin_with(begin)).await?);
                // The key is "glen" in ASCII.
                sql("SELECT pg_advisory_xact_lock(1735157102)").run(&mut session).await?;
                session
            }
        })
    }

    /// Begins a single write that a power cut may undo: a heartbeat, or progress.
    pub async fn touch(&self) -> Result<Session> {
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

impl Session {
    pub fn connection(&mut self) -> Connection<'_> {
        match self {
            Self::Sqlite(connection) => Connection::Sqlite(connection),
            Self::SqliteTransaction(transaction) => Connection::Sqlite(transaction),
            Self::Postgres(connection) => Connection::Postgres(connection),
            Self::PostgresTransaction(transaction) => Connection::Postgres(transaction),
        }
    }

    pub async fn commit(self) -> Result<()> {
        match self {
            Self::SqliteTransaction(transaction) => transaction.commit().await?,
            Self::PostgresTransaction(transaction) => bounded(transaction.commit()).await?,
            Self::Sqlite(_) | Self::Postgres(_) => {}
        }
        Ok(())
    }
}

/// Gives up on a call to PostgreSQL whose answer never comes, as when the network drops a connection without a word.
pub(in crate::jobs) async fn bounded<T, E: From<sqlx::Error>>(
    call: impl Future<Output = Result<T, E>>,
) -> Result<T, E> {
    let silent = |_| Err(sqlx::Error::Io(std::io::ErrorKind::TimedOut.into()).into());
    tokio::time::timeout(Duration::from_secs(15), call).await.unwrap_or_else(silent)
}

/// A statement with `$1`, `$2`, ... for its values. The text is always ours: users' text is only ever bound.
pub(in crate::jobs) fn sql(text: impl Into<Cow<'static, str>>) -> Statement {
    Statement { text: text.into(), values: Vec::new() }
}

pub(in crate::jobs) struct Statement {
    text: Cow<'static, str>,
    values: Vec<Value>,
}

pub(in crate::jobs) enum Value {
    Text(Option<String>),
    Integer(i64),
}

impl From<Option<&str>> for Value {
    fn from(text: Option<&str>) -> Self {
        Self::Text(text.map(str::to_owned))
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Some(text).into()
    }
}

impl From<&String> for Value {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self::Integer(number)
    }
}

/// Awaits `$call` with `$query` made by `sqlx::$make`, for whichever database the session is on.
macro_rules! on_either {
    ($statement:ident, $session:ident, $make:ident, |$query:ident, $connection:ident| $call:expr) => {
        match $session.connection() {
            Connection::Sqlite($connection) => {
                let $query = sqlx::$make(AssertSqlSafe($statement.text), arguments::<Sqlite>($statement.values)?);
                $call.await?
            }
            Connection::Postgres($connection) => {
                let $query = sqlx::$make(AssertSqlSafe($statement.text), arguments::<Postgres>($statement.values)?);
                bounded($call).await?
            }
        }
    };
}

fn arguments<DB: sqlx::Database>(values: Vec<Value>) -> Result<DB::Arguments>
where
    for<'q> Option<String>: sqlx::Encode<'q, DB> + sqlx::Type<DB>,
    for<'q> i64: sqlx::Encode<'q, DB> + sqlx::Type<DB>,
{
    let mut arguments = DB::Arguments::default();
    for value in values {
        match value {
            Value::Text(text) => arguments.add(text),
            Value::Integer(number) => arguments.add(number),
        }
        .map_err(Error::internal)?;
    }
    Ok(arguments)
}

/// What a row of either database can be read as.
pub(in crate::jobs) trait Row:
    for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin
{
}

impl<T: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin> Row for T {}

impl Statement {
    pub fn bind(mut self, value: impl Into<Value>) -> Self {
        self.values.push(value.into());
        self
    }

    /// Returns the number of rows changed.
    pub async fn run(self, session: &mut Session) -> Result<u64> {
        Ok(on_either!(self, session, query_with, |query, connection| query
            .execute(connection)
            .map_ok(|done| done.rows_affected())))
    }

    pub async fn all<T: Row>(self, session: &mut Session) -> Result<Vec<T>> {
        Ok(on_either!(self, session, query_as_with, |query, connection| query.fetch_all(connection)))
    }

    pub async fn optional<T: Row>(self, session: &mut Session) -> Result<Option<T>> {
        Ok(self.all(session).await?.pop())
    }

    /// The one BIGINT that the statement gives, or 0 if it gives NULL or no row.
    pub async fn number(self, session: &mut Session) -> Result<i64> {
        Ok(self.optional::<(Option<i64>,)>(session).await?.and_then(|(number,)| number).unwrap_or(0))
    }

    /// A column of text.
    pub async fn texts(self, session: &mut Session) -> Result<Vec<String>> {
        Ok(self.all::<(String,)>(session).await?.into_iter().map(|(text,)| text).collect())
    }
}
