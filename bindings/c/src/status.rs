//! Errors as codes and messages, and the wall that panics stop at.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use meshz::ErrorKind;

/// How a call ended. Later releases may add kinds of failure.
#[repr(C)]
#[derive(Clone, Copy)]
#[allow(clippy::enum_variant_names, reason = "C has one name space")]
pub enum MeshzStatus {
    /// It succeeded.
    MeshzOk = 0,
    /// The file breaks the rules of its format.
    MeshzMalformed = 1,
    /// The file ends before all that it announces.
    MeshzTruncated = 2,
    /// A checksum does not match.
    MeshzDamaged = 3,
    /// The file or the options need something that this release lacks.
    MeshzUnsupported = 4,
    /// The file exceeds the memory limit, or another documented limit.
    MeshzLimit = 5,
    /// An argument cannot be used.
    MeshzInvalid = 6,
    /// A bug in meshz.
    MeshzInternal = 7,
}

pub(crate) struct Failure(pub MeshzStatus, pub String);

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

pub(crate) fn invalid(message: impl Into<String>) -> Failure {
    Failure(MeshzStatus::MeshzInvalid, message.into())
}

impl From<meshz::Error> for Failure {
    fn from(error: meshz::Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Malformed => MeshzStatus::MeshzMalformed,
            ErrorKind::Truncated => MeshzStatus::MeshzTruncated,
            ErrorKind::Damaged => MeshzStatus::MeshzDamaged,
            ErrorKind::Unsupported => MeshzStatus::MeshzUnsupported,
            ErrorKind::Limit => MeshzStatus::MeshzLimit,
            ErrorKind::Invalid => MeshzStatus::MeshzInvalid,
            _ => MeshzStatus::MeshzInternal,
        };
        Self(status, error.to_string())
    }
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// Text for C, which would end at a zero byte.
pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\u{fffd}")).unwrap_or_default()
}

/// Does the work of one call.
pub(crate) fn guarded(work: impl FnOnce() -> Outcome) -> MeshzStatus {
    let bug = |_| Err(Failure(MeshzStatus::MeshzInternal, "internal error; this is a bug in meshz".into()));
    let Err(Failure(status, message)) = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(bug) else {
        return MeshzStatus::MeshzOk;
    };
    // A thread that is ending may have lost its place for messages already.
    let _ = LAST_ERROR.try_with(|last| last.replace(c_string(&message)));
    status
}

/// Why this thread's latest failed call failed, in UTF-8. The text lasts until its next call fails.
#[unsafe(no_mangle)]
pub extern "C" fn meshz_last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}
