//! `glen local`: the private server behind a local fit of the Python and R packages.
//!
//! It prints a fresh key, then its address, and ends when its standard input closes. So it cannot outlive the program
//! that started it, however that ends.

use std::{ffi::OsString, path::PathBuf};

use clap::{Args, Command, FromArgMatches};

use super::{
    say,
    serve::{self, ServeArgs},
};

/// The settings that the environment may still give. The others, such as a database, are meant for a real server.
const FROM_ENVIRONMENT: [&str; 4] = ["max_memory", "max_nodes", "max_cells", "max_upload_bytes"];

pub(super) fn run(data_dir: PathBuf) -> Result<(), String> {
    let key = uuid::Uuid::new_v4().simple().to_string();
    let flags = format!(
        "serve --bind 127.0.0.1:0 --api-keys local:{key} --workers 1 --job-timeout 365d --max-stored-bytes 100TB \
         --log-level error --data-dir"
    );
    let flags = flags.split(' ').map(OsString::from).chain([data_dir.into()]);
    let command = ServeArgs::augment_args(Command::new("serve"))
        .mut_args(|flag| if FROM_ENVIRONMENT.contains(&flag.get_id().as_str()) { flag } else { flag.env(None) });
    let args = command.try_get_matches_from(flags).and_then(|matches| ServeArgs::from_arg_matches(&matches));
    let args = args.map_err(|error| error.to_string())?;
    std::thread::spawn(|| {
        let _ = std::io::copy(&mut std::io::stdin(), &mut std::io::sink());
        // A kill loses nothing that was stored, so there is nothing to wind down.
        std::process::exit(0);
    });
    say(&format!("{key}\n"));
    serve::serve(args)
}
