//! Puts a fit's files into a folder, without touching any file that glen did not write.
//!
//! `summary.json` lists the SHA-256 of each file of its fit. A later fit replaces or removes only the files that
//! still have theirs, so one that was edited counts as the user's.

use std::{
    collections::BTreeSet,
    fs,
    io::{self, Read},
    path::{Path, PathBuf},
};

use serde::Deserialize;
use serde_json::{Map, Value};
use sha2::{Digest, Sha256};
use tempfile::TempDir;

use crate::{request::Upload, solver::Method};

pub(super) const SUMMARY: &str = "summary.json";
/// The member of the summary that holds the checksums.
const FILES: &str = "files";

/// New files, which wait in a folder of their own until all are written.
pub(super) struct NewFiles {
    folder: PathBuf,
    waiting: TempDir,
    names: Vec<String>,
}

/// Makes the folder, and refuses if the summary or a file of one of these names is in the way. Neither fault should cost a fit.
pub(super) fn prepare(folder: &Path, names: &[String]) -> Result<(), String> {
    fs::create_dir_all(folder).map_err(|error| format!("Cannot create {}: {error}", folder.display()))?;
    NewFiles::new(folder).map_err(|error| format!("Cannot write in {}: {error}", folder.display()))?;
    check_free(folder, names.iter().map(String::as_str).chain([SUMMARY]), &own_files(folder))
}

impl NewFiles {
    pub fn new(folder: &Path) -> io::Result<Self> {
        let waiting = tempfile::Builder::new().prefix("glen-results-").tempdir_in(folder)?;
        Ok(Self { folder: folder.to_owned(), waiting, names: Vec::new() })
    }

    pub fn create(&mut self, name: &str) -> io::Result<fs::File> {
        self.names.push(name.to_owned());
        fs::File::create(self.waiting.path().join(name))
    }

    /// Moves the files into place, and removes those of an earlier fit, which would pass for part of this one.
    /// Returns their names.
    pub fn finish(self) -> Result<Vec<String>, String> {
        let failed = |error: io::Error| format!("Cannot write in {}: {error}", self.folder.display());
        let names = self.names.clone();
        self.list_checksums().map_err(failed)?;
        let earlier = own_files(&self.folder);
        if let Err(refusal) = check_free(&self.folder, names.iter().map(String::as_str), &earlier) {
            return Err(format!("{refusal} This fit's results are in {}.", self.waiting.keep().display()));
        }
        // The old summary goes last and the new one comes first, so that a stop at any point leaves each file listed.
        for name in earlier.iter().filter(|name| *name != SUMMARY) {
            fs::remove_file(self.folder.join(name)).map_err(failed)?;
        }
        for name in [SUMMARY].into_iter().chain(names.iter().map(String::as_str).filter(|name| *name != SUMMARY)) {
            fs::rename(self.waiting.path().join(name), self.folder.join(name)).map_err(failed)?;
        }
        Ok(names)
    }

    /// The summary's own checksum is that of its other members.
    fn list_checksums(&self) -> io::Result<()> {
        let path = self.waiting.path().join(SUMMARY);
        let mut summary: Map<String, Value> = serde_json::from_slice(&fs::read(&path)?)?;
        let mut checksums = Map::new();
        for name in &self.names {
            checksums.insert(name.clone(), checksum(&self.waiting.path().join(name))?.into());
        }
        checksums.insert(SUMMARY.to_owned(), members_checksum(&summary).into());
        summary.insert(FILES.to_owned(), checksums.into());
        fs::write(path, serde_json::to_string_pretty(&summary)? + "\n")
    }
}

fn check_free<'a>(
    folder: &Path,
    names: impl IntoIterator<Item = &'a str>,
    own: &BTreeSet<String>,
) -> Result<(), String> {
    let is_taken = |name: &&str| !own.contains(*name) && folder.join(name).symlink_metadata().is_ok();
    let taken: Vec<&str> = names.into_iter().filter(is_taken).collect();
    if taken.is_empty() {
        return Ok(());
    }
    Err(format!(
        "{} holds {}, which glen fit did not write or which changed since, and it will not overwrite your files. \
         Move them, or choose another --out.",
        folder.display(),
        taken.join(", ")
    ))
}

/// The files that an earlier fit wrote, and that are still as it left them.
fn own_files(folder: &Path) -> BTreeSet<String> {
    // A link is the user's, whatever it points to. Only names in the folder's own listing are trusted.
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let files = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file()));
    let mut files: BTreeSet<String> = files.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    let summary = files.contains(SUMMARY).then(|| fs::read(folder.join(SUMMARY)).ok()).flatten();
    let mut summary: Map<String, Value> =
        summary.and_then(|json| serde_json::from_slice(&json).ok()).unwrap_or_default();
    match summary.shift_remove(FILES) {
        Some(listed) => files.retain(|name| {
            listed[name].as_str().is_some_and(|sha256| match name.as_str() {
                SUMMARY => sha256 == members_checksum(&summary),
                _ => checksum(&folder.join(name)).is_ok_and(|found| found == sha256),
            })
        }),
        None => {
            let method = method_of_first_release(summary);
            files.retain(|name| method.is_some_and(|method| is_from_first_release(folder, name, method)));
        }
    }
    files
}

/// The method that a summary names, if release 0.1.0 wrote it.
fn method_of_first_release(summary: Map<String, Value>) -> Option<Method> {
    #[derive(Deserialize)]
    struct Summary {
        version: String,
        input: Input,
        params: Params,
    }
    #[derive(Deserialize)]
    struct Input {
        sha256: Option<String>,
    }
    #[derive(Deserialize)]
    struct Params {
        method: Method,
    }
    let Summary { version, input, params } = serde_json::from_value(summary.into()).ok()?;
    (version == "0.1.0" && input.sha256.is_some()).then_some(params.method)
}

/// Release 0.1.0 listed no checksums. Its files are told by the method that its summary names, and how each starts.
fn is_from_first_release(folder: &Path, name: &str, method: Method) -> bool {
    let has_signals = matches!(method, Method::GlenEp | Method::Glen | Method::GlenVi | Method::GlenTv);
    let start = match name {
        SUMMARY => return true,
        "laplacian.csv" | "adjacency.csv" => "node,",
        "nodes.csv" => "node,degree,offset,community",
        "edges.csv" => "source,target,weight,",
        "history.csv" => "iteration,change,objective",
        "denoised.csv" | "latent.csv" if has_signals => "node,",
        "uncertainty.csv" if method == Method::GlenEp => "node,",
        "graph.svg" | "graph.graphml" => "<",
        _ => return false,
    };
    let mut head = Vec::new();
    let read = fs::File::open(folder.join(name)).and_then(|file| file.take(64).read_to_end(&mut head));
    read.is_ok() && head.strip_prefix(b"trial,").unwrap_or(&head).starts_with(start.as_bytes())
}

fn checksum(path: &Path) -> io::Result<String> {
    Upload::of_file(path).map(|file| file.sha256)
}

fn members_checksum(members: &Map<String, Value>) -> String {
    hex::encode(Sha256::digest(Value::from(members.clone()).to_string()))
}
