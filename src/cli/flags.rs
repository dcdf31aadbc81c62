//! Groups of flags that several commands share.

use std::{io::IsTerminal, path::PathBuf, time::Duration};

use clap::{Args, ValueEnum};
use tracing_subscriber::EnvFilter;

use super::units::{self, OrEmpty};
use crate::{
    formats::read::Limits,
    jobs::{Budgets, Places, Work},
};

#[derive(Args)]
#[command(next_help_heading = "Storage")]
pub(super) struct PlaceFlags {
    /// Holds uploads in progress, and by default the database and the store
    #[arg(long, env = "GLEN_DATA_DIR", default_value = "glen-data", value_name = "DIR")]
    data_dir: PathBuf,
    /// postgres://user:password@host/database, or sqlite:FILE [default: glen.db in the data directory]
    #[arg(long, env = "GLEN_DATABASE_URL", hide_env_values = true, value_name = "URL")]
    database_url: Option<String>,
    /// A folder, or s3://bucket/prefix with the usual AWS_* variables [default: objects/ in the data directory]
    #[arg(long, env = "GLEN_STORAGE_URL", hide_env_values = true, value_name = "URL")]
    storage_url: Option<String>,
}

impl From<PlaceFlags> for Places {
    fn from(flags: PlaceFlags) -> Self {
        // Compose passes a variable that is not set as an empty one.
        let given = |url: Option<String>| url.filter(|url| !url.is_empty());
        Self {
            data_dir: flags.data_dir,
            database_url: given(flags.database_url),
            storage_url: given(flags.storage_url),
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Running jobs")]
pub(super) struct WorkFlags {
    /// Jobs at once, or 0 for none. They share all the cores [default: the number of cores, from 2 to 8]
    #[arg(long, env = "GLEN_WORKERS", value_name = "N")]
    pub workers: Option<u16>,
    /// Memory for running jobs. A job waits for its share, and a larger one is refused [default: 55 to 68% of the machine's or container's, which leaves room for uploads and downloads]
    #[arg(long, env = "GLEN_MAX_MEMORY", value_parser = units::or_empty(units::memory), value_name = "SIZE")]
    max_memory: Option<OrEmpty<u64>>,
    /// A fit that runs longer fails
    #[arg(long, env = "GLEN_JOB_TIMEOUT", value_parser = units::duration, default_value = "24h", value_name = "TIME")]
    job_timeout: Duration,
    /// The jobs of a worker that is silent this long move to another. Give every process the same value
    #[arg(long, env = "GLEN_HEARTBEAT_TIMEOUT", value_parser = heartbeat_timeout, default_value = "20s", value_name = "TIME")]
    heartbeat_timeout: Duration,
}

fn heartbeat_timeout(text: &str) -> Result<Duration, String> {
    let timeout = units::duration(text)?;
    if timeout.subsec_nanos() == 0 { Ok(timeout) } else { Err("give whole seconds".into()) }
}

impl From<WorkFlags> for Work {
    fn from(flags: WorkFlags) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Self {
            workers: flags.workers.map_or(cores.clamp(2, 8), usize::from),
            max_memory: flags.max_memory(),
            job_timeout: flags.job_timeout,
            heartbeat_timeout: flags.heartbeat_timeout,
        }
    }
}

impl WorkFlags {
    pub fn max_memory(&self) -> u64 {
        self.max_memory.flatten().unwrap_or_else(|| Budgets::for_machine(machine_memory().unwrap_or(8 << 30)).jobs)
    }
}

/// The machine's memory, or the limit of this process's control group if that is less.
fn machine_memory() -> Option<u64> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_memory();
    let pid = sysinfo::get_current_pid().ok()?;
    system.refresh_processes(sysinfo::ProcessesToUpdate::Some(&[pid]), false);
    let groups = [system.cgroup_limits(), system.process(pid).and_then(sysinfo::Process::cgroup_limits)];
    groups
        .into_iter()
        .flatten()
        .map(|limits| limits.total_memory)
        .chain([system.total_memory()])
        .filter(|bytes| *bytes > 0)
        .min()
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub(super) struct TableFlags {
    /// The largest file, also after decompression
    #[arg(long, env = "GLEN_MAX_UPLOAD_BYTES", value_parser = units::bytes, default_value_t = Limits::default().max_bytes, value_name = "SIZE")]
    max_upload_bytes: u64,
    /// The most nodes in a fit. A table may hold more
    #[arg(long, env = "GLEN_MAX_NODES", default_value_t = Limits::default().max_nodes, value_name = "N")]
    max_nodes: usize,
    /// The most cells in a table, or entries in a sparse one
    #[arg(long, env = "GLEN_MAX_CELLS", default_value_t = Limits::default().max_cells, value_name = "N")]
    max_cells: usize,
    /// The deepest nesting in a file
    #[arg(long, env = "GLEN_MAX_DEPTH", default_value_t = Limits::default().max_depth, value_name = "N")]
    max_depth: usize,
}

impl From<TableFlags> for Limits {
    fn from(TableFlags { max_upload_bytes, max_nodes, max_cells, max_depth }: TableFlags) -> Self {
        Self { max_bytes: max_upload_bytes, max_nodes, max_cells, max_depth, max_memory: u64::MAX }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum LogFormat {
    Text,
    Json,
}

#[derive(Args)]
#[command(next_help_heading = "Logs")]
pub(super) struct LogFlags {
    /// How lines are written to standard error
    #[arg(long, env = "GLEN_LOG_FORMAT", default_value = "text", value_name = "FORMAT")]
    log_format: LogFormat,
    /// A level (error, warn, info, debug), or a filter such as warn,glen=debug
    #[arg(long, env = "GLEN_LOG_LEVEL", default_value = "warn,glen=info", value_name = "FILTER")]
    log_level: String,
}

impl LogFlags {
    pub fn start(&self) -> Result<(), String> {
        let filter = EnvFilter::try_new(&self.log_level).map_err(|error| format!("--log-level: {error}"))?;
        // A log on a full disk must not take the server down: reporting a failed write would panic.
        let logs = tracing_subscriber::fmt().with_writer(std::io::stderr).log_internal_errors(false);
        let logs = logs.with_env_filter(filter).with_target(false);
        match self.log_format {
            LogFormat::Text => logs.with_ansi(std::io::stderr().is_terminal()).init(),
            LogFormat::Json => logs.json().flatten_event(true).with_span_list(false).init(),
        }
        std::panic::set_hook(Box::new(|panic| tracing::error!("{panic}")));
        Ok(())
    }
}
