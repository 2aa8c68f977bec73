//! Unfinished output files, which go away on an error, on Ctrl-C and on a request to terminate.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A hidden file that takes its real name when it is complete.
pub struct Temporary {
    file: NamedTempFile,
    _listed: Listed,
}

/// An entry of [`UNFINISHED`].
struct Listed(PathBuf);

impl Drop for Listed {
    fn drop(&mut self) {
        unfinished().retain(|path| *path != self.0);
    }
}

impl Temporary {
    /// Creates the file in `folder`, with the permissions of any new file.
    pub fn create(folder: &Path) -> io::Result<Self> {
        #[cfg(unix)]
        signals::watch();
        let mut unfinished = unfinished();
        let create = |path: &Path| File::options().write(true).create_new(true).open(path);
        let file = tempfile::Builder::new().prefix(".meshz-").suffix(".tmp").make_in(folder, create)?;
        let path = file.path().to_owned();
        unfinished.push(path.clone());
        Ok(Self { file, _listed: Listed(path) })
    }

    pub fn file(&mut self) -> &mut File {
        self.file.as_file_mut()
    }

    /// Gives the file its name. Without `replace`, a file that has taken the name meanwhile stays.
    pub fn rename(self, path: &Path, replace: bool) -> io::Result<()> {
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
    use std::sync::Once;
    use std::{fs, thread};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    /// Makes the signals that end the process remove the unfinished files first.
    pub fn watch() {
        static STARTED: Once = Once::new();
        STARTED.call_once(|| {
            let heeded = [SIGHUP, SIGINT, SIGTERM, SIGXFSZ].into_iter().filter(|&signal| !is_ignored(signal));
            let Ok(mut signals) = Signals::new(heeded) else { return };
            thread::spawn(move || {
                // Once SIGXFSZ is caught, a write beyond the limit on file sizes fails like one to a full disk.
                for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
                    // The lock is kept to the end, so that no other thread starts a file.
                    let unfinished = super::unfinished();
                    unfinished.iter().for_each(|path| drop(fs::remove_file(path)));
                    // Dying of the signal, and not with an exit code, also stops a shell's loop.
                    drop(emulate_default_handler(signal));
                }
            });
        });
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
