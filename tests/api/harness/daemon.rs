//! Another program's server, on loopback and in a folder of its own.

use std::{
    net::{TcpListener, TcpStream},
    os::unix::{fs::MetadataExt, process::CommandExt},
    path::Path,
    process::{Child, Command, Stdio},
};

use tempfile::TempDir;

use super::eventually;

/// PostgreSQL and PgBouncer do not run as root.
const NOBODY: u32 = 65534;

pub fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

pub struct Daemon {
    folder: TempDir,
    as_root: bool,
    child: Option<Child>,
}

impl Daemon {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let as_root = folder.path().metadata().unwrap().uid() == 0;
        if as_root {
            std::os::unix::fs::chown(folder.path(), Some(NOBODY), Some(NOBODY)).unwrap();
        }
        Self { folder, as_root, child: None }
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    fn shell(&self, script: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-ec", script]).current_dir(self.folder());
        command.env("PATH", format!("{}:/usr/sbin", std::env::var("PATH").unwrap()));
        if self.as_root {
            command.uid(NOBODY).gid(NOBODY);
        }
        command
    }

    /// Runs a script in the folder, as the server's user.
    pub fn prepare(&self, script: &str) {
        let output = self.shell(script).output().unwrap();
        assert!(output.status.success(), "{output:?}");
    }

    /// Returns once the server listens on `port`.
    pub fn start(&mut self, command: &str, port: u16) {
        let mut command = self.shell(&format!("exec {command} 2>log"));
        let child = self.child.insert(command.stdout(Stdio::null()).spawn().unwrap());
        eventually("the server listens", || {
            let log = || std::fs::read_to_string(self.folder.path().join("log"));
            assert!(child.try_wait().unwrap().is_none(), "{:?}", log());
            TcpStream::connect(("127.0.0.1", port)).ok()
        });
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        if let Some(mut child) = self.child.take() {
            // PostgreSQL and PgBouncer stop on this signal, and take their own children with them.
            let _ = Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status();
            let _ = child.wait();
        }
    }
}
