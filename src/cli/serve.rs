//! `glen serve` and `glen worker`.

use std::{net::ToSocketAddrs, path::PathBuf, time::Duration};

use clap::{Args, builder::BoolishValueParser};
use tokio::{net::TcpListener, runtime::Builder};
use tokio_util::sync::CancellationToken;

use super::{
    flags::{LogFlags, PlaceFlags, TableFlags, WorkFlags},
    say,
    units::{self, OrEmpty, Retention},
};
use crate::{
    http::{self, Access, Guard, Keys},
    jobs::{Intake, Service, Work},
    request::size,
};

/// How long a stop may take when the database does not answer. Docker kills a container after 10 seconds.
const STOP_TIMEOUT: Duration = Duration::from_secs(7);
const DAY: Duration = Duration::from_secs(86_400);

#[derive(Args)]
pub(super) struct WorkerArgs {
    #[command(flatten)]
    places: PlaceFlags,
    #[command(flatten)]
    pub work: WorkFlags,
    #[command(flatten)]
    logs: LogFlags,
}

#[derive(Args)]
pub(super) struct ServeArgs {
    #[command(flatten)]
    access: AccessFlags,
    #[command(flatten)]
    pub worker: WorkerArgs,
    #[command(flatten)]
    tables: TableFlags,
    /// The most jobs that a key may have queued
    #[arg(long, env = "GLEN_MAX_QUEUED_JOBS", default_value_t = 10_000, value_name = "N", help_heading = "Limits")]
    max_queued_jobs: u64,
    /// The most that a key may store
    #[arg(long, env = "GLEN_MAX_STORED_BYTES", value_parser = units::bytes, default_value = "100GB", value_name = "SIZE", help_heading = "Limits")]
    max_stored_bytes: u64,
    /// Delete a job this long after it ends, such as 90d or 6months, with the data that came with it [default: never]
    #[arg(long, env = "GLEN_EXPIRE_AFTER", value_parser = units::or_empty(units::retention), value_name = "TIME", help_heading = "Limits")]
    expire_after: Option<OrEmpty<Retention>>,
}

#[derive(Args)]
#[command(next_help_heading = "Access")]
struct AccessFlags {
    /// The address to listen on. Any but a loopback address needs keys or --allow-anonymous
    #[arg(long, env = "GLEN_BIND", default_value = "127.0.0.1:8080", value_name = "HOST:PORT")]
    bind: String,
    /// Keys, as name:secret,name:secret. Each sees only its own data sets and jobs
    #[arg(long, env = "GLEN_API_KEYS", hide_env_values = true, value_name = "KEYS")]
    api_keys: Option<String>,
    /// A file with a name:secret on each line
    #[arg(long, env = "GLEN_API_KEYS_FILE", value_name = "FILE")]
    api_keys_file: Option<PathBuf>,
    /// With no keys, listen beyond loopback all the same. Whoever reaches the port can read and delete everything
    #[arg(long, env = "GLEN_ALLOW_ANONYMOUS", value_parser = BoolishValueParser::new())]
    allow_anonymous: bool,
    /// Web origins whose pages may call the API, such as https://lab.example.org
    #[arg(long, env = "GLEN_ALLOWED_ORIGINS", value_delimiter = ',', value_name = "ORIGINS")]
    allowed_origins: Vec<String>,
    /// Host names that a server with no keys answers to, beside localhost and IP addresses
    #[arg(long, env = "GLEN_ALLOWED_HOSTS", value_delimiter = ',', value_name = "NAMES")]
    allowed_hosts: Vec<String>,
    /// A client that sends or takes nothing for this long is cut off
    #[arg(long, env = "GLEN_CLIENT_TIMEOUT", value_parser = units::duration, default_value = "30s", value_name = "TIME")]
    client_timeout: Duration,
    /// The most open connections. Further ones wait
    #[arg(long, env = "GLEN_MAX_CONNECTIONS", value_parser = clap::value_parser!(u16).range(1..), default_value_t = 800, value_name = "N")]
    max_connections: u16,
}

impl AccessFlags {
    fn keys(&self) -> Result<Keys, String> {
        let mut keys = Keys::default();
        if let Some(path) = &self.api_keys_file {
            let text = std::fs::read_to_string(path).map_err(|error| error.to_string());
            text.and_then(|text| keys.add(&text))
                .map_err(|why| format!("--api-keys-file {}: {why}.", path.display()))?;
            if keys.is_empty() {
                return Err(format!("--api-keys-file {} has no keys. Put a name:secret on each line.", path.display()));
            }
        }
        keys.add(self.api_keys.as_deref().unwrap_or_default()).map_err(|why| format!("--api-keys: {why}."))?;
        Ok(keys)
    }

    /// Checks the flags and opens the port, before anything is written to disk.
    async fn listen(self) -> Result<(TcpListener, Access), String> {
        let keys = self.keys()?;
        let addresses =
            self.bind.to_socket_addrs().map_err(|error| format!("--bind {}: {error}. Give HOST:PORT.", self.bind))?;
        let addresses: Vec<_> = addresses.collect();
        if keys.is_empty() && !addresses.iter().all(|address| address.ip().is_loopback()) {
            if !self.allow_anonymous {
                return Err(format!(
                    "With no keys, anyone who can reach {} could read and delete everything. Set --api-keys, or pass \
                     --allow-anonymous if something else limits who can connect.",
                    self.bind
                ));
            }
            tracing::warn!(
                "there are no keys: whoever can reach this port can read and delete everything. Docker before 28 lets \
                 other machines on the local network reach it even if it is published on 127.0.0.1. On a shared \
                 network, set GLEN_API_KEYS"
            );
        }
        let given =
            |list: Vec<String>| list.into_iter().map(|item| item.trim().to_owned()).filter(|item| !item.is_empty());
        let origins: Result<_, _> = given(self.allowed_origins).map(|origin| http::parse_origin(&origin)).collect();
        let guard = Guard {
            origins: origins.map_err(|why| format!("--allowed-origins: {why}"))?,
            hosts: given(self.allowed_hosts).collect(),
        };
        let listener = TcpListener::bind(&*addresses).await;
        let listener = listener
            .map_err(|error| format!("Cannot listen on {}: {error}. Choose another with --bind.", self.bind))?;
        Ok((
            listener,
            Access { keys, guard, client_timeout: self.client_timeout, max_connections: self.max_connections.into() },
        ))
    }
}

pub(super) fn serve(args: ServeArgs) -> Result<(), String> {
    let ServeArgs { access, worker, tables, max_queued_jobs, max_stored_bytes, expire_after } = args;
    worker.logs.start()?;
    block_on(async {
        let (listener, access) = access.listen().await?;
        let address = listener.local_addr().map_err(|error| error.to_string())?;
        let intake = Intake {
            limits: tables.into(),
            max_queued_jobs,
            max_stored_bytes,
            expire_after: expiry(expire_after.flatten()),
        };
        let (service, stop) = start(worker, intake).await?;
        say(&format!("glen is listening on http://{address}\n"));
        run(&service, &stop, http::serve(listener, service.clone(), access, &stop)).await
    })
}

/// The age at which jobs are deleted, if any. Whichever it is goes to the log.
fn expiry(given: Option<Retention>) -> Option<Duration> {
    match given {
        None => tracing::info!("jobs never expire"),
        Some(Retention::Ambiguous(text)) => tracing::warn!(
            "jobs never expire, since the unit of --expire-after {text} is unclear. Spell it out, as in 90d, 6months, \
             6min or 90s"
        ),
        Some(Retention::For(age)) => {
            let message = format!("jobs and their results are deleted {} after they end", in_words(age));
            if age < DAY {
                tracing::warn!("{message}")
            } else {
                tracing::info!("{message}")
            }
            return Some(age);
        }
    }
    None
}

/// In the largest unit up to days that the period has one of.
fn in_words(period: Duration) -> String {
    let units = [(DAY.as_secs(), "day"), (3600, "hour"), (60, "minute")];
    let (seconds, unit) = units.into_iter().find(|(seconds, _)| period.as_secs() >= *seconds).unwrap_or((1, "second"));
    let count = (1000.0 * period.as_secs_f64() / seconds as f64).round() / 1000.0;
    format!("{count} {unit}{}", if count == 1.0 { "" } else { "s" })
}

pub(super) fn worker(args: WorkerArgs) -> Result<(), String> {
    if args.work.workers == Some(0) {
        return Err("glen worker with --workers 0 would do nothing.".into());
    }
    args.logs.start()?;
    block_on(async {
        let (service, stop) = start(args, Intake::default()).await?;
        say("glen is waiting for jobs\n");
        run(&service, &stop, async {}).await
    })
}

async fn start(args: WorkerArgs, intake: Intake) -> Result<(Service, CancellationToken), String> {
    let work = Work::from(args.work);
    let workers = work.workers;
    let memory = size(work.max_memory);
    let job_timeout = in_words(work.job_timeout);
    let service = Service::open(&args.places.into(), work, intake).await?;
    service.recover().await.map_err(|error| error.to_string())?;
    let stop = stop_on_signal().map_err(|error| format!("Cannot listen for signals: {error}"))?;
    tracing::info!(version = env!("CARGO_PKG_VERSION"), workers, memory, job_timeout, "started");
    Ok((service, stop))
}

async fn run(service: &Service, stop: &CancellationToken, http: impl Future<Output = ()>) -> Result<(), String> {
    let finished = async {
        tokio::join!(http, service.work(stop));
        service.close().await;
    };
    let overdue = async {
        stop.cancelled().await;
        tracing::info!("stopping");
        tokio::time::sleep(STOP_TIMEOUT).await;
    };
    tokio::select! {
        () = finished => {}
        () = overdue => tracing::warn!("stopped with work in progress, which the next start recovers"),
    }
    Ok(())
}

fn stop_on_signal() -> std::io::Result<CancellationToken> {
    #[cfg(unix)]
    let (mut interrupt, mut terminate) = {
        use tokio::signal::unix::{SignalKind, signal};
        (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?)
    };
    #[cfg(windows)]
    let (mut interrupt, mut terminate) = (tokio::signal::windows::ctrl_c()?, tokio::signal::windows::ctrl_close()?);
    let stop = CancellationToken::new();
    let guard = stop.clone().drop_guard();
    tokio::spawn(async move {
        tokio::select! { _ = interrupt.recv() => {}, _ = terminate.recv() => {} }
        drop(guard);
    });
    Ok(stop)
}

/// Runs `main`, and does not wait for a solve that is still winding down when it returns.
pub(super) fn block_on<T>(main: impl Future<Output = Result<T, String>>) -> Result<T, String> {
    // glibc keeps tens of freed megabytes for each thread, and hands them to the next one only when that thread ends.
    // With tokio's 10 seconds, uploads that take turns would each leave that much behind.
    let runtime = Builder::new_multi_thread().enable_all().thread_keep_alive(Duration::from_millis(2)).build();
    let runtime = runtime.map_err(|error| format!("Cannot start: {error}"))?;
    let result = runtime.block_on(main);
    runtime.shutdown_background();
    result
}
