//! Runs a blocking writer off the async threads, and sends what it writes as it goes.

use std::io::{self, Write};
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_SECURITY_POLICY, CONTENT_TYPE, VARY};
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, stream};
use tokio::runtime::Handle;
use tokio::sync::mpsc;

use crate::http::error::ApiError;
use crate::results::{Error, Format};

const CHUNK_BYTES: usize = 128 * 1024;
/// A client that takes nothing for this long is dropped, which frees the thread and the result's memory.
const PATIENCE: Duration = Duration::from_secs(60);

enum Chunk {
    More(Bytes),
    Last(Bytes),
    Failed(ApiError),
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
/// An error before the first chunk becomes a problem. After it the status has been sent, so the connection is
/// broken off, and no client can take a part for the whole.
pub async fn answer(
    stem: &'static str,
    format: Format,
    write: impl FnOnce(&mut dyn Write) -> Result<(), Error> + Send + 'static,
) -> Result<Response, ApiError> {
    let (sender, mut receiver) = mpsc::channel(2);
    let mut pipe = Pipe { buffer: Vec::new(), sender: Some(sender), runtime: Handle::current() };
    tokio::task::spawn_blocking(move || {
        let end = match write(&mut pipe) {
            Ok(()) => Chunk::Last(std::mem::take(&mut pipe.buffer).into()),
            // The departure of a client is no fault of the server's, to be logged.
            Err(_) if pipe.sender.is_none() => return,
            Err(Error::Invalid(invalid)) => Chunk::Failed(invalid.into()),
            Err(Error::Absent(detail)) => Chunk::Failed(ApiError::not_found("no_such_result", detail)),
            Err(Error::Io(error)) => Chunk::Failed(error.into()),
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
                    _ => (Err(io::Error::other("the result was cut short")), None),
                })
            });
            Body::from_stream(stream::iter([Ok(first)]).chain(rest).fuse())
        }
        Some(Chunk::Failed(error)) => return Err(error),
        None => return Err(ApiError::internal(format!("the writer of `{stem}` panicked"))),
    };
    let disposition = format!("inline; filename=\"{stem}.{}\"", format.extension());
    let headers = [
        (CONTENT_TYPE, format.content_type()),
        (CONTENT_DISPOSITION, &disposition),
        (VARY, "accept"),
        // A browser treats SVG and XML as pages.
        (CONTENT_SECURITY_POLICY, "default-src 'none'"),
    ];
    Ok((headers, body).into_response())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_failure_after_the_first_chunk_breaks_the_body() {
        let response = answer("test", Format::Json, |out| {
            (0..3).try_for_each(|_| out.write_all(&[b' '; CHUNK_BYTES]))?;
            Err(Error::Absent("It failed late.".to_owned()))
        });
        let Ok(response) = response.await else { panic!("the first chunk was written") };
        assert!(axum::body::to_bytes(response.into_body(), usize::MAX).await.is_err());
    }

    #[tokio::test]
    async fn the_writer_stops_when_the_client_goes() {
        let (stopped, has_stopped) = tokio::sync::oneshot::channel();
        let response = answer("test", Format::Json, |out| {
            let written = (0..1000).take_while(|_| out.write_all(&[b' '; CHUNK_BYTES]).is_ok()).count();
            stopped.send(written).unwrap();
            Ok(())
        });
        drop(response.await);
        assert!(has_stopped.await.unwrap() < 10);
    }
}
