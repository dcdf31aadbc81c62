//! Keeps a slow client from holding memory that another download waits for.
//!
//! A result is written as fast as its client takes it, and holds its matrices until then. While another download
//! waits for memory, the writer runs ahead into a scratch file, so that it ends at its own speed.

use std::{
    io::{self, SeekFrom},
    path::{Path, PathBuf},
};

use axum::{
    body::{Body, BodyDataStream, Bytes, HttpBody},
    extract::{Request, State},
    middleware::Next,
    response::Response,
};
use futures_util::{StreamExt, stream};
use tokio::{
    fs::File,
    io::{AsyncReadExt, AsyncSeekExt, AsyncWriteExt},
    sync::mpsc,
};

use crate::http::Context;

const CHUNK_BYTES: u64 = 128 << 10;
/// Spooling stops short of this much free disk, which uploads and the database need.
const DISK_RESERVE: u64 = 1 << 30;

/// Marks an answer whose body holds a share of the downloads' memory until it has been taken.
#[derive(Clone)]
pub(in crate::http) struct HoldsMemory;

pub(in crate::http) async fn downloads(State(context): State<Context>, request: Request, next: Next) -> Response {
    let response = next.run(request).await;
    if response.extensions().get::<HoldsMemory>().is_none() || response.body().size_hint().exact().is_some() {
        return response;
    }
    response.map(|body| {
        let (sender, receiver) = mpsc::channel(1);
        let relaying = tokio::spawn(relay(context, body.into_data_stream(), sender));
        let chunks = stream::unfold(receiver, async |mut receiver| Some((Ok(receiver.recv().await?), receiver)));
        // A failure breaks the connection off, so that no client can take a part for the whole.
        let failure = stream::once(relaying).filter_map(async |relayed| match relayed {
            Ok(relayed) => relayed.err().map(Err),
            Err(panic) => Some(Err(io::Error::other(panic))),
        });
        Body::from_stream(chunks.chain(failure).fuse())
    })
}

async fn relay(context: Context, source: BodyDataStream, client: mpsc::Sender<Bytes>) -> io::Result<()> {
    let mut source = source.fuse();
    let mut spool = Spool::new(context.service.scratch());
    loop {
        let run_ahead = async {
            context.downloads.contended().await;
            source.next().await
        };
        tokio::select! {
            biased;
            permit = client.reserve() => {
                let Ok(permit) = permit else { return Ok(()) };
                match spool.pop().await? {
                    Some(chunk) => permit.send(chunk),
                    // The writer learns that the client has gone when `source` is dropped.
                    None => tokio::select! {
                        chunk = source.next() => match chunk {
                            Some(chunk) => permit.send(chunk.map_err(io::Error::other)?),
                            None => return Ok(()),
                        },
                        () = client.closed() => return Ok(()),
                    },
                }
            }
            Some(chunk) = run_ahead, if !spool.is_full() => spool.push(chunk.map_err(io::Error::other)?).await,
        }
    }
}

/// A queue of bytes, in a file that has no name.
struct Spool {
    folder: PathBuf,
    file: Option<File>,
    written: u64,
    read: u64,
    /// The chunk that the disk had no room for. It comes after all that is in the file.
    overflow: Option<Bytes>,
}

impl Spool {
    fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), file: None, written: 0, read: 0, overflow: None }
    }

    fn is_full(&self) -> bool {
        self.overflow.is_some()
    }

    async fn push(&mut self, chunk: Bytes) {
        match self.append(&chunk).await {
            Ok(()) => self.written += chunk.len() as u64,
            Err(_) => self.overflow = Some(chunk),
        }
    }

    async fn append(&mut self, chunk: &[u8]) -> io::Result<()> {
        if free_disk(&self.folder)? < DISK_RESERVE {
            return Err(io::ErrorKind::StorageFull.into());
        }
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(File::from_std(tempfile::tempfile_in(&self.folder)?)),
        };
        file.seek(SeekFrom::Start(self.written)).await?;
        file.write_all(chunk).await?;
        file.flush().await
    }

    async fn pop(&mut self) -> io::Result<Option<Bytes>> {
        let Some(file) = self.file.as_mut().filter(|_| self.read < self.written) else {
            return Ok(self.overflow.take());
        };
        let mut chunk = vec![0; CHUNK_BYTES.min(self.written - self.read) as usize];
        file.seek(SeekFrom::Start(self.read)).await?;
        file.read_exact(&mut chunk).await?;
        self.read += chunk.len() as u64;
        Ok(Some(chunk.into()))
    }
}

#[cfg(unix)]
fn free_disk(folder: &Path) -> io::Result<u64> {
    let disk = rustix::fs::statvfs(folder)?;
    Ok(disk.f_bavail.saturating_mul(disk.f_frsize))
}

/// Elsewhere a write that fails is the only limit.
#[cfg(not(unix))]
fn free_disk(_: &Path) -> io::Result<u64> {
    Ok(u64::MAX)
}
