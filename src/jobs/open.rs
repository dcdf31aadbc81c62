//! Opening the service, and checking that it can work.

use std::{
    io::Write,
    path::Path,
    sync::{Arc, Once},
};

use super::{
    Intake, MemoryPool, Places, Service, Shared, Work, WorkerMetrics, blocking, brief,
    db::{Changes, Database, Session, has_later_migration, sql},
    new_id, now,
    store::{DATABASE_FILE, Directory, OBJECTS_FOLDER, PROBE_PART, Store},
    submit::UploadMemory,
};
use crate::request::{Error, Kind, Result};

impl Service {
    /// Creates or migrates what `places` names. The error is a message for whoever starts the process.
    pub async fn open(places: &Places, work: Work, intake: Intake) -> Result<Self, String> {
        let root = &places.data_dir;
        let unusable = |error| format!("Cannot use the data directory {}: {error}", root.display());
        let starting = Directory::prepare(root).map_err(unusable)?;
        let database = connect(places).await?;
        database.migrate().await.map_err(|error| format!("Cannot set up the database: {error}"))?;
        let store = Store::open(places.storage_url.as_deref(), &root.join(OBJECTS_FOLDER))?;
        pair(&database, &store).await.map_err(|error| error.to_string())?;
        brief::fill_in(&database).await.map_err(|error| format!("Cannot set up the database: {error}"))?;
        let process = new_id();
        let directory = Directory::enter(root, &process).map_err(unusable)?;
        drop(starting);
        let service = Self(Arc::new(Shared {
            job_memory: MemoryPool::new(work.max_memory),
            upload_memory: UploadMemory::new(work.max_memory),
            work,
            intake,
            metrics: WorkerMetrics::default(),
            process,
            started_at: now(),
            database,
            store,
            directory,
            checkpoint: 0.into(),
            changes: Changes::new(),
            outdated: Once::new(),
        }));
        service.begin_checkpoints().await.map_err(|error| error.to_string())?;
        Ok(service)
    }

    /// Where uploads wait to be read.
    pub fn scratch(&self) -> &Path {
        self.directory.scratch()
    }

    /// Writes to the database, the scratch folder and the store, as an upload would.
    pub async fn check_ready(&self) -> Result<()> {
        let mut session = self.database.write_unsynced().await?;
        self.check_version(&mut session).await?;
        let probe = "INSERT INTO glen_meta (name, value) VALUES ('probed_at', $1)
            ON CONFLICT (name) DO UPDATE SET value = excluded.value";
        sql(probe).bind(now().to_string()).run(&mut session).await?;
        session.commit().await?;
        let scratch = self.scratch().to_owned();
        blocking(move || Ok(tempfile::tempfile_in(scratch)?.write_all(&[1; 1 << 18])?)).await?;
        let name = format!("{}.{PROBE_PART}", new_id());
        self.store.write(&name, |out| out.write_all(&[1; 1 << 12])).await?;
        self.store.delete(&name).await
    }

    /// Refuses once a later version has migrated the database, since this one may misread what that one stores.
    pub(super) async fn check_version(&self, session: &mut Session) -> Result<()> {
        if !has_later_migration(session).await? {
            return Ok(());
        }
        let detail = "A newer version of glen has upgraded the database, so this process takes no more jobs and deletes \
                      nothing by itself. Replace it with that version.";
        self.outdated.call_once(|| tracing::error!("{detail}"));
        Err(Error::new(Kind::Unavailable, "outdated_process", detail))
    }

    /// Whether [`Self::check_version`] has refused.
    pub(super) fn is_outdated(&self) -> bool {
        self.outdated.is_completed()
    }

    pub async fn close(&self) {
        self.database.close().await;
    }
}

/// Connects, and refuses a database that a later version has migrated.
pub(super) async fn connect(places: &Places) -> Result<Database, String> {
    let database = Database::connect(places.database_url.as_deref(), &places.data_dir.join(DATABASE_FILE)).await?;
    if database.is_newer().await.map_err(|error| error.to_string())? {
        database.close().await;
        let message = "The database was written by a newer version of glen. Nothing was changed.";
        return Err(format!("{message} Upgrade glen, or restore a backup."));
    }
    Ok(database)
}

/// Ties a database and a store to each other for good. With the wrong store a worker would publish results that no
/// server can read, and with the wrong database the sweep would take every object for a stray.
async fn pair(database: &Database, store: &Store) -> Result<()> {
    // The store is tried before the lock is taken, so that one that does not answer holds up no other process.
    store.marker().await?;
    let mut session = database.write().await?;
    let insert = "INSERT INTO glen_meta (name, value) VALUES ($1, $2) ON CONFLICT (name) DO NOTHING";
    sql(insert).bind("id").bind(new_id()).run(&mut session).await?;
    let meta = "SELECT value FROM glen_meta WHERE name = $1";
    let id = sql(meta).bind("id").texts(&mut session).await?.concat();
    let paired = !sql(meta).bind("paired").texts(&mut session).await?.is_empty();
    session.commit().await?;
    let refuse = |detail| Err(Error::invalid("wrong_store", detail));
    match store.marker().await? {
        Some(marker) if marker == id => {}
        Some(_) => {
            return refuse(
                "The store belongs to another database. Give the --database-url that goes with it, or an empty \
                 --storage-url or --data-dir.",
            );
        }
        None if paired => {
            return refuse(
                "The database keeps its matrices in another store. Give every process the same --storage-url, and \
                 restore the store together with the database.",
            );
        }
        None => store.write_marker(&id).await?,
    }
    store.expect_marker(id);
    let mut session = database.write().await?;
    sql(insert).bind("paired").bind("yes").run(&mut session).await?;
    session.commit().await
}
