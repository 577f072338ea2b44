//! Writes regular files. Creating a small one costs far more than its bytes do, so small ones are
//! collected in batches, which helper threads share with the caller.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, SyncSender, TrySendError};
use std::thread;

use anyhow::{Context, Result};

use super::Entry;
use crate::cli::sys::{self, Attributes};
use crate::cli::terminal::text;

/// More than these would only wait for each other in the file system.
pub const MAX_WRITERS: usize = 4;
const SMALL_FILE: u64 = 64 << 10;
const BATCH_FILES: usize = 512;
const BATCH_BYTES: usize = 1 << 20;
const COPY_LEN: usize = 256 << 10;

#[derive(Default)]
struct Batch {
    /// With the length of each one's part of `content`.
    files: Vec<(PathBuf, Attributes, usize)>,
    content: Vec<u8>,
}

pub struct Files<'a> {
    root: &'a Path,
    batch: Batch,
    helpers: SyncSender<Batch>,
    buffer: Vec<u8>,
}

/// Runs `produce`, and waits until all the files that it has added under `root` are written.
pub fn with_writers<T>(
    root: &Path,
    threads: usize,
    produce: impl FnOnce(&mut Files) -> Result<T>,
) -> Result<T> {
    let helper_count = threads.clamp(1, MAX_WRITERS) - 1;
    let (helpers, batches) = mpsc::sync_channel(helper_count);
    let batches = Mutex::new(batches);
    thread::scope(|scope| {
        let start = |_| thread::Builder::new().spawn_scoped(scope, || serve(&batches, root)).ok();
        let started: Vec<_> = (0..helper_count).filter_map(start).collect();
        let mut files = Files { root, batch: Batch::default(), helpers, buffer: vec![0; COPY_LEN] };
        let produced = produce(&mut files);
        let Files { batch, helpers, .. } = files;
        drop(helpers);
        let finished = produced.and_then(|value| {
            batch.write(root)?;
            // What is still queued, in case the helpers could not start.
            serve(&batches, root).map(|()| value)
        });
        started.into_iter().try_for_each(|it| it.join().expect("no helper panics")).and(finished)
    })
}

fn serve(batches: &Mutex<Receiver<Batch>>, root: &Path) -> Result<()> {
    let next = || batches.lock().ok()?.recv().ok();
    std::iter::from_fn(next).try_for_each(|batch| batch.write(root))
}

impl Files<'_> {
    /// Writes a file of `len` bytes, now or later.
    pub fn add(&mut self, entry: &Entry, len: u64, content: &mut dyn Read) -> Result<()> {
        if len > SMALL_FILE {
            return Ok(create(&self.root.join(&entry.path), entry.attributes, |file| {
                while let len @ 1.. = content.read(&mut self.buffer)? {
                    file.write_all(&self.buffer[..len])?;
                }
                Ok(())
            })?);
        }
        let bytes = &mut self.buffer[..len as usize];
        content.read_exact(bytes).context("its content is cut short")?;
        self.batch.content.extend_from_slice(bytes);
        self.batch.files.push((entry.path.clone(), entry.attributes, bytes.len()));
        if self.batch.files.len() < BATCH_FILES && self.batch.content.len() < BATCH_BYTES {
            return Ok(());
        }
        match self.helpers.try_send(std::mem::take(&mut self.batch)) {
            Ok(()) => Ok(()),
            Err(TrySendError::Full(batch) | TrySendError::Disconnected(batch)) => {
                batch.write(self.root)
            }
        }
    }
}

impl Batch {
    fn write(self, root: &Path) -> Result<()> {
        let mut rest = &self.content[..];
        self.files.iter().try_for_each(|(path, attributes, len)| {
            let content;
            (content, rest) = rest.split_at(*len);
            create(&root.join(path), *attributes, |file| file.write_all(content))
                .with_context(|| format!("cannot create {}", text::name(path)))
        })
    }
}

fn create(
    path: &Path,
    attributes: Attributes,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    // Nobody else can enter the root yet, so starting with the final mode is safe and saves a call.
    let mut file = sys::create_file(path, attributes.mode & 0o777)?;
    fill(&mut file)?;
    attributes.apply(&file)?;
    sys::close(file)
}
