//! The object store: a folder, or S3. Objects are written once, under names of the form `ID.PART`.

use std::{
    io::{self, Read, Write},
    path::{Path, PathBuf},
    sync::{Arc, OnceLock},
};

use futures_util::TryStreamExt;
use object_store::{
    GetResult, GetResultPayload, ObjectStore, ObjectStoreExt, buffered::BufWriter, local::LocalFileSystem,
};
use serde::de::DeserializeOwned;
use tokio::{runtime::Handle, sync::Semaphore};
use tokio_util::io::{StreamReader, SyncIoBridge};

use super::{
    codec,
    error::{absent, store_error},
    s3,
};
use crate::{
    jobs::blocking,
    request::{Error, Result},
};

/// The object that says which database this store belongs to.
pub(in crate::jobs) const MARKER: &str = "glen-store";
/// Names the objects that a check of readiness writes and removes.
pub(in crate::jobs) const PROBE_PART: &str = "probe";
/// Larger objects go up in parts of this size. S3 needs at least 5 MiB.
const PART_BYTES: usize = 8 << 20;

pub(in crate::jobs) struct Store {
    objects: Arc<dyn ObjectStore>,
    folder: Option<PathBuf>,
    /// What the marker must say, once the store has been paired with its database.
    database_id: OnceLock<String>,
    /// A transfer holds one blocking thread while it waits for another, so transfers must never take them all.
    transfers: Semaphore,
}

impl Store {
    /// Opens `s3://bucket/prefix`, `file:///folder` or a plain path, or with no URL the folder `default`.
    pub fn open(url: Option<&str>, default: &Path) -> Result<Self, String> {
        let folder = match url.map(|text| (text, text.contains("://").then(|| url::Url::parse(text)))) {
            None => default.to_owned(),
            Some((path, None)) => PathBuf::from(path),
            Some((_, Some(Ok(url)))) if url.scheme() == "s3" => return Ok(Self::new(s3::open(&url)?, None)),
            Some((_, Some(Ok(url)))) if url.scheme() == "file" => {
                url.to_file_path().map_err(|()| "--storage-url needs an absolute path, as in file:///srv/glen.")?
            }
            Some(_) => return Err("--storage-url must be a folder, file:///folder or s3://bucket/prefix.".into()),
        };
        let unusable = |error: &dyn std::fmt::Display| format!("Cannot use {} for storage: {error}", folder.display());
        std::fs::create_dir_all(&folder).map_err(|error| unusable(&error))?;
        let objects = LocalFileSystem::new_with_prefix(&folder).map_err(|error| unusable(&error))?.with_fsync(true);
        Ok(Self::new(objects, Some(folder)))
    }

    fn new(objects: impl ObjectStore, folder: Option<PathBuf>) -> Self {
        Self { objects: Arc::new(objects), folder, database_id: OnceLock::new(), transfers: Semaphore::new(32) }
    }

    /// The id of the database that this store belongs to.
    pub async fn marker(&self) -> Result<Option<String>> {
        let Some(object) = self.get(MARKER).await? else { return Ok(None) };
        Ok(Some(String::from_utf8_lossy(&object.bytes().await?).trim().to_owned()))
    }

    pub async fn write_marker(&self, database_id: &str) -> Result<()> {
        Ok(self.objects.put(&MARKER.into(), format!("{database_id}\n").into()).await.map(drop)?)
    }

    /// From now on, a place whose marker says anything else is not this store.
    pub fn expect_marker(&self, database_id: String) {
        self.database_id.get_or_init(|| database_id);
    }

    /// A disk that is unmounted leaves a folder that takes writes and has no objects. Only the marker tells.
    pub async fn check_present(&self) -> Result<()> {
        match self.marker().await {
            Ok(Some(marker)) if Some(&marker) == self.database_id.get() => Ok(()),
            Ok(_) => Err(absent().because(format!("the store has no {MARKER}, or another database's"))),
            Err(error) if self.folder.is_some() => Err(absent().because(error)),
            Err(error) => Err(error),
        }
    }

    /// Streams what `fill` writes, on a blocking thread. The object appears whole and on disk, or not at all.
    pub async fn write<T: Send + 'static>(
        &self,
        name: &str,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<T> + Send + 'static,
    ) -> Result<T> {
        if self.folder.is_some() {
            // object_store would make the folder anew.
            self.check_present().await?;
        }
        let written = self.put(name, fill).await;
        self.check_present().await?;
        let written = written?;
        if self.folder.is_some() && self.size(name).await?.is_none() {
            return Err(absent().because("the store was away while an object was written"));
        }
        Ok(written)
    }

    async fn put<T: Send + 'static>(
        &self,
        name: &str,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<T> + Send + 'static,
    ) -> Result<T> {
        let _transfer = self.transfers.acquire().await.map_err(Error::internal)?;
        let writer = BufWriter::with_capacity(self.objects.clone(), name.into(), PART_BYTES).with_max_concurrency(2);
        blocking(move || {
            let mut out = SyncIoBridge::new(writer);
            match fill(&mut out) {
                Ok(value) => out.shutdown().map(|()| value).map_err(store_error),
                Err(error) => {
                    let _ = Handle::current().block_on(out.into_inner().abort());
                    Err(store_error(error))
                }
            }
        })
        .await
    }

    /// Hands the object's bytes and size to `parse`, on a blocking thread. `None` if there is no such object.
    pub async fn read<T: Send + 'static>(
        &self,
        name: &str,
        parse: impl FnOnce(&mut dyn Read, u64) -> io::Result<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let _transfer = self.transfers.acquire().await.map_err(Error::internal)?;
        let object = match self.get(name).await {
            Ok(Some(object)) => object,
            _ if let Err(absent) = self.check_present().await => return Err(absent),
            Err(error) => return Err(error),
            // The store may have been away for the first look, and back for the marker.
            Ok(None) => match self.get(name).await? {
                Some(object) => object,
                None => return self.check_present().await.map(|()| None),
            },
        };
        let name = name.to_owned();
        blocking(move || {
            let parsed = match object.payload {
                GetResultPayload::File(mut file, _) => parse(&mut file, object.meta.size),
                GetResultPayload::Stream(stream) => {
                    parse(&mut SyncIoBridge::new(StreamReader::new(stream.map_err(io::Error::other))), object.meta.size)
                }
            };
            parsed.map(Some).map_err(|error| match error.kind() {
                io::ErrorKind::InvalidData => Error::corrupt(format!("{name}: {error}")),
                _ => store_error(error),
            })
        })
        .await
    }

    /// The header and the dense matrices of an object that must be there.
    pub(super) async fn decode<M: DeserializeOwned + Send + 'static>(
        &self,
        id: &str,
        part: &str,
    ) -> Result<codec::Object<M>> {
        let name = format!("{id}.{part}");
        let object = self.read(&name, |input, size| codec::read(input, size)).await?;
        object.ok_or_else(|| Error::corrupt(format!("{name} is missing")))
    }

    async fn get(&self, name: &str) -> Result<Option<GetResult>> {
        found(self.objects.get(&name.into()).await)
    }

    pub async fn size(&self, name: &str) -> Result<Option<u64>> {
        Ok(found(self.objects.head(&name.into()).await)?.map(|object| object.size))
    }

    /// Removes an object, if it is there.
    pub async fn delete(&self, name: &str) -> Result<()> {
        let deleted = match &self.folder {
            Some(folder) => tokio::fs::remove_file(folder.join(name)).await,
            None => self.objects.delete(&name.into()).await.map_err(io::Error::from),
        };
        match deleted {
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(store_error(error)),
            _ => Ok(()),
        }
    }

    /// Every name. A folder is read directly, since object_store hides the half-written files that a crash leaves.
    pub async fn names(&self) -> Result<Vec<String>> {
        match self.folder.clone() {
            Some(folder) => {
                let name = |entry: io::Result<std::fs::DirEntry>| Ok(entry?.file_name().to_string_lossy().into_owned());
                blocking(move || std::fs::read_dir(folder)?.map(name).collect()).await
            }
            None => Ok(self.objects.list(None).map_ok(|object| object.location.to_string()).try_collect().await?),
        }
    }
}

fn found<T>(answer: object_store::Result<T>) -> Result<Option<T>> {
    match answer {
        Err(object_store::Error::NotFound { .. }) => Ok(None),
        answer => Ok(Some(answer?)),
    }
}
