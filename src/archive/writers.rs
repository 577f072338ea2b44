//! Writes regular files. Creating a small one costs far more than its bytes do, so small ones are
//! collected in batches, which helper threads share with the caller.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, SyncSender, TrySendError};
use std::thread;

use super::error::Error;
use crate::sys::{self, Attributes, Durability, Holes, Sparse};

/// More than these would only wait for each other in the file system.
pub const MAX_WRITERS: usize = 4;
const SMALL_FILE: u64 = 64 << 10;
const BATCH_FILES: usize = 512;
const BATCH_BYTES: usize = 1 << 20;
const COPY_LEN: usize = 256 << 10;
/// So many files and folders are synced one by one. For more, it is quicker to sync the whole file
/// system once, though that waits for what other programs have written too.
const SYNCED_SINGLY: u64 = 32;

/// How to write a folder's files.
#[derive(Clone, Copy, Debug, Default)]
pub struct Writing {
    /// The most threads to use, the caller's included.
    pub threads: usize,
    /// What becomes of long runs of zeros.
    pub holes: Holes,
    /// Whether to wait for the disk.
    pub durability: Durability,
}

/// The folder that is being filled.
pub(super) struct Root<'a> {
    pub path: &'a Path,
    writing: Writing,
    /// How many files and folders have asked to be synced.
    syncs: AtomicU64,
}

#[derive(Default)]
struct Batch {
    /// With the length of each one's part of `content`.
    files: Vec<(PathBuf, Attributes, usize)>,
    content: Vec<u8>,
}

pub(super) struct Writers<'a> {
    root: &'a Root<'a>,
    batch: Batch,
    helpers: SyncSender<Batch>,
    buffer: Vec<u8>,
}

impl<'a> Root<'a> {
    pub fn new(path: &'a Path, writing: Writing) -> Self {
        Self { path, writing, syncs: AtomicU64::new(0) }
    }

    /// Runs `produce`, and waits until all the files that it has added are written.
    pub fn with_writers<T>(
        &self,
        produce: impl FnOnce(&mut Writers) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let helper_count = self.writing.threads.clamp(1, MAX_WRITERS) - 1;
        let (helpers, batches) = mpsc::sync_channel(helper_count);
        let batches = Mutex::new(batches);
        thread::scope(|scope| {
            let start =
                |_| thread::Builder::new().spawn_scoped(scope, || self.serve(&batches)).ok();
            let started: Vec<_> = (0..helper_count).filter_map(start).collect();
            let mut writers =
                Writers { root: self, batch: Batch::default(), helpers, buffer: vec![0; COPY_LEN] };
            let produced = produce(&mut writers);
            let Writers { batch, helpers, .. } = writers;
            drop(helpers);
            let finished = produced.and_then(|value| {
                self.write(batch)?;
                // What is still queued, in case the helpers could not start.
                self.serve(&batches).map(|()| value)
            });
            let mut helped = started.into_iter().map(|it| it.join().expect("no helper panics"));
            helped.find(Result::is_err).unwrap_or(Ok(())).and(finished)
        })
    }

    /// Waits until every file, and the names in these folders, are on the disk.
    pub fn sync<'b>(&self, mut folders: impl Iterator<Item = &'b Path>) -> io::Result<()> {
        while self.syncs_singly() {
            let Some(folder) = folders.next() else { return Ok(()) };
            sys::sync_folder(&self.path.join(folder))?;
        }
        match self.writing.durability {
            Durability::Synced => sys::sync_file_system(&sys::open_folder(self.path)?),
            Durability::Cached => Ok(()),
        }
    }

    fn syncs_singly(&self) -> bool {
        self.writing.durability == Durability::Synced
            && (!sys::SYNCS_FILE_SYSTEMS
                || self.syncs.fetch_add(1, Ordering::Relaxed) < SYNCED_SINGLY)
    }

    fn serve(&self, batches: &Mutex<Receiver<Batch>>) -> Result<(), Error> {
        let next = || batches.lock().ok()?.recv().ok();
        std::iter::from_fn(next).try_for_each(|batch| self.write(batch))
    }

    fn write(&self, batch: Batch) -> Result<(), Error> {
        let mut rest = &batch.content[..];
        batch.files.iter().try_for_each(|(path, attributes, len)| {
            let content;
            (content, rest) = rest.split_at(*len);
            self.create(path, *attributes, |file| file.write_all(content))
                .map_err(Error::create(path))
        })
    }

    fn create(
        &self,
        path: &Path,
        attributes: Attributes,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        // Nobody else can enter the root yet, so starting with the final mode is safe and saves a call.
        let mut file = sys::create_file(&self.path.join(path), attributes.mode & 0o777)?;
        if self.writing.holes == Holes::Leave {
            let mut sparse = Sparse::new(&file, 0);
            fill(&mut sparse).and_then(|()| sparse.finish())?;
        } else {
            fill(&mut file)?;
        }
        attributes.apply(&file)?;
        if self.syncs_singly() {
            sys::sync_file(&file)?;
        }
        sys::close(file)
    }
}

impl Writers<'_> {
    /// Writes a file of `len` bytes, now or later.
    pub fn add(
        &mut self,
        path: &Path,
        attributes: Attributes,
        len: u64,
        content: &mut dyn Read,
    ) -> Result<(), Error> {
        if len > SMALL_FILE {
            let copy = |file: &mut dyn Write| {
                while let len @ 1.. = content.read(&mut self.buffer)? {
                    file.write_all(&self.buffer[..len])?;
                }
                Ok(())
            };
            return self.root.create(path, attributes, copy).map_err(Error::create(path));
        }
        let bytes = &mut self.buffer[..len as usize];
        content.read_exact(bytes).map_err(Error::stream)?;
        self.batch.content.extend_from_slice(bytes);
        self.batch.files.push((path.to_owned(), attributes, bytes.len()));
        if self.batch.files.len() < BATCH_FILES && self.batch.content.len() < BATCH_BYTES {
            return Ok(());
        }
        match self.helpers.try_send(std::mem::take(&mut self.batch)) {
            Ok(()) => Ok(()),
            Err(TrySendError::Full(batch) | TrySendError::Disconnected(batch)) => {
                self.root.write(batch)
            }
        }
    }
}
