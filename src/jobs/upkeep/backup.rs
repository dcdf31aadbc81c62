//! Copies an SQLite installation, while it runs, into a new data directory.

use std::{collections::HashSet, fs, io, path::Path};

use super::object_id;
use crate::{
    jobs::{
        Places,
        db::{Database, sql},
        open,
        store::{DATABASE_FILE, Directory, MARKER, OBJECTS_FOLDER, Store},
    },
    request::Result,
};

/// Returns the number of objects copied.
pub(crate) async fn backup(places: &Places, out: &Path) -> Result<usize, String> {
    if places.database_url.as_ref().is_some_and(|url| !url.starts_with("sqlite:")) {
        return Err("glen backup is for SQLite. With PostgreSQL, run pg_dump and then copy the store.".into());
    }
    if places.database_url.is_none() && !places.data_dir.join(DATABASE_FILE).exists() {
        return Err(format!("{} has no {DATABASE_FILE}. Give the server's --data-dir.", places.data_dir.display()));
    }
    if fs::read_dir(out).is_ok_and(|mut entries| entries.next().is_some()) {
        return Err(format!("{} is not empty. Give a new folder for each backup.", out.display()));
    }
    drop(Directory::prepare(&places.data_dir).map_err(|error| format!("Cannot use the data directory: {error}"))?);
    let database = open::connect(places).await?;
    let store = Store::open(places.storage_url.as_deref(), &places.data_dir.join(OBJECTS_FOLDER))?;
    let _unused_until_whole = Directory::prepare(out).map_err(|error| format!("Cannot write the backup: {error}"))?;
    let copied = copy_all(&database, &store, out).await;
    database.close().await;
    copied.map_err(|error| format!("The backup failed: {error}"))
}

/// Snapshots the database, then copies the objects. If one was deleted between the two, a new snapshot is taken.
async fn copy_all(database: &Database, store: &Store, out: &Path) -> Result<usize> {
    let snapshot = out.join("snapshot");
    let folder = out.join(OBJECTS_FOLDER);
    fs::create_dir_all(&folder)?;
    let mut copied = HashSet::new();
    loop {
        let vacuum = sql("VACUUM INTO $1").bind(&*snapshot.to_string_lossy());
        vacuum.run(&mut database.read().await?).await?;
        let in_snapshot = {
            let snapshot = Database::connect(None, &snapshot).await.map_err(io::Error::other)?;
            let ids = stored_ids(&snapshot).await;
            snapshot.close().await;
            ids?
        };
        for name in [MARKER.to_owned()].into_iter().chain(store.names().await?) {
            let wanted = name == MARKER || object_id(&name).is_some_and(|id| in_snapshot.contains(id));
            if wanted && !name.contains('#') && !copied.contains(&name) {
                let path = folder.join(&name);
                let write = move |input: &mut dyn io::Read, _| {
                    let mut file = fs::File::create(path)?;
                    io::copy(input, &mut file).and_then(|_| file.sync_all())
                };
                copied.extend(store.read(&name, write).await?.map(|()| name));
            }
        }
        // A record goes before its objects do, so whatever still has its record was copied whole.
        if in_snapshot.is_subset(&stored_ids(database).await?) {
            break;
        }
        fs::remove_file(&snapshot)?;
    }
    fs::File::open(&snapshot)?.sync_all()?;
    // The database gets its name last: a backup that was cut short has a marker and no database, which a server refuses.
    fs::rename(snapshot, out.join(DATABASE_FILE))?;
    Ok(copied.len())
}

async fn stored_ids(database: &Database) -> Result<HashSet<String>> {
    let select = "SELECT id FROM glen_datasets UNION ALL SELECT run FROM glen_jobs WHERE status = 'succeeded'";
    Ok(sql(select).texts(&mut database.read().await?).await?.into_iter().collect())
}
