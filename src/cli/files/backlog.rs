//! Small outputs that wait for the disk together. One wait costs many times what coding a small
//! file does, so a run of many files syncs the file system once for a batch, and then names them all.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fs::File;
use std::mem;
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, anyhow};
use dcd::internal::sys::{self, Durability};

use super::output::{Closed, Output};
use crate::cli::terminal::report;

/// For fewer files it is quicker to sync each, since a file system holds others' writes too.
const WORTH_A_BATCH: usize = 32;
const BATCH_FILES: usize = 1024;
/// A longer output repays a wait of its own, and is too much work to lose to a signal.
const SMALL_OUTPUT: u64 = 256 << 10;

/// Dropping it names the outputs that are still waiting. Failures are reported as they happen.
pub struct Backlog(Mutex<Batch>);

#[derive(Default)]
struct Batch {
    outputs: Vec<Closed>,
    /// One open file on each file system that they are on.
    file_systems: HashMap<u64, File>,
}

impl Backlog {
    /// One for a run of this many files, if that would gain by it.
    pub fn new(files: usize, durability: Durability) -> Option<Self> {
        (sys::SYNCS_FILE_SYSTEMS && durability == Durability::Synced && files >= WORTH_A_BATCH)
            .then(|| Self(Mutex::default()))
    }

    /// Like [`Output::commit`], but a small file gets its name later.
    pub fn commit(&self, output: Output) -> Result<()> {
        let metadata = output.file.metadata().ok().filter(|it| it.len() <= SMALL_OUTPUT);
        let Some(metadata) = metadata.filter(|_| output.is_staged()) else {
            return output.commit();
        };
        let mut batch = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Entry::Vacant(entry) = batch.file_systems.entry(sys::file_system_of(&metadata)) {
            entry.insert(output.file.try_clone().context(output.name.clone())?);
        }
        batch.outputs.push(output.close(Durability::Cached)?);
        let full = (batch.outputs.len() >= BATCH_FILES).then(|| mem::take(&mut *batch));
        drop(batch);
        full.into_iter().for_each(Batch::publish);
        Ok(())
    }
}

impl Drop for Backlog {
    fn drop(&mut self) {
        mem::take(self.0.get_mut().unwrap_or_else(PoisonError::into_inner)).publish();
    }
}

impl Batch {
    fn publish(self) {
        let synced = self.file_systems.into_values().try_for_each(|it| sys::sync_file_system(&it));
        for output in self.outputs {
            let published = match &synced {
                Ok(()) => output.publish(),
                Err(error) => Err(anyhow!("{}: cannot write: {error}", output.name)),
            };
            published.unwrap_or_else(|error| report::error(&error));
        }
    }
}
