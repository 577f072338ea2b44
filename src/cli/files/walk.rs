//! Everything under a folder, in an order that does not depend on the file system.

use std::fs::{self, FileType};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::cli::terminal::text;

pub struct Entry {
    pub path: PathBuf,
    /// Of the entry itself: links are never followed.
    pub kind: FileType,
}

/// The entries under `root`, sorted by name, each folder just before its content. A folder that
/// cannot be read gives an error that names it, and the walk goes on. No descriptor stays open.
pub fn walk(root: &Path) -> impl Iterator<Item = Result<Entry>> + Send + use<> {
    let mut unread = Some(root.to_owned());
    let mut ahead = Vec::new();
    std::iter::from_fn(move || {
        if let Some(folder) = unread.take() {
            match sorted_entries(&folder).with_context(|| text::name(&folder)) {
                Ok(entries) => ahead.extend(entries.into_iter().rev()),
                Err(error) => return Some(Err(error)),
            }
        }
        let entry = ahead.pop()?;
        unread = entry.kind.is_dir().then(|| entry.path.clone());
        Some(Ok(entry))
    })
}

fn sorted_entries(folder: &Path) -> io::Result<Vec<Entry>> {
    let entry = |found: fs::DirEntry| Ok(Entry { kind: found.file_type()?, path: found.path() });
    let entries = fs::read_dir(folder)?.map(|found| found.and_then(entry));
    let mut entries = entries.collect::<io::Result<Vec<_>>>()?;
    entries.sort_unstable_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
    Ok(entries)
}
