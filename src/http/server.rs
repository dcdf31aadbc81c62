//! Accepts connections, and keeps slow clients from holding them.

use std::{
    io,
    pin::{Pin, pin},
    sync::Arc,
    task::{self, Poll, ready},
    time::Duration,
};

use axum::Router;
use hyper::server::conn::http1;
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    service::TowerToHyperService,
};
use tokio::{
    io::{AsyncRead, AsyncWrite, AsyncWriteExt, ReadBuf},
    net::{TcpListener, TcpStream},
    sync::Semaphore,
    time::Sleep,
};
use tokio_util::sync::CancellationToken;

use super::{Access, Context, downloads::Downloads, middleware::telemetry::Metrics};
use crate::jobs::Service;

/// How long answers in progress get once the server stops. Docker kills a container after 10 seconds.
const DRAIN: Duration = Duration::from_secs(4);
const LINGER: Duration = Duration::from_secs(10);

/// Serves until `stop`.
pub(crate) async fn serve(listener: TcpListener, service: Service, access: Access, stop: &CancellationToken) {
    let timeout = access.client_timeout;
    let capacity = access.max_connections;
    let metrics = Arc::new(Metrics::new(&service));
    let app = super::app(Context {
        downloads: Arc::new(Downloads::new(service.clone())),
        service,
        access: Arc::new(access),
        metrics,
        readiness: Arc::default(),
        stopping: stop.clone(),
    });
    let connections = Arc::new(Semaphore::new(capacity));
    let accept = async {
        while let Ok(permit) = connections.clone().acquire_owned().await {
            match listener.accept().await {
                Ok((stream, _)) => {
                    let served = serve_connection(stream, app.clone(), timeout, stop.clone());
                    tokio::spawn(async move { (served.await, permit) });
                }
                Err(error) => {
                    tracing::warn!(%error, "could not accept a connection");
                    tokio::time::sleep(Duration::from_millis(100)).await;
                }
            }
        }
    };
    stop.run_until_cancelled(accept).await;
    drop(listener);
    let _ = tokio::time::timeout(DRAIN, connections.acquire_many(capacity as u32)).await;
}

async fn serve_connection(mut stream: TcpStream, app: Router, timeout: Duration, stop: CancellationToken) {
    let _ = stream.set_nodelay(true);
    let served = {
        let io = TokioIo::new(WriteTimeout { stream: &mut stream, timeout, stalled: None });
        let mut builder = http1::Builder::new();
        let builder = builder.timer(TokioTimer::new()).header_read_timeout(timeout);
        let mut connection = pin!(builder.serve_connection(io, TowerToHyperService::new(app)));
        match stop.run_until_cancelled(connection.as_mut()).await {
            Some(served) => served,
            None => {
                connection.as_mut().graceful_shutdown();
                connection.await
            }
        }
    };
    // Closing with an upload unread resets the connection, and the client would never see why it was refused.
    if served.is_ok() && stream.shutdown().await.is_ok() {
        let mut sink = tokio::io::sink();
        let unread = tokio::time::timeout(LINGER.min(timeout), tokio::io::copy(&mut stream, &mut sink));
        stop.run_until_cancelled(unread).await;
    }
}

/// A stream whose writes fail once the client has taken nothing for `timeout`.
struct WriteTimeout<'a> {
    stream: &'a mut TcpStream,
    timeout: Duration,
    stalled: Option<Pin<Box<Sleep>>>,
}

impl WriteTimeout<'_> {
    fn watch(&mut self, cx: &mut task::Context<'_>, write: Poll<io::Result<usize>>) -> Poll<io::Result<usize>> {
        if write.is_ready() {
            self.stalled = None;
            return write;
        }
        ready!(self.stalled.get_or_insert_with(|| Box::pin(tokio::time::sleep(self.timeout))).as_mut().poll(cx));
        Poll::Ready(Err(io::ErrorKind::TimedOut.into()))
    }
}

impl AsyncRead for WriteTimeout<'_> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut task::Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(cx, buffer)
    }
}

impl AsyncWrite for WriteTimeout<'_> {
    fn poll_write(mut self: Pin<&mut Self>, cx: &mut task::Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        let write = Pin::new(&mut self.stream).poll_write(cx, bytes);
        self.watch(cx, write)
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut task::Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(cx)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut task::Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(cx)
    }
}
