//! A folder, read as a tar stream. A long file goes straight into the caller's block.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs::{self, Metadata};
use std::io::{self, Read};
use std::mem;
use std::path::{Path, PathBuf};

use tar::EntryType;

use super::content::{Change, Content};
use super::error::Error;
use super::header::{Description, END_LEN, padding};
use super::patterns::Exclusions;
use super::walk::{Listed, Walk};
use crate::sys::{self, Attributes, FileId};

/// What to pack.
#[derive(Clone, Copy, Debug)]
pub struct Packing<'a> {
    /// The folder.
    pub root: &'a Path,
    /// The entries are named as if the folder were called this.
    pub top_name: &'a Path,
    /// What the user wants left out.
    pub exclusions: &'a Exclusions,
    /// What to do about entries that cannot be opened.
    pub unreadable: Unreadable,
    /// What must be left out.
    pub own_files: &'a OwnFiles,
}

/// What to do about an entry that cannot be opened.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unreadable {
    /// Stop with an error.
    #[default]
    Fail,
    /// Go on without it.
    Skip,
}

impl Unreadable {
    /// Why an entry that gave this error is left out, or the error again if it must not be.
    pub fn excuse(self, cause: io::Error) -> io::Result<Skip> {
        if sys::means_vanished(&cause) {
            Ok(Skip::Vanished)
        } else if self == Self::Skip && !sys::means_shortage(&cause) {
            Ok(Skip::Unreadable(cause))
        } else {
            Err(cause)
        }
    }
}

/// The files that the archive is being written to, which it leaves out.
#[derive(Debug, Default)]
pub struct OwnFiles {
    /// The new file, and the one that it is to replace.
    pub ids: Vec<FileId>,
    /// The archive's name. Any other name of a file that it replaces is still packed.
    pub name: Option<OsString>,
}

/// What became of an entry.
#[derive(Debug)]
pub enum Seen<'a> {
    /// It is in the stream, with these attributes.
    Packed(&'a Metadata, Attributes),
    /// It was packed, but has not held still.
    Changed(Change),
    /// It is not in the stream. A folder that was packed may be so without its content.
    Skipped(Skip),
}

/// Why an entry is left out.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each has its message")]
pub enum Skip {
    #[error("it is excluded")]
    Excluded,
    #[error("it is the archive itself")]
    OwnFile,
    #[error("not a file, a folder or a link")]
    Special,
    #[error("it has vanished")]
    Vanished,
    #[error(transparent)]
    Unreadable(io::Error),
}

/// Reads a folder as a tar stream. A read fails with an [`io::Error`] that wraps an [`Error`].
pub struct Packer<'a, F> {
    packing: Packing<'a>,
    observe: F,
    /// `None` once the stream's end is queued.
    entries: Option<Walk>,
    first_names: HashMap<FileId, Vec<u8>>,
    /// Headers and padding, which come before `content`.
    queued: io::Cursor<Vec<u8>>,
    content: Option<(PathBuf, Content)>,
    spare: Vec<u8>,
}

impl<'a, F: FnMut(&Path, Seen)> Packer<'a, F> {
    /// `observe` is told about each entry as the stream reaches it.
    pub fn new(packing: Packing<'a>, observe: F) -> Result<Self, Error> {
        let root = packing.root;
        let mut packer = Self {
            packing,
            observe,
            entries: Some(Walk::new(root)),
            first_names: HashMap::new(),
            queued: io::Cursor::default(),
            content: None,
            spare: Vec::new(),
        };
        let queued = fs::metadata(root).and_then(|it| packer.queue(root, Path::new(""), it, None));
        queued.map(|()| packer).map_err(Error::access(root))
    }

    /// Queues what comes next. False at the end of the stream.
    fn advance(&mut self) -> Result<bool, Error> {
        self.queued.set_position(0);
        self.queued.get_mut().clear();
        if let Some((path, content)) = self.content.take() {
            self.queued.get_mut().extend_from_slice(padding(content.len));
            let change;
            (change, self.spare) = content.finish().map_err(Error::access(&path))?;
            change.into_iter().for_each(|change| (self.observe)(&path, Seen::Changed(change)));
        }
        let Some(entries) = &mut self.entries else { return Ok(false) };
        let (path, skip) = match entries.next() {
            None => {
                self.queued.get_mut().extend_from_slice(&[0; END_LEN]);
                self.entries = None;
                return Ok(true);
            }
            Some(Ok(listed)) => match self.add(&listed).transpose() {
                None => return Ok(true),
                Some(skip) => (listed.path, skip),
            },
            Some(Err(Error::Access { path, cause })) if path != self.packing.root => {
                (path, Err(cause))
            }
            Some(Err(error)) => return Err(error),
        };
        let skip = skip.or_else(|cause| self.packing.unreadable.excuse(cause));
        (self.observe)(&path, Seen::Skipped(skip.map_err(Error::access(&path))?));
        self.entries.iter_mut().for_each(Walk::prune);
        Ok(true)
    }

    /// Queues the entry, or nothing at all.
    fn add(&mut self, Listed { path, kind }: &Listed) -> io::Result<Option<Skip>> {
        let Packing { root, top_name, exclusions, own_files, .. } = self.packing;
        let inner = path.strip_prefix(root).expect("a walk stays under its root");
        if exclusions.cover(top_name, inner, kind.is_dir()) {
            return Ok(Some(Skip::Excluded));
        }
        if !(kind.is_file() || kind.is_dir() || kind.is_symlink()) {
            return Ok(Some(Skip::Special));
        }
        let is_own = |metadata: &Metadata| {
            FileId::at(path, metadata).is_some_and(|id| own_files.ids.contains(&id))
                && (!sys::has_hard_links(metadata) || path.file_name() == own_files.name.as_deref())
        };
        let file = match kind.is_file().then(|| sys::open_entry(path)).transpose() {
            // The umask may have made it unreadable.
            Err(_) if fs::symlink_metadata(path).is_ok_and(|it| is_own(&it)) => None,
            file => file?,
        };
        let metadata =
            file.as_ref().map_or_else(|| fs::symlink_metadata(path), |it| it.metadata())?;
        if is_own(&metadata) {
            Ok(Some(Skip::OwnFile))
        } else if metadata.file_type() != *kind {
            Ok(Some(Skip::Vanished))
        } else {
            self.queue(path, inner, metadata, file).map(|()| None)
        }
    }

    fn queue(
        &mut self,
        path: &Path,
        inner: &Path,
        metadata: Metadata,
        file: Option<fs::File>,
    ) -> io::Result<()> {
        let [top, inner] = [self.packing.top_name, inner].map(sys::path_to_bytes);
        let slash: &[u8] = if metadata.is_dir() && !inner.is_empty() { b"/" } else { b"" };
        let name = [&top[..], b"/", &inner, slash].concat();
        let attributes = match &file {
            Some(file) => Attributes::of_file(file, &metadata),
            None if metadata.is_dir() => Attributes::of_folder(path, &metadata),
            None => Attributes::of(&metadata),
        };
        let has_other_names = !metadata.is_dir() && sys::has_hard_links(&metadata);
        let id = has_other_names.then(|| FileId::at(path, &metadata)).flatten();
        let (kind, len, target) = if metadata.is_dir() {
            (EntryType::Directory, 0, Vec::new())
        } else if let Some(first_name) = id.as_ref().and_then(|id| self.first_names.get(id)) {
            (EntryType::Link, 0, first_name.clone())
        } else if let Some(file) = file {
            let content = Content::new(file, metadata.clone(), mem::take(&mut self.spare))?;
            let (_, content) = self.content.insert((path.to_owned(), content));
            (EntryType::Regular, content.len, Vec::new())
        } else {
            (EntryType::Symlink, 0, sys::path_to_bytes(&fs::read_link(path)?))
        };
        Description { name: &name, kind, len, target: &target, attributes }
            .append_to(self.queued.get_mut());
        if let Some(id) = id {
            self.first_names.entry(id).or_insert(name);
        }
        (self.observe)(path, Seen::Packed(&metadata, attributes));
        Ok(())
    }
}

impl<F: FnMut(&Path, Seen)> Read for Packer<'_, F> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        loop {
            let mut len = self.queued.read(bytes)?;
            if let (0, Some((path, content))) = (len, &mut self.content) {
                len = content.read(bytes).map_err(Error::access(path)).map_err(io::Error::other)?;
            }
            if len > 0 || bytes.is_empty() || !self.advance().map_err(io::Error::other)? {
                return Ok(len);
            }
        }
    }
}
