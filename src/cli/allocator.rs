//! Keeps glibc's allocator from holding freed memory past `--max-memory`.
//!
//! It gives threads arenas of their own, and what is freed in one cannot serve another. Requests that take turns on
//! different threads would each leave their peak behind, until the process held several times its limit.

use std::{env, os::unix::process::CommandExt, process::Command};

/// One arena for each this much of `--max-memory`. An arena keeps around a tenth of it, and fewer arenas make the
/// threads of a large machine wait for each other.
const BYTES_AN_ARENA: u64 = 1_000_000_000;
const VARIABLE: &str = "MALLOC_ARENA_MAX";

/// Starts the program again in this same process, with the number of arenas set: glibc reads it only at a start, and
/// the call that changes it later is unsafe. Returns if the number is set already, or if that fails.
pub(super) fn limit_arenas(max_memory: u64) {
    let mut arguments = env::args_os();
    if let (None, Ok(program), Some(name)) = (env::var_os(VARIABLE), env::current_exe(), arguments.next()) {
        let arenas = (max_memory / BYTES_AN_ARENA).max(1);
        let _failure = Command::new(program).arg0(name).args(arguments).env(VARIABLE, arenas.to_string()).exec();
    }
}
