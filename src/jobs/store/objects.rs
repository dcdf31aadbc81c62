//! The object store: a folder, or S3. Objects are written once, under names of the form `ID.PART`.

use std::{
    io::{self, Read, Write},
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use futures_util::TryStreamExt;
use nalgebra::DMatrix;
use object_store::{
    GetResultPayload, ObjectStore, ObjectStoreExt, RetryConfig, aws::AmazonS3Builder, buffered::BufWriter,
    local::LocalFileSystem, prefix::PrefixStore,
};
use serde::de::DeserializeOwned;
use tokio::{runtime::Handle, sync::Semaphore};
use tokio_util::io::{StreamReader, SyncIoBridge};

use super::codec;
use crate::{
    jobs::blocking,
    request::{Error, Result},
};

/// The object that says which database this store belongs to.
pub(in crate::jobs) const MARKER: &str = "glen-store";
/// Larger objects go up in parts of this size. S3 needs at least 5 MiB.
const PART_BYTES: usize = 8 << 20;

pub(in crate::jobs) struct Store {
    objects: Arc<dyn ObjectStore>,
    folder: Option<PathBuf>,
    /// A transfer holds one blocking thread while it waits for another, so transfers must never take them all.
    transfers: Semaphore,
}

impl Store {
    /// Opens `s3://bucket/prefix`, `file:///folder` or a plain path, or with no URL the folder `default`.
    pub fn open(url: Option<&str>, default: &Path) -> Result<Self, String> {
        let folder = match url.map(|text| (text, text.contains("://").then(|| url::Url::parse(text)))) {
            None => default.to_owned(),
            Some((path, None)) => PathBuf::from(path),
            Some((_, Some(Ok(url)))) if url.scheme() == "s3" => return Self::s3(&url),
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

    fn s3(url: &url::Url) -> Result<Self, String> {
        // An error here means only that a provider is installed already.
        #[allow(deprecated, reason = "ring has no post-quantum key exchange, but builds with a C compiler alone")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let retry = RetryConfig { max_retries: 3, retry_timeout: Duration::from_secs(15), ..Default::default() };
        let bucket = AmazonS3Builder::from_env().with_url(url.as_str()).with_retry(retry).build();
        let bucket = bucket.map_err(|error| format!("Cannot use S3: {error}"))?;
        let prefix = object_store::path::Path::from_url_path(url.path()).map_err(|error| error.to_string())?;
        Ok(Self::new(PrefixStore::new(bucket, prefix), None))
    }

    fn new(objects: impl ObjectStore, folder: Option<PathBuf>) -> Self {
        Self { objects: Arc::new(objects), folder, transfers: Semaphore::new(32) }
    }

    /// Streams what `fill` writes, on a blocking thread. The object appears whole and on disk, or not at all.
    pub async fn write<T: Send + 'static>(
        &self,
        name: &str,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<T> + Send + 'static,
    ) -> Result<T> {
        let _transfer = self.transfers.acquire().await.map_err(Error::internal)?;
        let writer = BufWriter::with_capacity(self.objects.clone(), name.into(), PART_BYTES).with_max_concurrency(2);
        blocking(move || {
            let mut out = SyncIoBridge::new(writer);
            match fill(&mut out) {
                Ok(value) => Ok(out.shutdown().map(|()| value)?),
                Err(error) => {
                    let _ = Handle::current().block_on(out.into_inner().abort());
                    Err(error.into())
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
        let object = match self.objects.get(&name.into()).await {
            Err(object_store::Error::NotFound { .. }) => return Ok(None),
            object => object?,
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
                _ => error.into(),
            })
        })
        .await
    }

    /// The header and the matrices of an object that must be there.
    pub(super) async fn decode<M: DeserializeOwned + Send + 'static>(
        &self,
        id: &str,
        part: &str,
    ) -> Result<(M, Vec<DMatrix<f64>>)> {
        let name = format!("{id}.{part}");
        let object = self.read(&name, |input, size| codec::read(input, size)).await?;
        object.ok_or_else(|| Error::corrupt(format!("{name} is missing")))
    }

    /// Removes an object, if it is there.
    pub async fn delete(&self, name: &str) -> Result<()> {
        let deleted = match &self.folder {
            Some(folder) => tokio::fs::remove_file(folder.join(name)).await,
            None => self.objects.delete(&name.into()).await.map_err(io::Error::from),
        };
        match deleted {
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error.into()),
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

impl From<object_store::Error> for Error {
    fn from(error: object_store::Error) -> Self {
        io::Error::other(error).into()
    }
}
