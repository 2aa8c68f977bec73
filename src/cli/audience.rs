//! Who may read an output: nobody who may not read its input.

use std::fs::Metadata;
use std::io;
use std::path::Path;

use super::temporary::Temporary;

/// The permissions that an output may have. The default sets no limit.
#[derive(Clone, Copy, Default)]
#[cfg_attr(not(unix), allow(dead_code))]
pub struct Audience {
    /// The bits of a Unix mode that are ruled out.
    denied: u32,
    /// The bits of the group hold for this group alone.
    group: Option<u32>,
}

#[cfg(unix)]
impl Audience {
    const GROUP: u32 = 0o070;
    const OTHERS: u32 = 0o007;

    /// Leaves out whoever may not read this input. The mode of a pipe or a device says nothing of its data.
    pub fn within(mut self, input: &Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;
        if !input.is_file() {
            return self;
        }
        let (group_reads, others_read) = (input.mode() & 0o040 != 0, input.mode() & 0o004 != 0);
        if !others_read {
            self.denied |= Self::OTHERS;
        }
        if !group_reads || !others_read && *self.group.get_or_insert(input.gid()) != input.gid() {
            self.denied |= Self::GROUP;
        }
        self
    }

    /// An empty file in `folder`, with the permissions of the `old` file that it replaces, or else those of
    /// any new file. It is at no moment open to more than the audience.
    pub fn create(self, folder: &Path, old: Option<&Metadata>) -> io::Result<Temporary> {
        use std::os::unix::fs::{MetadataExt, PermissionsExt};
        let mut mode = old.map_or(0o666, |old| old.mode() & 0o777) & !self.denied;
        let mut temporary = Temporary::create(folder, mode)?;
        if self.group.is_some() && self.group != Some(temporary.file().metadata()?.gid()) {
            mode &= !Self::GROUP;
            temporary = Temporary::create(folder, mode)?;
        }
        if old.is_some() {
            // File systems without permissions refuse, and then there are none to keep.
            drop(temporary.file().set_permissions(PermissionsExt::from_mode(mode)));
        }
        Ok(temporary)
    }
}

#[cfg(not(unix))]
impl Audience {
    pub fn within(self, _input: &Metadata) -> Self {
        self
    }

    pub fn create(self, folder: &Path, old: Option<&Metadata>) -> io::Result<Temporary> {
        let mut temporary = Temporary::create(folder, 0)?;
        old.inspect(|old| drop(temporary.file().set_permissions(old.permissions())));
        Ok(temporary)
    }
}
