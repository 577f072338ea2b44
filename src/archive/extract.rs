//! Turns the untrusted entries of a folder into files.
//!
//! Nothing that exists is ever opened or replaced, and every path lies directly in a folder that
//! this extraction has created. So no entry can write through an earlier one.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::entries::{Rest, read_entries};
use super::entry::{Entry, Kind};
use super::error::Error;
use super::patterns::Selection;
use super::printable::name;
use super::salvage::Survey;
use super::source::{Source, Unread};
use super::writers::{Root, Writers, Writing};
use crate::sys::{self, Attributes};

/// Fills a folder with what is in an archive's top folder.
pub struct Extraction<'a> {
    root: Root<'a>,
    made: Made<'a>,
    selection: Selection<'a>,
}

/// All but regular files. Paths are relative to `root`.
struct Made<'a> {
    root: &'a Path,
    folders: HashSet<PathBuf>,
    /// Of all folders so far, since a later entry may need one that was not selected.
    attributes: HashMap<PathBuf, Attributes>,
    /// The other names of each file. They come last, because it may not be written yet.
    hard_links: BTreeMap<PathBuf, Vec<PathBuf>>,
    missing: Vec<MissingLink>,
}

/// What an [`Extraction`] leaves to its caller.
#[derive(Debug)]
pub struct Extracted {
    /// To be finished where the folder ends up.
    pub folders: Unfinished,
    /// Everything else is there.
    pub missing: Vec<MissingLink>,
}

/// A link that could not be made, as on a file system that has none.
#[derive(Debug, thiserror::Error)]
#[error("{}: cannot make the link to {}: {cause}", name(.path), name(.target))]
pub struct MissingLink {
    path: PathBuf,
    target: PathBuf,
    cause: io::Error,
}

impl<'a> Extraction<'a> {
    /// `root` must be empty and closed to other users.
    pub fn new(root: &'a Path, selection: Selection<'a>, writing: Writing) -> Self {
        let made = Made {
            root,
            folders: HashSet::from([PathBuf::new()]),
            attributes: HashMap::new(),
            hard_links: BTreeMap::new(),
            missing: Vec::new(),
        };
        Self { root: Root::new(root, writing), made, selection }
    }

    /// Restores the selected entries of a tar stream.
    pub fn fill(&mut self, source: &mut dyn Source) -> Result<Rest, Error> {
        let Self { root, made, selection } = self;
        let unread = if selection.is_everything() { Unread::Verify } else { Unread::PassOver };
        let rest = root.with_writers(|writers| {
            read_entries(source, unread, |entry, content| {
                made.offer(entry, content, selection, writers)
            })
        })?;
        selection.check().map(|()| rest)
    }

    /// Restores the selected entries that `survey` has found intact in `tar`.
    pub fn salvage(&mut self, mut tar: &File, survey: &Survey) -> Result<(), Error> {
        let Self { root, made, selection } = self;
        root.with_writers(|writers| {
            survey.intact.iter().try_for_each(|(entry, content)| {
                tar.seek(SeekFrom::Start(content.start)).map_err(Error::stream)?;
                made.offer(entry, &mut tar.take(content.end - content.start), selection, writers)
            })
        })?;
        selection.check()
    }

    /// Whether a selected hard link leads to an entry that was passed over.
    pub fn lacks_targets(&mut self) -> bool {
        self.made.hard_links.keys().any(|target| !self.selection.takes(target, false))
    }

    /// Reads the stream again, and gives each such entry the name of its link.
    pub fn fill_targets(&mut self, source: &mut dyn Source) -> Result<(), Error> {
        let Self { root, made, selection } = self;
        root.with_writers(|writers| {
            read_entries(source, Unread::PassOver, |entry, content| {
                if !matches!(entry.kind, Kind::File(_) | Kind::Symlink(_))
                    || selection.takes(&entry.path, false)
                {
                    return Ok(());
                }
                let mut names = made.hard_links.remove(&entry.path).unwrap_or_default();
                let Some(path) = names.pop() else { return Ok(()) };
                made.hard_links.entry(path.clone()).or_default().extend(names);
                made.add(&path, entry, content, writers)
            })
            .map(drop)
        })
    }

    /// Makes the hard links, and waits for the disk if that is wanted.
    pub fn finish(self) -> Result<Extracted, Error> {
        let Self { root, mut made, .. } = self;
        for (target, paths) in std::mem::take(&mut made.hard_links) {
            let is_ours = target.parent().is_some_and(|parent| made.folders.contains(parent));
            for path in paths {
                let linked = match is_ours {
                    true => fs::hard_link(root.path.join(&target), root.path.join(&path)),
                    false => Err(ErrorKind::NotFound.into()),
                };
                made.note_link(linked, &path, &target)?;
            }
        }
        root.sync(made.folders.iter().map(PathBuf::as_path)).map_err(Error::Sync)?;
        let with_attributes = |path| (made.attributes.get(&path).copied(), path);
        let mut folders: Vec<_> = made.folders.into_iter().map(with_attributes).collect();
        folders.sort_unstable_by(|a, b| a.1.as_os_str().cmp(b.1.as_os_str()));
        Ok(Extracted { folders: Unfinished(folders), missing: made.missing })
    }
}

impl Made<'_> {
    fn offer(
        &mut self,
        entry: &Entry,
        content: &mut dyn Read,
        selection: &mut Selection,
        writers: &mut Writers,
    ) -> Result<(), Error> {
        if entry.is_folder() {
            self.attributes.insert(entry.path.clone(), entry.attributes);
        }
        if entry.path.parent().is_none() || !selection.takes(&entry.path, entry.is_folder()) {
            return Ok(());
        }
        self.add(&entry.path, entry, content, writers)
    }

    fn add(
        &mut self,
        path: &Path,
        entry: &Entry,
        content: &mut dyn Read,
        writers: &mut Writers,
    ) -> Result<(), Error> {
        let absent = path.ancestors().skip(1).take_while(|it| !self.folders.contains(*it));
        for folder in absent.collect::<Vec<_>>().into_iter().rev() {
            self.add_folder(folder)?;
        }
        match &entry.kind {
            Kind::Folder => self.add_folder(path),
            Kind::File(len) => writers.add(path, entry.attributes, *len, content),
            Kind::Symlink(target) => {
                let link = self.root.join(path);
                let linked = sys::symlink(target, &link);
                self.note_link(linked.map(|()| entry.attributes.apply_to_link(&link)), path, target)
            }
            Kind::HardLink(target) => {
                self.hard_links.entry(target.clone()).or_default().push(path.to_owned());
                Ok(())
            }
        }
    }

    fn add_folder(&mut self, path: &Path) -> Result<(), Error> {
        sys::create_private_folder(&self.root.join(path)).map_err(Error::create(path))?;
        self.folders.insert(path.to_owned());
        Ok(())
    }

    fn note_link(
        &mut self,
        linked: io::Result<()>,
        path: &Path,
        target: &Path,
    ) -> Result<(), Error> {
        use ErrorKind::{AlreadyExists, QuotaExceeded, StorageFull};
        match linked {
            Err(cause) if !matches!(cause.kind(), AlreadyExists | QuotaExceeded | StorageFull) => {
                self.missing.push(MissingLink { path: path.into(), target: target.into(), cause });
                Ok(())
            }
            other => other.map_err(Error::create(path)),
        }
    }
}

/// Folders, parents first, that are yet to get their attributes: filling a folder would spoil its
/// time, and a read-only one could not be filled. One whose entry was lost has none, and stays private.
#[derive(Debug)]
pub struct Unfinished(Vec<(Option<Attributes>, PathBuf)>);

impl Unfinished {
    /// The paths, relative to the top folder.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().map(|(_, path)| path.as_path())
    }

    /// Leaves the top folder as it is.
    pub fn without_top(mut self) -> Self {
        self.0.retain(|(_, path)| path.parent().is_some());
        self
    }

    /// Sets the attributes of the folders, which are now under `root`.
    pub fn finish(self, root: &Path) -> Result<(), Error> {
        self.0.iter().rev().try_for_each(|(attributes, path)| {
            let Some(attributes) = attributes else { return Ok(()) };
            let applied = sys::open_folder(&root.join(path)).and_then(|it| attributes.apply(&it));
            applied.map_err(Error::access(path))
        })
    }
}

/// Removes what an [`Extraction`] has made, read-only folders too, with one descriptor at any depth.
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
