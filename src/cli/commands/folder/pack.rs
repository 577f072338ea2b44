//! A folder, read as a tar stream. Content goes from each file straight into the caller's block.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs::{self, File, Metadata};
use std::io::{self, Read, Take};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tar::EntryType;

use super::header::{Description, RECORD_LEN, padding};
use crate::cli::files::walk::{Entry, walk};
use crate::cli::sys::{self, Attributes, FileId};
use crate::cli::terminal::text;

/// The files that the archive is being written to, which it leaves out.
#[derive(Default)]
pub struct OwnFiles {
    pub ids: Vec<FileId>,
    /// The archive's name. Any other name of a file that it replaces is still packed.
    pub name: Option<OsString>,
}

/// What became of an entry.
pub enum Seen<'a> {
    Packed(&'a Path, &'a Metadata),
    /// A socket, a FIFO or a device.
    Special(&'a Path),
    OwnFile,
}

pub struct Packer<'a, F> {
    root: &'a Path,
    top_name: Vec<u8>,
    own_files: &'a OwnFiles,
    observe: F,
    /// `None` once the stream's end is queued.
    entries: Option<Box<dyn Iterator<Item = Result<Entry>> + Send>>,
    first_names: HashMap<FileId, Vec<u8>>,
    /// Headers and padding, which come before `content`.
    queued: io::Cursor<Vec<u8>>,
    content: Option<Content>,
}

struct Content {
    file: Take<File>,
    path: PathBuf,
    len: u64,
}

impl<'a, F: FnMut(Seen)> Packer<'a, F> {
    /// The entries are named as if `root` were called `top_name`.
    pub fn new(
        root: &'a Path,
        top_name: &Path,
        own_files: &'a OwnFiles,
        observe: F,
    ) -> Result<Self> {
        let mut packer = Self {
            root,
            top_name: sys::path_to_bytes(top_name),
            own_files,
            observe,
            entries: Some(Box::new(walk(root))),
            first_names: HashMap::new(),
            queued: io::Cursor::default(),
            content: None,
        };
        packer.queue(root.to_owned(), &fs::metadata(root)?, None)?;
        Ok(packer)
    }

    /// Queues what comes next. False at the end of the stream.
    fn advance(&mut self) -> Result<bool> {
        self.queued.set_position(0);
        let queued = self.queued.get_mut();
        queued.clear();
        if let Some(Content { file, path, len }) = self.content.take() {
            ensure!(file.limit() == 0, "{}: it shrank while it was read", text::name(path));
            queued.extend_from_slice(padding(len));
        }
        let Some(entries) = &mut self.entries else { return Ok(false) };
        match entries.next().transpose()? {
            Some(entry) => self.add(&entry).with_context(|| text::name(&entry.path))?,
            None => {
                queued.extend_from_slice(&[0; 2 * RECORD_LEN]);
                self.entries = None;
            }
        }
        Ok(true)
    }

    fn add(&mut self, Entry { path, kind }: &Entry) -> Result<()> {
        if !(kind.is_file() || kind.is_dir() || kind.is_symlink()) {
            (self.observe)(Seen::Special(path));
            return Ok(());
        }
        let file = kind.is_file().then(|| sys::open_entry(path)).transpose()?;
        let metadata = file.as_ref().map_or_else(|| fs::symlink_metadata(path), File::metadata)?;
        ensure!(metadata.file_type() == *kind, "it was replaced while the folder was read");
        if FileId::at(path, &metadata).is_some_and(|id| self.own_files.ids.contains(&id))
            && (!sys::has_hard_links(&metadata)
                || path.file_name() == self.own_files.name.as_deref())
        {
            (self.observe)(Seen::OwnFile);
            return Ok(());
        }
        self.queue(path.clone(), &metadata, file)
    }

    fn queue(&mut self, path: PathBuf, metadata: &Metadata, file: Option<File>) -> Result<()> {
        (self.observe)(Seen::Packed(&path, metadata));
        let inner = sys::path_to_bytes(path.strip_prefix(self.root)?);
        let slash: &[u8] = if metadata.is_dir() && !inner.is_empty() { b"/" } else { b"" };
        let name = [&self.top_name[..], b"/", &inner, slash].concat();
        let (kind, len, target) = if metadata.is_dir() {
            (EntryType::Directory, 0, Vec::new())
        } else if let Some(first_name) = self.earlier_name(&path, metadata, &name) {
            (EntryType::Link, 0, first_name)
        } else if let Some(file) = file {
            let len = metadata.len();
            self.content = Some(Content { file: file.take(len), path, len });
            (EntryType::Regular, len, Vec::new())
        } else {
            (EntryType::Symlink, 0, sys::path_to_bytes(&fs::read_link(path)?))
        };
        let attributes = Attributes::of(metadata);
        Description { name: &name, kind, len, target: &target, attributes }
            .append_to(self.queued.get_mut());
        Ok(())
    }

    /// The name under which this file is already in the stream.
    fn earlier_name(&mut self, path: &Path, metadata: &Metadata, name: &[u8]) -> Option<Vec<u8>> {
        if !sys::has_hard_links(metadata) {
            return None;
        }
        let first =
            self.first_names.entry(FileId::at(path, metadata)?).or_insert_with(|| name.to_vec());
        (first != name).then(|| first.clone())
    }

    fn read_some(&mut self, bytes: &mut [u8]) -> Result<usize> {
        loop {
            let mut len = self.queued.read(bytes)?;
            if let (0, Some(Content { file, path, .. })) = (len, &mut self.content) {
                len = file.read(bytes).with_context(|| text::name(path))?;
            }
            if len > 0 || bytes.is_empty() || !self.advance()? {
                return Ok(len);
            }
        }
    }
}

impl<F: FnMut(Seen)> Read for Packer<'_, F> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.read_some(bytes).map_err(|error| io::Error::other(format!("{error:#}")))
    }
}
