//! Owners, modes, times and the identity of files.

use std::fs::{File, Metadata, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown, lchown};
use std::path::Path;
use std::time::UNIX_EPOCH;

use rustix::fs::{AtFlags, CWD, Timespec, Timestamps, utimensat};

use super::acl::{Holder, mode_without_acl};
use crate::sys::attributes::Attributes;

const SET_USER: u32 = 0o4000;
const SET_GROUP: u32 = 0o2000;

impl Attributes {
    /// Those of an open file, which has this metadata. If it has an access control list, the mode
    /// is narrowed so that a copy without the list lets no one else in.
    pub fn of_file(file: &File, metadata: &Metadata) -> Self {
        let plain = Self::of(metadata);
        Self { mode: mode_without_acl(plain.mode, Holder::Open(file)), ..plain }
    }

    /// The same for the folder at `path`.
    pub fn of_folder(path: &Path, metadata: &Metadata) -> Self {
        let plain = Self::of(metadata);
        Self { mode: mode_without_acl(plain.mode, Holder::At(path)), ..plain }
    }

    /// Those of something that has no access control list, such as a symbolic link.
    pub fn of(metadata: &Metadata) -> Self {
        Self {
            mode: metadata.mode() & 0o7777,
            user: metadata.uid(),
            group: metadata.gid(),
            modified: metadata.modified().unwrap_or(UNIX_EPOCH),
        }
    }

    /// Gives them to an open file or folder, as far as the user and the file system may. An owner
    /// or group that stands in for the right one gains no rights by it.
    pub fn apply(&self, file: &File) -> io::Result<()> {
        let now = Self::of(&file.metadata()?);
        let mut mode = self.mode;
        if now.group != self.group && fchown(file, None, Some(self.group)).is_err() {
            let shared = mode & (mode >> 3) & 0o7;
            mode = (mode & !(SET_GROUP | 0o77)) | (shared << 3) | shared;
        }
        if now.user != self.user && fchown(file, Some(self.user), None).is_err() {
            mode &= !SET_USER;
        }
        if now.mode != mode {
            where_possible(file.set_permissions(Permissions::from_mode(mode)))?;
        }
        where_possible(file.set_modified(self.modified))
    }

    /// Gives the owner and the time to a symbolic link itself, where that is possible.
    pub fn apply_to_link(&self, path: &Path) {
        let _ = lchown(path, Some(self.user), Some(self.group));
        let time = match self.modified.duration_since(UNIX_EPOCH) {
            Ok(after) => Timespec::try_from(after).ok(),
            Err(before) => Timespec::try_from(before.duration()).ok().map(|time| -time),
        };
        if let Some(time) = time {
            let times = Timestamps { last_access: time, last_modification: time };
            let _ = utimensat(CWD, path, &times, AtFlags::SYMLINK_NOFOLLOW);
        }
    }
}

/// FAT and some network file systems have no modes, and refuse to set them.
fn where_possible(result: io::Result<()>) -> io::Result<()> {
    result.or_else(|error| match error.kind() {
        ErrorKind::PermissionDenied | ErrorKind::Unsupported => Ok(()),
        _ => Err(error),
    })
}

/// The same for all names of one file.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct FileId {
    device: u64,
    inode: u64,
}

impl FileId {
    /// That of an open file.
    pub fn of_file(file: &File) -> Option<Self> {
        file.metadata().ok().as_ref().map(Self::of)
    }

    /// That of the file at `_path`, which has this metadata.
    pub fn at(_path: &Path, metadata: &Metadata) -> Option<Self> {
        Some(Self::of(metadata))
    }

    fn of(metadata: &Metadata) -> Self {
        Self { device: metadata.dev(), inode: metadata.ino() }
    }
}

/// The user that new files belong to.
pub(crate) fn current_user() -> u32 {
    rustix::process::geteuid().as_raw()
}

/// Whether the file has more than one name.
pub(crate) fn has_hard_links(metadata: &Metadata) -> bool {
    metadata.nlink() > 1
}

/// Whether nothing has touched a file between two looks at it.
pub fn is_unchanged(before: &Metadata, after: &Metadata) -> bool {
    let content = |it: &Metadata| (FileId::of(it), it.len(), it.mtime(), it.mtime_nsec());
    let status = |it: &Metadata| (it.ctime(), it.ctime_nsec());
    // The status time shows a change whose mtime was set back, but removing another name of the
    // file moves it too.
    content(before) == content(after)
        && (status(before) == status(after) || after.nlink() < before.nlink())
}
