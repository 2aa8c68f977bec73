//! Runs the library's work on other threads, while the calling one lets go of the interpreter and watches for
//! Ctrl-C.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use meshz::Progress;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::{exception, invalid, of_library};

const PATIENCE: Duration = Duration::from_millis(50);
const MOST_THREADS: usize = 1024;
const MOST_IDLE_POOLS: usize = 8;

/// A pool, the threads that it was asked to have, and the process that they run in.
struct Idle {
    pool: ThreadPool,
    threads: usize,
    process: u32,
}

/// Each call has a pool to itself, so that calls from several Python threads do not wait for each other. The
/// list is locked only under the interpreter's lock, and so never while Python forks.
fn idle_pools(_: Python<'_>) -> MutexGuard<'static, Vec<Idle>> {
    static IDLE: Mutex<Vec<Idle>> = Mutex::new(Vec::new());
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn take_pool(py: Python<'_>, threads: usize) -> PyResult<Idle> {
    if threads > MOST_THREADS {
        return Err(invalid(format!("threads must be at most {MOST_THREADS}")));
    }
    let (process, mut pools) = (std::process::id(), idle_pools(py));
    // A forked child inherits the pools but not their threads, so it may not even shut them down.
    pools.extract_if(.., |idle| idle.process != process).for_each(std::mem::forget);
    if let Some(at) = pools.iter().position(|idle| idle.threads == threads) {
        return Ok(pools.remove(at));
    }
    drop(pools);
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    let pool = pool.map_err(|error| exception("Error", format!("cannot start threads: {error}")))?;
    Ok(Idle { pool, threads, process })
}

/// Does `work` on so many threads; 0 is one for each core. If a signal raises an exception meanwhile, that is
/// returned at once, and the work is cancelled through the `Progress` that it was given.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce(Progress) -> meshz::Result<T> + Send + 'static,
) -> PyResult<T> {
    let (idle, progress, (sender, mut receiver)) = (take_pool(py, threads)?, Progress::default(), channel());
    let watched = progress.clone();
    // Nobody listens after an interruption.
    idle.pool.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| work(watched))))));
    let outcome = loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(PATIENCE)) {
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| progress.cancel())?,
            outcome => break outcome,
        }
    };
    let mut pools = idle_pools(py);
    pools.insert(0, idle);
    pools.truncate(MOST_IDLE_POOLS);
    drop(pools);
    match outcome {
        Ok(Ok(result)) => result.map_err(of_library),
        _ => Err(exception("Error", "internal error; this is a bug in meshz".into())),
    }
}
