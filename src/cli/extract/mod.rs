//! Turns the untrusted tar stream of a folder into files. Of the rest of the command line, this
//! needs only `sys` and `text`.

mod entries;

use std::fs;
use std::io::{self, BufRead, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

pub use entries::{Entry, Kind, Rest, read_entries};

use super::sys::{self, Attributes};
use super::text;

const COPY_LEN: usize = 256 << 10;

/// Folders, parents first, that are yet to get their attributes: filling a folder would spoil its
/// time, and a read-only one could not be filled.
pub struct Unfinished(Vec<(PathBuf, Attributes)>);

/// Fills `root`, which must be empty and closed to other users, with what is in the top folder.
/// Nothing that exists is ever opened or replaced, so an entry cannot write through an earlier one.
pub fn extract(stream: impl BufRead, root: &Path) -> Result<(Unfinished, Rest)> {
    let mut folders = Vec::new();
    let mut buffer = vec![0; COPY_LEN];
    let rest = read_entries(stream, |entry, content| {
        let path = root.join(&entry.path);
        match &entry.kind {
            Kind::Folder => {
                if !folders.is_empty() {
                    sys::create_private_folder(&path)?;
                }
                folders.push((entry.path.clone(), entry.attributes));
            }
            Kind::File { .. } => write_file(&path, content, entry.attributes, &mut buffer)?,
            Kind::Symlink { target } => {
                sys::symlink(target, &path)?;
                entry.attributes.apply_to_link(&path);
            }
            Kind::HardLink { target } => fs::hard_link(root.join(target), &path)?,
        }
        Ok(())
    })?;
    Ok((Unfinished(folders), rest))
}

fn write_file(
    path: &Path,
    content: &mut dyn Read,
    attributes: Attributes,
    buffer: &mut [u8],
) -> io::Result<()> {
    // Nobody else can enter the root yet, so starting with the final mode is safe and saves a call.
    let mut file = sys::create_file(path, attributes.mode & 0o777)?;
    while let len @ 1.. = content.read(buffer)? {
        file.write_all(&buffer[..len])?;
    }
    attributes.apply(&file)?;
    sys::close(file)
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
