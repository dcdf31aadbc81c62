//! Runs a blocking writer off the async threads, and sends what it writes as it goes.

use std::io::{self, Write};
use std::time::Duration;

use axum::Extension;
use axum::body::{Body, Bytes};
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_SECURITY_POLICY, CONTENT_TYPE, VARY};
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, stream};
use tokio::runtime::Handle;
use tokio::sync::mpsc;

use crate::formats::write::figure::IsAbandoned;
use crate::http::middleware::spool::HoldsMemory;
use crate::results::{Error, Format};

const CHUNK_BYTES: usize = 128 * 1024;
/// A client that takes nothing for this long is dropped, which frees the thread and the result's memory.
const PATIENCE: Duration = Duration::from_secs(60);

enum Chunk {
    More(Bytes),
    Last(Bytes),
    Failed(Error),
}

struct Pipe {
    buffer: Vec<u8>,
    /// `None` once the client has gone.
    sender: Option<mpsc::Sender<Chunk>>,
    runtime: Handle,
}

impl Pipe {
    fn send(&mut self, chunk: Chunk) -> io::Result<()> {
        let sender = self.sender.take().ok_or(io::ErrorKind::BrokenPipe)?;
        self.runtime.block_on(sender.send_timeout(chunk, PATIENCE)).map_err(|_| io::ErrorKind::BrokenPipe)?;
        self.sender = Some(sender);
        Ok(())
    }
}

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.buffer.len() + bytes.len() > CHUNK_BYTES && !self.buffer.is_empty() {
            let full = std::mem::replace(&mut self.buffer, Vec::with_capacity(CHUNK_BYTES));
            self.send(Chunk::More(full.into()))?;
        }
        self.buffer.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Answers with a file named after `stem`.
///
/// An error before the first chunk is returned. After it the status has been sent, so the connection is
/// broken off, and no client can take a part for the whole.
pub async fn answer(
    stem: &'static str,
    format: Format,
    write: impl FnOnce(&mut dyn Write, IsAbandoned) -> Result<(), Error> + Send + 'static,
) -> Result<Response, Error> {
    let (sender, mut receiver) = mpsc::channel(2);
    let client = sender.clone();
    let mut pipe = Pipe { buffer: Vec::new(), sender: Some(sender), runtime: Handle::current() };
    tokio::task::spawn_blocking(move || {
        let end = match write(&mut pipe, &|| client.is_closed()) {
            Ok(()) => Chunk::Last(std::mem::take(&mut pipe.buffer).into()),
            Err(_) if client.is_closed() => {
                return tracing::debug!(result = stem, "gave up a result, as its client has gone");
            }
            Err(error) => Chunk::Failed(error),
        };
        // If the client has gone there is nobody to tell.
        let _ = pipe.send(end);
    });
    let body = match receiver.recv().await {
        Some(Chunk::Last(whole)) => Body::from(whole),
        Some(Chunk::More(first)) => {
            let rest = stream::unfold(Some(receiver), async |receiver| {
                let mut receiver = receiver?;
                Some(match receiver.recv().await {
                    Some(Chunk::More(bytes)) => (Ok(bytes), Some(receiver)),
                    Some(Chunk::Last(bytes)) => (Ok(bytes), None),
                    ended => {
                        if let Some(Chunk::Failed(error)) = ended {
                            tracing::error!(%error, "a result was cut short");
                        }
                        (Err(io::Error::other("the result was cut short")), None)
                    }
                })
            });
            Body::from_stream(stream::iter([Ok(first)]).chain(rest).fuse())
        }
        Some(Chunk::Failed(error)) => return Err(error),
        None => return Err(io::Error::other(format!("the writer of `{stem}` panicked")).into()),
    };
    let disposition = format!("inline; filename=\"{stem}.{}\"", format.extension());
    let headers = [
        (CONTENT_TYPE, format.content_type()),
        (CONTENT_DISPOSITION, &disposition),
        (VARY, "accept"),
        // A browser treats SVG and XML as pages.
        (CONTENT_SECURITY_POLICY, "default-src 'none'"),
    ];
    Ok((headers, Extension(HoldsMemory), body).into_response())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_failure_after_the_first_chunk_breaks_the_body() {
        let response = answer("test", Format::Json, |out, _| {
            (0..3).try_for_each(|_| out.write_all(&[b' '; CHUNK_BYTES]))?;
            Err(Error::Absent("It failed late.".to_owned()))
        });
        let Ok(response) = response.await else { panic!("the first chunk was written") };
        assert!(axum::body::to_bytes(response.into_body(), usize::MAX).await.is_err());
    }

    #[tokio::test]
    async fn a_writer_that_has_written_nothing_learns_that_the_client_has_gone() {
        let (began, has_begun) = tokio::sync::oneshot::channel();
        let (left, has_left) = std::sync::mpsc::channel();
        let (seen, has_seen) = tokio::sync::oneshot::channel();
        let response = answer("test", Format::Png, move |_, is_abandoned| {
            let before = is_abandoned();
            began.send(()).unwrap();
            has_left.recv().unwrap();
            seen.send([before, is_abandoned()]).unwrap();
            Ok(())
        });
        tokio::select! {
            _ = response => panic!("nothing was written"),
            _ = has_begun => {}
        }
        left.send(()).unwrap();
        assert_eq!(has_seen.await.unwrap(), [false, true]);
    }

    #[tokio::test]
    async fn the_writer_stops_when_the_client_goes() {
        let (stopped, has_stopped) = tokio::sync::oneshot::channel();
        let response = answer("test", Format::Json, |out, _| {
            let written = (0..1000).take_while(|_| out.write_all(&[b' '; CHUNK_BYTES]).is_ok()).count();
            stopped.send(written).unwrap();
            Ok(())
        });
        drop(response.await);
        assert!(has_stopped.await.unwrap() < 10);
    }
}
