//! Flags, configuration, start and shutdown.

/// The `glen` binary.
pub fn main() -> std::process::ExitCode {
    std::process::ExitCode::FAILURE
}
