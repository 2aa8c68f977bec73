//! Unfinished output files, which go away on an error, on Ctrl-C and on a request to terminate.

use std::collections::LinkedList;
use std::ffi::CString;
use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

/// Nothing is allocated under this lock, so a thread that runs out of memory can still take it.
static UNFINISHED: Mutex<LinkedList<CString>> = Mutex::new(LinkedList::new());

fn unfinished() -> MutexGuard<'static, LinkedList<CString>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the unfinished files of a process that is about to end.
#[cfg(unix)]
pub fn remove_all() {
    let Some(unfinished) = super::fatal::lock_soon(&UNFINISHED) else { return };
    for path in &*unfinished {
        // SAFETY: the path ends with a zero.
        unsafe { libc::unlink(path.as_ptr()) };
    }
    // The lock is kept to the end, so that no other thread starts a file.
    std::mem::forget(unfinished);
}

/// A hidden file that takes its real name when it is complete.
pub struct Temporary {
    file: NamedTempFile,
    _listed: Listed,
}

/// An entry of [`UNFINISHED`].
struct Listed(CString);

impl Drop for Listed {
    fn drop(&mut self) {
        unfinished().extract_if(|path| *path == self.0).for_each(drop);
    }
}

impl Temporary {
    /// Creates the file in `folder`. On Unix it gets `mode`, less the umask.
    #[cfg_attr(not(unix), allow(unused_variables))]
    pub fn create(folder: &Path, mode: u32) -> io::Result<Self> {
        let (mut options, mut listed) = (File::options(), CString::default());
        #[cfg(unix)]
        {
            signals::watch()?;
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
        }
        let create = |path: &Path| {
            listed = CString::new(path.as_os_str().as_encoded_bytes())?;
            let mut entry = LinkedList::from([listed.clone()]);
            let mut unfinished = unfinished();
            options.write(true).create_new(true).open(path).inspect(|_| unfinished.append(&mut entry))
        };
        let file = tempfile::Builder::new().prefix(".meshz-").suffix(".tmp").make_in(folder, create)?;
        Ok(Self { file, _listed: Listed(listed) })
    }

    pub fn file(&mut self) -> &mut File {
        self.file.as_file_mut()
    }

    /// Gives the file its name. Without `replace`, a file that has taken the name meanwhile stays.
    pub fn rename(self, path: &Path, replace: bool) -> io::Result<()> {
        // Otherwise a crash could leave neither the old data nor the new. Some file systems cannot sync.
        if replace && fs::symlink_metadata(path).is_ok() {
            self.file.as_file().sync_all().or_else(|error| match error.kind() {
                io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput => Ok(()),
                _ => Err(error),
            })?;
        }
        let file = match replace {
            true => self.file,
            false => match self.file.persist_noclobber(path) {
                Ok(_) => return Ok(()),
                // Some network and removable file systems have only the plain rename.
                Err(refused) if fs::symlink_metadata(path).is_err() => refused.file,
                Err(refused) => return Err(refused.error),
            },
        };
        file.persist(path).map(drop).map_err(|refused| refused.error)
    }
}

#[cfg(unix)]
mod signals {
    use std::sync::{Mutex, PoisonError};
    use std::{io, thread};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    /// Makes the signals that end the process remove the unfinished files first.
    pub fn watch() -> io::Result<()> {
        static IS_WATCHING: Mutex<bool> = Mutex::new(false);
        let mut is_watching = IS_WATCHING.lock().unwrap_or_else(PoisonError::into_inner);
        if *is_watching {
            return Ok(());
        }
        let heeded = [SIGHUP, SIGINT, SIGTERM, SIGXFSZ].into_iter().filter(|&signal| !is_ignored(signal));
        let Ok(mut signals) = Signals::new(heeded) else { return Ok(()) };
        let watcher = thread::Builder::new().stack_size(1 << 16).spawn(move || {
            // Once SIGXFSZ is caught, a write beyond the limit on file sizes fails like one to a full disk.
            for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
                super::remove_all();
                // Dying of the signal, and not with an exit code, also stops a shell's loop.
                drop(emulate_default_handler(signal));
            }
        });
        watcher.map_err(|error| io::Error::other(format!("out of memory or of threads: {error}")))?;
        *is_watching = true;
        Ok(())
    }

    /// Whether the parent, such as `nohup`, has asked that the signal do nothing.
    fn is_ignored(signal: libc::c_int) -> bool {
        // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it in.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action) == 0
                && action.sa_sigaction == libc::SIG_IGN
        }
    }
}
