//! The data directory: its version, and a scratch folder for each process that uses it.
//!
//! A process holds a lock on a file in its scratch folder for as long as it lives. That lets the next one tell at
//! once, with no heartbeat, that it has died.

use std::{
    fs::{self, File, TryLockError},
    io::{self, Read, Write},
    path::{Path, PathBuf},
};

/// The layout of the directory. The database and each stored object carry versions of their own.
const VERSION: u32 = 1;
const VERSION_FILE: &str = "VERSION";
const SCRATCH_FOLDER: &str = "tmp";
const ALIVE_FILE: &str = "alive";
pub(in crate::jobs) const DATABASE_FILE: &str = "glen.db";
pub(in crate::jobs) const OBJECTS_FOLDER: &str = "objects";

pub(in crate::jobs) struct Directory {
    root: PathBuf,
    scratch: PathBuf,
    _alive: File,
}

/// The other processes that have a scratch folder in the directory.
#[derive(Default)]
pub(in crate::jobs) struct OtherProcesses {
    pub living: usize,
    pub dead: Vec<String>,
}

impl Directory {
    /// Creates the directory or checks its version. Until the returned file is dropped, no other process can start on it.
    pub fn prepare(root: &Path) -> io::Result<File> {
        let mut folder = fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o750);
        folder.recursive(true).create(root)?;
        let mut file = lock(root)?;
        let mut text = String::new();
        file.read_to_string(&mut text)?;
        match text.trim() {
            "" => {
                writeln!(file, "{VERSION}")?;
                file.sync_all()?;
            }
            text if text.parse().is_ok_and(|version: u32| version <= VERSION) => {}
            text => {
                return Err(io::Error::other(format!(
                    "it was written by a newer version of glen (its {VERSION_FILE} says {text}, and this one reads up \
                     to {VERSION}). Nothing was changed. Upgrade glen, or restore a backup."
                )));
            }
        }
        Ok(file)
    }

    /// Gives this process its scratch folder. The caller holds the lock from [`Self::prepare`].
    pub fn enter(root: &Path, process: &str) -> io::Result<Self> {
        let scratch = root.join(SCRATCH_FOLDER).join(process);
        fs::create_dir_all(&scratch)?;
        let alive = File::create(scratch.join(ALIVE_FILE))?;
        alive.lock()?;
        Ok(Self { root: root.to_owned(), scratch, _alive: alive })
    }

    pub fn scratch(&self) -> &Path {
        &self.scratch
    }

    pub fn other_processes(&self) -> io::Result<OtherProcesses> {
        let _starting = lock(&self.root)?;
        let mut others = OtherProcesses::default();
        for entry in fs::read_dir(self.root.join(SCRATCH_FOLDER))? {
            let entry = entry?;
            let name = entry.file_name().to_string_lossy().into_owned();
            if entry.path() == self.scratch || name.parse::<uuid::Uuid>().is_err() {
                continue;
            }
            match File::options().write(true).open(entry.path().join(ALIVE_FILE)).map(|file| file.try_lock()) {
                Ok(Ok(())) => others.dead.push(name),
                Err(error) if error.kind() == io::ErrorKind::NotFound => others.dead.push(name),
                Ok(Err(TryLockError::WouldBlock | TryLockError::Error(_))) | Err(_) => others.living += 1,
            }
        }
        Ok(others)
    }

    pub fn remove_scratch(&self, process: &str) -> io::Result<()> {
        match fs::remove_dir_all(self.root.join(SCRATCH_FOLDER).join(process)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            removed => removed,
        }
    }
}

fn lock(root: &Path) -> io::Result<File> {
    let file = File::options().read(true).write(true).create(true).truncate(false).open(root.join(VERSION_FILE))?;
    file.lock()?;
    Ok(file)
}
