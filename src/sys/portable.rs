//! Windows. It has no owners, modes or hard links to keep; `unix/` documents each item.

#![allow(missing_docs)]

use std::fs::{self, File, Metadata, Permissions};
use std::io;
use std::os::windows::fs::{OpenOptionsExt, symlink_dir, symlink_file};
use std::path::{Component, Path};
use std::time::UNIX_EPOCH;

use super::attributes::Attributes;
use super::ending::{Ending, FatalSignal};
use super::rename::rename_new_in_steps;

pub use std::os::windows::io::AsHandle as Handle;

pub const SYNCS_FILE_SYSTEMS: bool = false;
const FILE_WRITE_ATTRIBUTES: u32 = 0x100;
const FILE_FLAG_BACKUP_SEMANTICS: u32 = 0x0200_0000;

pub fn stdin() -> io::Result<File> {
    io::stdin().as_handle().try_clone_to_owned().map(File::from)
}

pub fn stdout() -> io::Result<File> {
    io::stdout().as_handle().try_clone_to_owned().map(File::from)
}

pub fn write_unlocked_to_stderr(message: &str) {
    let _ = io::Write::write_all(&mut io::stderr(), message.as_bytes());
}

pub fn close_stdout() -> io::Result<()> {
    Ok(())
}

pub fn enlarge_pipe(_pipe: &File) {}

/// There is nothing to wait on, so the caller tries again in a moment.
pub(super) fn wait_to_read(_handle: &impl Handle) -> io::Result<()> {
    std::thread::sleep(std::time::Duration::from_millis(1));
    Ok(())
}

pub(super) use wait_to_read as wait_to_write;

pub fn create_file(path: &Path, _mode: u32) -> io::Result<File> {
    File::create_new(path)
}

pub fn close(_file: File) -> io::Result<()> {
    Ok(())
}

pub fn rename_new(from: &Path, to: &Path) -> io::Result<()> {
    rename_new_in_steps(from, to)
}

pub fn is_stream(metadata: &Metadata) -> bool {
    !metadata.is_file() && !metadata.is_dir()
}

pub fn descriptor_named(_path: &Path) -> Option<u32> {
    None
}

pub fn reopen_to_write(_descriptor: u32, _target: &Metadata) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

/// NTFS fills what is skipped, unless a file is marked as sparse.
pub fn position_for_holes(_file: &File) -> Option<u64> {
    None
}

/// A colon would name a drive, or a hidden stream of another file.
pub(crate) fn path_from_bytes(bytes: &[u8]) -> Option<&Path> {
    str::from_utf8(bytes).ok().filter(|name| !name.contains(':')).map(Path::new)
}

pub(crate) fn path_to_bytes(path: &Path) -> Vec<u8> {
    let parts = path.components().map(|part| match part {
        Component::RootDir => &[][..],
        _ => part.as_os_str().as_encoded_bytes(),
    });
    parts.collect::<Vec<_>>().join(&b'/')
}

pub fn symlink(target: &Path, link: &Path) -> io::Result<()> {
    let is_folder = link.parent().is_some_and(|parent| parent.join(target).is_dir());
    if is_folder { symlink_dir(target, link) } else { symlink_file(target, link) }
}

pub fn open_entry(path: &Path) -> io::Result<File> {
    File::open(path)
}

pub(crate) fn means_vanished(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::NotFound
}

pub(crate) fn means_shortage(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::OutOfMemory
}

pub(crate) fn open_folder(path: &Path) -> io::Result<File> {
    File::options()
        .access_mode(FILE_WRITE_ATTRIBUTES)
        .custom_flags(FILE_FLAG_BACKUP_SEMANTICS)
        .open(path)
}

pub fn create_private_folder(path: &Path) -> io::Result<()> {
    fs::create_dir(path)
}

pub fn unlock_folder(_path: &Path) -> Option<Permissions> {
    None
}

/// NTFS journals names in order, and offers no way to wait for a folder.
pub fn sync_folder(_path: &Path) -> io::Result<()> {
    Ok(())
}

pub fn sync_file(file: &File) -> io::Result<()> {
    file.sync_all()
}

pub fn file_system_of(_metadata: &Metadata) -> u64 {
    0
}

pub fn sync_file_system(_file: &File) -> io::Result<()> {
    Ok(())
}

pub fn forget_cached(_file: &File) {}

pub fn remove_acl(_file: &File) -> io::Result<()> {
    Ok(())
}

pub(crate) fn current_user() -> u32 {
    0
}

pub fn thread_limit() -> Option<u64> {
    None
}

pub fn descriptor_limit() -> Option<u64> {
    None
}

impl Attributes {
    pub fn of_file(_file: &File, metadata: &Metadata) -> Self {
        Self::of(metadata)
    }

    pub fn of_folder(_path: &Path, metadata: &Metadata) -> Self {
        Self::of(metadata)
    }

    pub fn of(metadata: &Metadata) -> Self {
        let mode = match (metadata.is_dir(), metadata.permissions().readonly()) {
            (true, _) => 0o755,
            (false, true) => 0o444,
            (false, false) => 0o644,
        };
        Self { mode, user: 0, group: 0, modified: metadata.modified().unwrap_or(UNIX_EPOCH) }
    }

    pub fn apply(&self, file: &File) -> io::Result<()> {
        file.set_modified(self.modified)
    }

    pub fn apply_to_link(&self, _path: &Path) {}
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct FileId(same_file::Handle);

impl FileId {
    pub fn of_file(file: &File) -> Option<Self> {
        file.try_clone().and_then(same_file::Handle::from_file).ok().map(Self)
    }

    pub fn at(path: &Path, metadata: &Metadata) -> Option<Self> {
        same_file::Handle::from_path(path).ok().filter(|_| !metadata.is_symlink()).map(Self)
    }
}

pub(crate) fn has_hard_links(_metadata: &Metadata) -> bool {
    false
}

pub fn is_unchanged(before: &Metadata, after: &Metadata) -> bool {
    let state = |it: &Metadata| (it.file_type(), it.len(), it.modified().ok(), it.created().ok());
    state(before) == state(after)
}

impl FatalSignal {
    pub fn raise(self) {}
}

pub fn must_watch() -> bool {
    false
}

/// Ctrl-C and the closing of the console count as SIGINT.
pub fn on_ending(handle: fn(Ending)) {
    let _ = ctrlc::set_handler(move || handle(Ending::Signal(FatalSignal(2))));
}
