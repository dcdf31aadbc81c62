//! A running `glen serve` or `glen worker`.

use std::{
    io::{BufRead, BufReader},
    process::{Child, Command, ExitStatus, Stdio},
};

use tempfile::NamedTempFile;

use super::{Site, eventually};

/// The binary that cargo built, or else `GLEN_BIN`, with none of the caller's settings or credentials.
pub fn glen() -> Command {
    let binary = std::env::var("GLEN_BIN").unwrap_or_else(|_| env!("CARGO_BIN_EXE_glen").into());
    let mut command = Command::new(std::path::absolute(binary).unwrap());
    command.env_clear();
    command
}

pub struct Process {
    child: Child,
    log: NamedTempFile,
    /// The line that it printed when it was ready.
    pub greeting: String,
}

impl Process {
    /// Returns once the process is ready, or with its message if it refuses to start.
    pub fn try_start(site: &Site, arguments: &[&str]) -> Result<Self, String> {
        let log = NamedTempFile::new().unwrap();
        let mut command = glen();
        command.args(arguments).env("GLEN_BIND", "127.0.0.1:0").envs(site.env.iter().cloned());
        let mut child = command.stdout(Stdio::piped()).stderr(log.reopen().unwrap()).spawn().unwrap();
        let mut greeting = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut greeting).unwrap();
        let mut process = Self { child, log, greeting };
        if process.greeting.is_empty() {
            assert!(!process.child.wait().unwrap().success());
            return Err(process.log());
        }
        Ok(process)
    }

    /// A worker with a data directory of its own, as on another machine.
    pub fn worker(site: &Site, flags: &[&str]) -> Self {
        let own = site.folder.path().join(uuid::Uuid::new_v4().to_string());
        let (database, objects) = (site.database_url(), site.data_dir().join("objects"));
        let mut arguments = vec!["worker", "--data-dir", own.to_str().unwrap(), "--database-url", &database];
        if site.env.iter().all(|(name, _)| *name != "GLEN_STORAGE_URL") {
            arguments.extend(["--storage-url", objects.to_str().unwrap()]);
        }
        Self::try_start(site, &[&arguments, flags].concat()).unwrap()
    }

    pub fn pid(&self) -> u32 {
        self.child.id()
    }

    /// A figure of `/proc/PID/status`, such as `VmHWM` for the peak of its memory.
    pub fn megabytes(&self, figure: &str) -> f64 {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.pid())).unwrap();
        let kilobytes = status.lines().find_map(|line| line.strip_prefix(figure)).unwrap();
        kilobytes.trim_matches(|c: char| !c.is_ascii_digit()).parse::<f64>().unwrap() * 1024.0 / 1e6
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(self.log.path()).unwrap()
    }

    /// Sends `TERM`, `STOP` or `CONT`.
    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.pid());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// `kill -9`
    pub fn kill(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }

    pub fn terminate(&mut self) -> ExitStatus {
        self.signal("TERM");
        eventually("the process exits", || self.child.try_wait().unwrap())
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
        if std::thread::panicking() {
            let log = self.log();
            let lines: Vec<_> = log.lines().collect();
            eprintln!(
                "--- the end of the log of process {} ---\n{}",
                self.pid(),
                lines[lines.len().saturating_sub(30)..].join("\n")
            );
        }
    }
}
