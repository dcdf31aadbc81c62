//! Runs a blocking writer off the async threads, and sends what it writes as it goes.

use std::io::{self, Write};
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_SECURITY_POLICY, CONTENT_TYPE, VARY};
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, stream};
use tokio::runtime::Handle;
use tokio::sync::mpsc;

use super::negotiate::Media;
use crate::http::error::ApiError;
use crate::solver::Invalid;

const PIECE_BYTES: usize = 128 * 1024;
/// A client that takes nothing for this long is dropped, which frees the thread and the result's memory.
const PATIENCE: Duration = Duration::from_secs(60);

/// Why a writer stopped. An [`ApiError`] made from an I/O error is logged as the server's fault, which the
/// departure of a client is not.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub enum Fault {
    Invalid(#[from] Invalid),
    Refused(#[from] ApiError),
    Io(#[from] io::Error),
}

enum Piece {
    More(Bytes),
    Last(Bytes),
    Failed(ApiError),
}

struct Pipe {
    buffer: Vec<u8>,
    /// `None` once the client has gone.
    sender: Option<mpsc::Sender<Piece>>,
    runtime: Handle,
}

impl Pipe {
    fn send(&mut self, piece: Piece) -> io::Result<()> {
        let sender = self.sender.take().ok_or(io::ErrorKind::BrokenPipe)?;
        self.runtime.block_on(sender.send_timeout(piece, PATIENCE)).map_err(|_| io::ErrorKind::BrokenPipe)?;
        self.sender = Some(sender);
        Ok(())
    }
}

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.buffer.len() + bytes.len() > PIECE_BYTES && !self.buffer.is_empty() {
            let full = std::mem::replace(&mut self.buffer, Vec::with_capacity(PIECE_BYTES));
            self.send(Piece::More(full.into()))?;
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
/// An error before the first piece becomes a problem. After it the status has been sent, so the connection is
/// broken off, and no client can take a part for the whole.
pub async fn answer(
    stem: &'static str,
    media: Media,
    write: impl FnOnce(&mut dyn Write) -> Result<(), Fault> + Send + 'static,
) -> Result<Response, ApiError> {
    let (sender, mut receiver) = mpsc::channel(2);
    let mut pipe = Pipe { buffer: Vec::new(), sender: Some(sender), runtime: Handle::current() };
    tokio::task::spawn_blocking(move || {
        let end = match write(&mut pipe) {
            Ok(()) => Piece::Last(std::mem::take(&mut pipe.buffer).into()),
            Err(_) if pipe.sender.is_none() => return,
            Err(Fault::Invalid(invalid)) => Piece::Failed(invalid.into()),
            Err(Fault::Refused(error)) => Piece::Failed(error),
            Err(Fault::Io(error)) => Piece::Failed(error.into()),
        };
        // If the client has gone there is nobody to tell.
        let _ = pipe.send(end);
    });
    let body = match receiver.recv().await {
        Some(Piece::Last(whole)) => Body::from(whole),
        Some(Piece::More(first)) => {
            let rest = stream::unfold(Some(receiver), async |receiver| {
                let mut receiver = receiver?;
                Some(match receiver.recv().await {
                    Some(Piece::More(bytes)) => (Ok(bytes), Some(receiver)),
                    Some(Piece::Last(bytes)) => (Ok(bytes), None),
                    _ => (Err(io::Error::other("the result was cut short")), None),
                })
            });
            Body::from_stream(stream::iter([Ok(first)]).chain(rest).fuse())
        }
        Some(Piece::Failed(error)) => return Err(error),
        None => return Err(ApiError::internal(format!("the writer of `{stem}` panicked"))),
    };
    let disposition = format!("inline; filename=\"{stem}.{}\"", media.extension);
    let headers = [
        (CONTENT_TYPE, media.content_type),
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
    async fn a_failure_after_the_first_piece_breaks_the_body() {
        let response = answer("test", Media::JSON, |out| {
            (0..3).try_for_each(|_| out.write_all(&[b' '; PIECE_BYTES]))?;
            Err(ApiError::invalid("late", "It failed late.").into())
        });
        let Ok(response) = response.await else { panic!("the first piece was written") };
        assert!(axum::body::to_bytes(response.into_body(), usize::MAX).await.is_err());
    }

    #[tokio::test]
    async fn the_writer_stops_when_the_client_goes() {
        let (stopped, has_stopped) = tokio::sync::oneshot::channel();
        let response = answer("test", Media::JSON, |out| {
            let written = (0..1000).take_while(|_| out.write_all(&[b' '; PIECE_BYTES]).is_ok()).count();
            stopped.send(written).unwrap();
            Ok(())
        });
        drop(response.await);
        assert!(has_stopped.await.unwrap() < 10);
    }
}
