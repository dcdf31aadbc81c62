//! Bringing a database up to this version's tables.
//!
//! sqlx knows a migration by the checksum of its text, line endings included. Releases 0.1.0 and 0.2.0, when built from
//! a Windows checkout, recorded that of the text with CRLF. So both checksums are accepted, and LF's is the one recorded.

use sqlx::{
    AssertSqlSafe, SqlSafeStr,
    migrate::{Migration, Migrator},
};

use super::{Database, Session, sql};
use crate::request::Result;

/// apalis's SQLite migrations take sqlx's default history table.
const HISTORY: &str = "glen_migrations";

static MIGRATIONS: Migrator = sqlx::migrate!();

/// A row of the history.
#[derive(sqlx::FromRow)]
struct Applied {
    version: i64,
    checksum: Vec<u8>,
}

impl Database {
    /// Whether a later version of glen has migrated this database. Changes nothing.
    pub async fn is_newer(&self) -> Result<bool> {
        Ok(self.history().await?.iter().any(|applied| !MIGRATIONS.version_exists(applied.version)))
    }

    pub async fn migrate(&self) -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
        let history = self.history().await.map_err(|error| error.to_string())?;
        let migrations = MIGRATIONS.iter().map(|migration| as_applied(migration, &history));
        let mut migrator = Migrator::with_migrations(migrations.collect());
        migrator.dangerous_set_table_name(HISTORY);
        match self {
            // Not `SqliteStorage::setup`, which turns off syncing to disk.
            Self::Sqlite { writer, .. } => {
                apalis_sqlite::SqliteStorage::migrations().run(writer).await?;
                migrator.run(writer).await?;
            }
            Self::Postgres { writers, .. } => {
                apalis_postgres::PostgresStorage::migrations().run(writers).await?;
                migrator.run(writers).await?;
            }
        }
        Ok(())
    }

    async fn history(&self) -> Result<Vec<Applied>> {
        let mut session = self.read().await?;
        let exists = match self {
            Self::Sqlite { .. } => "SELECT COUNT(*) FROM sqlite_master WHERE name = $1",
            Self::Postgres { .. } => "SELECT COUNT(to_regclass($1))",
        };
        if sql(exists).bind(HISTORY).number(&mut session).await? == 0 {
            return Ok(Vec::new());
        }
        sql(format!("SELECT version, checksum FROM {HISTORY}")).all(&mut session).await
    }
}

/// As [`Database::is_newer`], within a transaction on a database that has been set up.
pub(in crate::jobs) async fn has_later_migration(session: &mut Session) -> Result<bool> {
    let latest = sql(format!("SELECT MAX(version) FROM {HISTORY}")).number(session).await?;
    Ok(!MIGRATIONS.version_exists(latest))
}

/// The migration with CRLF if the history has it so, and otherwise with LF, however its file was checked out.
fn as_applied(migration: &Migration, history: &[Applied]) -> Migration {
    let with_crlf = with_line_ending(migration, "\r\n");
    let was_crlf = history.iter().any(|applied| applied.checksum == *with_crlf.checksum);
    if was_crlf { with_crlf } else { with_line_ending(migration, "\n") }
}

fn with_line_ending(migration: &Migration, ending: &str) -> Migration {
    let text = migration.sql.as_str().replace("\r\n", "\n").replace('\n', ending);
    let Migration { version, description, migration_type, no_tx, .. } = migration.clone();
    Migration::new(version, description, migration_type, AssertSqlSafe(text).into_sql_str(), no_tx)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_build_from_a_windows_checkout_records_what_any_other_does() {
        let plain = with_line_ending(MIGRATIONS.iter().next().unwrap(), "\n");
        let checked_out = with_line_ending(&plain, "\r\n");
        assert_ne!(checked_out.checksum, plain.checksum);
        assert_eq!(as_applied(&checked_out, &[]).checksum, plain.checksum);
    }
}
