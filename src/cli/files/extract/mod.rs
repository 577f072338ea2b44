//! Turns the untrusted tar stream of a folder into files. Of the rest of the command line, this
//! needs only `sys` and `text`.

mod entries;
mod files;

use std::fs;
use std::io::{self, BufRead};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

pub use entries::{Entry, Kind, Rest, read_entries};
pub use files::MAX_WRITERS;

use crate::cli::sys::{self, Attributes};
use crate::cli::terminal::text;

/// Folders, parents first, that are yet to get their attributes: filling a folder would spoil its
/// time, and a read-only one could not be filled.
pub struct Unfinished(Vec<(PathBuf, Attributes)>);

/// Fills `root`, which must be empty and closed to other users, with what is in the top folder.
/// Nothing that exists is ever opened or replaced, so an entry cannot write through an earlier one.
pub fn extract(stream: impl BufRead, root: &Path, threads: usize) -> Result<(Unfinished, Rest)> {
    let (mut folders, mut hard_links) = (Vec::new(), Vec::new());
    let rest = files::with_writers(root, threads, |files| {
        read_entries(stream, |entry, content| {
            match &entry.kind {
                Kind::Folder => {
                    if !folders.is_empty() {
                        sys::create_private_folder(&root.join(&entry.path))?;
                    }
                    folders.push((entry.path.clone(), entry.attributes));
                }
                Kind::File { len } => files.add(entry, *len, content)?,
                Kind::Symlink { target } => {
                    let path = root.join(&entry.path);
                    sys::symlink(target, &path)?;
                    entry.attributes.apply_to_link(&path);
                }
                // Its target may not be written yet.
                Kind::HardLink { target } => hard_links.push((target.clone(), entry.path.clone())),
            }
            Ok(())
        })
    })?;
    for (target, path) in hard_links {
        fs::hard_link(root.join(target), root.join(&path))
            .with_context(|| format!("cannot create {}", text::name(path)))?;
    }
    Ok((Unfinished(folders), rest))
}

impl Unfinished {
    /// The paths, relative to the top folder.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().map(|(path, _)| path.as_path())
    }

    /// Leaves the top folder as it is.
    pub fn without_top(mut self) -> Self {
        self.0.retain(|(path, _)| path.parent().is_some());
        self
    }

    /// Sets the attributes of the folders, which are now under `root`.
    pub fn finish(self, root: &Path) -> Result<()> {
        self.0.iter().rev().try_for_each(|(path, attributes)| {
            let applied = sys::open_folder(&root.join(path)).and_then(|it| attributes.apply(&it));
            applied.with_context(|| text::name(path))
        })
    }
}

/// Removes what [`extract`] has made, read-only folders too, with one descriptor at any depth.
pub fn remove_tree(root: &Path) -> io::Result<()> {
    let mut folders = vec![root.to_owned()];
    let mut emptied = 0;
    while let Some(folder) = folders.get(emptied) {
        sys::unlock_folder(folder);
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            if entry.file_type()?.is_dir() {
                folders.push(entry.path());
            } else {
                fs::remove_file(entry.path())?;
            }
        }
        emptied += 1;
    }
    folders.iter().rev().try_for_each(fs::remove_dir)
}
