//! Faults that no caller can be told of: memory that runs out, and a mapped input that shrinks.
//!
//! Both strike in the middle of any code. So the way out allocates nothing and waits for no lock for long:
//! it removes the unfinished files, prints one line, and exits with the code of an error.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;
use std::{mem, ptr, thread};

use super::report::escape;
use super::{Outcome, temporary};

/// The addresses and names of the inputs. Where two had the same addresses, the later has them now.
static INPUTS: Mutex<Vec<(Range<usize>, String)>> = Mutex::new(Vec::new());

/// The lock, unless it stays taken for a second, as it does if the failing thread itself has it.
pub fn lock_soon<T>(mutex: &Mutex<T>) -> Option<MutexGuard<'_, T>> {
    (0..1000).find_map(|_| mutex.try_lock().inspect_err(|_| thread::sleep(Duration::from_millis(1))).ok())
}

fn exit_with(message: &[&str]) -> ! {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    while IS_ENDING.swap(true, SeqCst) {
        thread::sleep(Duration::from_secs(1));
    }
    temporary::remove_all();
    // SAFETY: each pointer and length is that of a string, and both calls are allowed in a signal handler.
    unsafe {
        for part in message {
            libc::write(libc::STDERR_FILENO, part.as_ptr().cast(), part.len());
        }
        libc::_exit(Outcome::Failed as i32)
    }
}

/// For the allocator, where Rust would abort.
#[cfg(target_os = "linux")]
#[cold]
pub fn out_of_memory(size: usize) -> ! {
    exit_with(&[
        "meshz: out of memory: the system refused ",
        itoa::Buffer::new().format(size),
        " more bytes; fewer --threads need less\n",
    ])
}

/// Makes a fault in `bytes`, which may be a mapped file, an error about the input `name`.
pub fn watch_input(bytes: &[u8], name: &str) {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        // SAFETY: all zeros is a valid `sigaction`, and the handler has the signature that `SA_SIGINFO` asks for.
        unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            action.sa_sigaction = on_bus_error as *const () as usize;
            action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
            libc::sigaction(libc::SIGBUS, &action, ptr::null_mut());
        }
    });
    let (start, name) = (bytes.as_ptr().addr(), escape(name));
    let mut inputs = INPUTS.lock().unwrap_or_else(PoisonError::into_inner);
    inputs.retain(|(old, _)| old.end <= start || start + bytes.len() <= old.start);
    inputs.push((start..start + bytes.len(), name));
}

extern "C" fn on_bus_error(signal: libc::c_int, info: *mut libc::siginfo_t, _: *mut libc::c_void) {
    // SAFETY: the system passes a valid record, which for this signal has an address.
    let address = unsafe { (*info).si_addr() }.addr();
    let inputs = lock_soon(&INPUTS);
    if let Some((_, name)) = inputs.iter().flat_map(|all| all.iter()).find(|input| input.0.contains(&address))
    {
        exit_with(&[
            "meshz: ",
            name,
            ": the file became shorter, or its disk failed, while it was being read\n",
        ]);
    }
    drop(signal_hook::low_level::emulate_default_handler(signal));
}
