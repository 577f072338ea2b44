//! Moves an extracted tree into a folder that exists. Only files and links with the same name as a
//! new one are replaced; nothing else is removed, and no link is followed.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::error::Error;
use crate::sys;

/// The renames that bring one tree into another.
#[derive(Debug)]
pub struct Merge<'a> {
    from: &'a Path,
    into: &'a Path,
    /// Folders that both sides have. Like `moves`, relative to either side.
    shared: Vec<PathBuf>,
    moves: Vec<PathBuf>,
}

impl<'a> Merge<'a> {
    /// Finds every conflict before anything has changed. The file `archive` must stay.
    pub fn plan(from: &'a Path, into: &'a Path, archive: &File) -> Result<Self, Error> {
        let mut merge = Self { from, into, shared: vec![PathBuf::new()], moves: Vec::new() };
        let mut planned = 0;
        while let Some(folder) = merge.shared.get(planned).cloned() {
            for entry in fs::read_dir(from.join(&folder)).map_err(Error::access(&folder))? {
                let entry = entry.map_err(Error::access(&folder))?;
                let path = folder.join(entry.file_name());
                let is_folder = entry.file_type().map_err(Error::access(&path))?.is_dir();
                merge.add(&path, is_folder, archive)?;
            }
            planned += 1;
        }
        Ok(merge)
    }

    fn add(&mut self, path: &Path, is_folder: bool, archive: &File) -> Result<(), Error> {
        let target = self.into.join(path);
        let list = match fs::symlink_metadata(&target) {
            Err(error) if error.kind() == ErrorKind::NotFound => &mut self.moves,
            found => {
                let found = found.map_err(Error::access(path))?;
                let same_sort =
                    if is_folder { found.is_dir() } else { found.is_file() || found.is_symlink() };
                if !same_sort {
                    return Err(Error::InTheWay(path.to_owned()));
                }
                if sys::is_same_file(archive, &target, &found) {
                    return Err(Error::IsArchive(path.to_owned()));
                }
                if is_folder { &mut self.shared } else { &mut self.moves }
            }
        };
        list.push(path.to_owned());
        Ok(())
    }

    /// Renames, into read-only folders too.
    pub fn carry_out(self) -> Result<(), Error> {
        let unlock = |folder: PathBuf| sys::unlock_folder(&folder).map(|before| (folder, before));
        let unlocked: Vec<_> =
            self.shared.iter().map(|folder| self.into.join(folder)).filter_map(unlock).collect();
        let moved = self.moves.iter().try_for_each(|path| {
            fs::rename(self.from.join(path), self.into.join(path)).map_err(Error::access(path))
        });
        for (folder, before) in unlocked.into_iter().rev() {
            fs::set_permissions(&folder, before).map_err(Error::access(&folder))?;
        }
        moved
    }
}
