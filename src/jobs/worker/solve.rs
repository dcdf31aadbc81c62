//! The thread that a solve runs on.

use std::time::Duration;

use tokio::sync::oneshot;

use crate::{
    request::{Error, Result},
    solver::Stopped,
};

/// Runs a solve on a thread of its own. A panic or an overrun fails the one job.
pub(super) async fn solve<T: Send + 'static>(
    limit: Duration,
    solve: impl FnOnce() -> Result<T, Stopped> + Send + 'static,
) -> Result<T> {
    let (sender, receiver) = oneshot::channel();
    // Not one of tokio's blocking threads, which would keep the low priority for its next task.
    let thread = std::thread::Builder::new().name("glen-job".into()).spawn(move || {
        lower_priority();
        let _ = sender.send(std::panic::catch_unwind(std::panic::AssertUnwindSafe(solve)));
    });
    thread.map_err(Error::internal)?;
    let Ok(ended) = tokio::time::timeout(limit, receiver).await else {
        let detail = format!(
            "The fit ran past the limit of {} seconds. Lower `max_iterations`, use less data, or raise --job-timeout.",
            limit.as_secs_f64()
        );
        return Err(Error::invalid("time_limit", detail));
    };
    match ended.map_err(Error::internal)? {
        Ok(solved) => solved.map_err(|stopped| Error::invalid("numerical_failure", stopped.to_string())),
        Err(panic) => {
            let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
            Err(Error::internal(message.unwrap_or("the solver panicked")))
        }
    }
}

/// Lets the threads that answer requests go first. On Linux a priority is one thread's, and the solver's pool
/// inherits it. Elsewhere it would be the whole process's.
fn lower_priority() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(5);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_in_a_solver_thread_is_a_failure_of_the_job() {
        let error =
            solve::<()>(Duration::MAX, || rayon::join(|| (), || panic!("index out of range")).1).await.unwrap_err();
        assert_eq!(error.code, "internal_error");
        assert!(!error.is_transient());
        assert!(error.to_string().contains("index out of range"), "{error}");
    }

    #[cfg(target_os = "linux")]
    #[tokio::test]
    async fn the_solvers_threads_and_no_others_have_a_lower_priority() {
        let niceness = || rustix::process::getpriority_process(None).unwrap();
        let before = niceness();
        let in_pool = move || Ok(rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(niceness));
        assert_eq!(solve(Duration::MAX, in_pool).await.unwrap(), (before + 5).min(19));
        assert_eq!(niceness(), before);
    }
}
