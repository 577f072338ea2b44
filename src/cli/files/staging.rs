//! Work in progress under a temporary name, which either gets its final name or is removed.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};

use dcd::internal::sys;

use super::cleanup::{self, Cleanup};

/// What to do when the final name is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Existing {
    Refuse,
    Replace,
}

impl Existing {
    /// What `-f` asks for.
    pub fn replace_if(force: bool) -> Self {
        if force { Self::Replace } else { Self::Refuse }
    }
}

/// A temporary file or folder. Dropping it removes it, and so does a signal.
pub struct Staged {
    path: PathBuf,
    removal: Cleanup,
}

impl Staged {
    /// Finds a free name in `folder`. `create` must fail if the name that it is given exists.
    pub fn new<T>(
        folder: &Path,
        create: impl Fn(&Path) -> io::Result<T>,
        remove: fn(&Path) -> io::Result<()>,
    ) -> io::Result<(Self, T)> {
        cleanup::uninterrupted(|| {
            loop {
                let path = folder.join(temporary_name());
                let created = match create(&path) {
                    Err(error) if error.kind() == ErrorKind::AlreadyExists => continue,
                    other => other?,
                };
                let doomed = path.clone();
                let removal = Cleanup::new(move || drop(remove(&doomed)));
                return Ok((Self { path, removal }, created));
            }
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Renames it. With [`Existing::Refuse`], even a name that was taken a moment ago is safe.
    pub fn publish(self, destination: &Path, existing: Existing) -> io::Result<()> {
        cleanup::uninterrupted(|| {
            match existing {
                Existing::Refuse => sys::rename_new(&self.path, destination)?,
                Existing::Replace => std::fs::rename(&self.path, destination)?,
            }
            self.removal.cancel();
            Ok(())
        })
    }
}

/// Short, so that it fits wherever the final name does.
fn temporary_name() -> String {
    static PROCESS: LazyLock<u32> = LazyLock::new(std::process::id);
    static NEXT: AtomicU64 = AtomicU64::new(0);
    format!(".dcd-{}-{}.tmp", *PROCESS, NEXT.fetch_add(1, Ordering::Relaxed))
}

/// The folder that holds `path`.
pub fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
