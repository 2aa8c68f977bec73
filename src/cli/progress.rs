//! The progress bar. It appears only on a terminal, and only once the work has taken a while.

use std::io::{IsTerminal, stderr};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::report::escape;

const FIRST_DRAW: Duration = Duration::from_millis(400);
const REDRAW: Duration = Duration::from_millis(100);

/// Whether a bar may be started. It may not inside the work of another, so a batch shows only its own.
static ALLOWED: AtomicBool = AtomicBool::new(false);
static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

fn shown() -> MutexGuard<'static, Option<ProgressBar>> {
    SHOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Allows bars from now on, if there is a terminal to show them.
pub fn enable() {
    ALLOWED.store(stderr().is_terminal(), Relaxed);
}

/// Takes the bar off the screen while `print` runs.
pub fn suspend(print: impl FnOnce()) {
    match &*shown() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

/// Shows a spinner during work of unknown length.
pub fn spin<T>(label: &str, work: impl FnOnce() -> T) -> T {
    watch(label, || (0, 0), work)
}

/// Shows a bar during `work`. `state` gives the work done and the whole, as [`meshz::Progress::get`] does.
pub fn watch<T>(label: &str, state: impl Fn() -> (u64, u64) + Send, work: impl FnOnce() -> T) -> T {
    if !ALLOWED.swap(false, Relaxed) {
        return work();
    }
    let result = thread::scope(|scope| {
        let (_working, ended) = channel::<()>();
        // Without room for a thread there is no bar.
        let _ = thread::Builder::new().spawn_scoped(scope, move || {
            let mut wait = FIRST_DRAW;
            while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                draw(label, state());
                wait = REDRAW;
            }
            shown().take();
        });
        work()
    });
    ALLOWED.store(true, Relaxed);
    result
}

fn draw(label: &str, (done, whole): (u64, u64)) {
    let mut shown = shown();
    let bar = shown.get_or_insert_with(|| ProgressBar::no_length().with_finish(ProgressFinish::AndClear));
    let template = if whole == 0 {
        "{spinner} {elapsed:>3} {wide_msg}"
    } else {
        "[{bar:24}] {percent:>3}% {elapsed:>3} {wide_msg}"
    };
    bar.set_style(ProgressStyle::with_template(template).expect("a valid template").progress_chars("=> "));
    bar.update(|state| {
        state.set_len(whole);
        state.set_pos(done);
    });
    bar.set_message(escape(label));
    bar.tick();
}
