//! Flags, configuration, start and shutdown.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod allocator;
mod fit;
mod flags;
mod local;
mod reproduce;
mod serve;
mod simulate;
mod units;

use std::{io::Write, path::PathBuf, process::ExitCode};

use clap::{Parser, Subcommand};

#[derive(Parser)]
#[command(name = "glen", version, about, max_term_width = 120)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the API, the dashboard and workers
    Serve(Box<serve::ServeArgs>),
    /// Run workers only, on a database and a store shared with a server
    Worker(serve::WorkerArgs),
    /// Fit one file, with no server
    Fit(fit::Args),
    /// Simulate signals on a random graph: writes signals.csv, true_laplacian.csv and true_latent.csv
    Simulate(simulate::Args),
    /// Print the paper's four tables, from fresh fits, beside the published figures
    Reproduce(reproduce::Args),
    /// Copy a server's SQLite database and its store, while it runs, into a new data directory
    Backup {
        #[command(flatten)]
        places: flags::PlaceFlags,
        /// A new or empty folder
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
    },
    /// Print the API's contract, openapi.yaml
    Openapi,
    /// Serve one data directory to the program that started this one
    #[command(hide = true)]
    Local { data_dir: PathBuf },
}

/// The `glen` binary.
pub fn main() -> ExitCode {
    let command = Cli::parse().command;
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    match &command {
        Command::Serve(args) => allocator::limit_arenas(args.worker.work.max_memory()),
        Command::Worker(args) => allocator::limit_arenas(args.work.max_memory()),
        _ => {}
    }
    let done = match command {
        Command::Serve(args) => serve::serve(*args),
        Command::Worker(args) => serve::worker(args),
        Command::Fit(args) => fit::run(args),
        Command::Local { data_dir } => local::run(data_dir),
        Command::Reproduce(args) => reproduce::run(args),
        Command::Simulate(args) => simulate::run(args),
        Command::Backup { places, out } => serve::block_on(crate::jobs::backup(&places.into(), &out))
            .map(|objects| say(&format!("Copied the database and {objects} objects to {}\n", out.display()))),
        Command::Openapi => {
            std::io::stdout().write_all(crate::http::openapi_yaml().as_bytes()).map_err(|e| e.to_string())
        }
    };
    match done {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        }
    }
}

/// Prints a report. Unlike `print!` it does not panic when nobody reads it, as under `| head`.
fn say(text: &str) {
    let _ = std::io::stdout().write_all(text.as_bytes());
}
