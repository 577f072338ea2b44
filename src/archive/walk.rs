//! Everything under a folder, in an order that does not depend on the file system.

use std::fs::{self, FileType};
use std::io;
use std::path::{Path, PathBuf};

use super::error::Error;

/// A name in a folder.
#[derive(Debug)]
pub struct Listed {
    /// It starts with the root of the walk.
    pub path: PathBuf,
    /// Of the entry itself: links are never followed.
    pub kind: FileType,
}

/// The entries under a folder, sorted by name, each folder just before its content. A folder that
/// cannot be read gives an [`Error::Access`], and the walk goes on. No descriptor stays open.
#[derive(Debug)]
pub struct Walk {
    unread: Option<PathBuf>,
    /// Last first.
    ahead: Vec<Listed>,
}

impl Walk {
    /// Starts under `root`.
    pub fn new(root: &Path) -> Self {
        Self { unread: Some(root.to_owned()), ahead: Vec::new() }
    }

    /// Leaves out the content of the entry that came last, if that is a folder.
    pub fn prune(&mut self) {
        self.unread = None;
    }
}

impl Iterator for Walk {
    type Item = Result<Listed, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(folder) = self.unread.take() {
            match sorted_entries(&folder) {
                Ok(entries) => self.ahead.extend(entries.into_iter().rev()),
                Err(cause) => return Some(Err(Error::Access { path: folder, cause })),
            }
        }
        let entry = self.ahead.pop()?;
        self.unread = entry.kind.is_dir().then(|| entry.path.clone());
        Some(Ok(entry))
    }
}

fn sorted_entries(folder: &Path) -> io::Result<Vec<Listed>> {
    let mut entries = Vec::new();
    for found in fs::read_dir(folder)? {
        let found = found?;
        match found.file_type() {
            // Some file systems need a second call for the kind, by when the entry may be gone.
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            kind => entries.push(Listed { kind: kind?, path: found.path() }),
        }
    }
    entries.sort_unstable_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
    Ok(entries)
}
