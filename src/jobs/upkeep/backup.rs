//! Copies an SQLite installation, while it runs, into a new data directory.

use std::{
    collections::{BTreeMap, HashSet},
    fs,
    io::{self, BufWriter},
    path::{Path, PathBuf},
};

use crate::{
    jobs::{
        Places,
        db::{Database, Outcome, sql},
        open,
        store::{DATABASE_FILE, Directory, MARKER, OBJECTS_FOLDER, Store, TABLE_PART, copy_checked},
    },
    request::{Error, Result},
    solver::first_few_with,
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
    let copied = async {
        let id = paired_id(&database, &store).await?;
        let _unused_until_whole = Directory::prepare(out)?;
        let folder = out.join(OBJECTS_FOLDER);
        fs::create_dir_all(&folder)?;
        write_synced(folder.join(MARKER), |file| writeln!(file, "{id}"))?;
        copy_all(&database, &store, out).await
    }
    .await;
    database.close().await;
    copied.map_err(|error| format!("The backup failed: {error}"))
}

/// The database's id, which the store's marker must repeat.
async fn paired_id(database: &Database, store: &Store) -> Result<String> {
    let id = sql("SELECT value FROM glen_meta WHERE name = 'id'").texts(&mut database.read().await?).await?.concat();
    if store.marker().await?.as_ref() != Some(&id) {
        let detail = "This is not the database's store. Give the server's --storage-url, and check that it is mounted.";
        return Err(Error::invalid("wrong_store", detail));
    }
    store.expect_marker(id.clone());
    Ok(id)
}

/// Snapshots the database, then copies its objects. If one was deleted between the two, a new snapshot is taken.
async fn copy_all(database: &Database, store: &Store, out: &Path) -> Result<usize> {
    let snapshot = out.join("snapshot");
    let folder = out.join(OBJECTS_FOLDER);
    let mut copied = HashSet::new();
    loop {
        let mut lost = take_snapshot(database, &snapshot).await?;
        for name in lost.keys() {
            if !copied.contains(name) && copy(store, name, folder.join(name)).await? {
                copied.insert(name.clone());
            }
        }
        lost.retain(|name, _| !copied.contains(name));
        if lost.is_empty() {
            break;
        }
        // A record goes before its objects do, so an object whose record is still there was not deleted by glen.
        let named_now = named_objects(database).await?;
        lost.retain(|name, _| named_now.contains_key(name));
        if !lost.is_empty() {
            return Err(incomplete(&lost));
        }
        fs::remove_file(&snapshot)?;
    }
    // Windows syncs only a handle that can write.
    fs::File::options().write(true).open(&snapshot)?.sync_all()?;
    sync_folder(&folder)?;
    // The database gets its name last: a backup that was cut short has a marker and no database, which a server refuses.
    fs::rename(snapshot, out.join(DATABASE_FILE))?;
    sync_folder(out)?;
    Ok(copied.len())
}

/// Returns the objects that the snapshot names.
async fn take_snapshot(database: &Database, path: &Path) -> Result<BTreeMap<String, String>> {
    sql("VACUUM INTO $1").bind(&*path.to_string_lossy()).run(&mut database.read().await?).await?;
    let snapshot = Database::connect(None, path).await.map_err(io::Error::other)?;
    let named = named_objects(&snapshot).await;
    snapshot.close().await;
    named
}

/// The name of every object that must be in the store, with the record that it belongs to.
async fn named_objects(database: &Database) -> Result<BTreeMap<String, String>> {
    let mut session = database.read().await?;
    let mut objects = BTreeMap::new();
    for id in sql("SELECT id FROM glen_datasets").texts(&mut session).await? {
        objects.insert(format!("{id}.{TABLE_PART}"), format!("data set {id}"));
    }
    let jobs = sql("SELECT id, run, outcome FROM glen_jobs WHERE status = 'succeeded'");
    for (id, run, outcome) in jobs.all::<(String, String, String)>(&mut session).await? {
        for part in serde_json::from_str::<Outcome>(&outcome)?.contents.parts() {
            objects.insert(format!("{run}.{part}"), format!("job {id}"));
        }
    }
    Ok(objects)
}

/// Returns whether the object was there and undamaged.
async fn copy(store: &Store, name: &str, path: PathBuf) -> Result<bool> {
    let copy = move |input: &mut dyn io::Read, size| Ok(write_synced(path, |file| copy_checked(input, size, file)));
    match store.read(name, copy).await? {
        Some(Ok(())) => Ok(true),
        Some(Err(error)) if error.kind() != io::ErrorKind::InvalidData => Err(error.into()),
        _ => Ok(false),
    }
}

fn write_synced(path: PathBuf, write: impl FnOnce(&mut dyn io::Write) -> io::Result<()>) -> io::Result<()> {
    let mut file = BufWriter::with_capacity(1 << 20, fs::File::create(path)?);
    write(&mut file)?;
    file.into_inner()?.sync_all()
}

/// Puts the folder's list of names on disk, where the system allows that.
fn sync_folder(folder: &Path) -> io::Result<()> {
    if cfg!(unix) { fs::File::open(folder)?.sync_all() } else { Ok(()) }
}

fn incomplete(lost: &BTreeMap<String, String>) -> Error {
    const SHOWN: usize = 20;
    let lines = lost.iter().map(|(name, record)| format!("{name}, of {record}"));
    let detail = format!(
        "Stored files are missing or damaged, {} in all:\n  {}\nRestore them from an earlier backup, or delete their \
         records, and then back up into a new folder.",
        lost.len(),
        first_few_with("\n  ", lines, SHOWN)
    );
    Error::invalid("corrupt_data", detail)
}
