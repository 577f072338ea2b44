//! A position in the content, and the blocks that are being decoded for it and after it.
//!
//! To move forward only changes the position. The next read then passes over the blocks that end
//! before it, and drops those of them that were read ahead, with any errors in them.

use std::io::Read;

use super::job::{DecodeJob, Restorer};
use super::replay::Replay;
use super::source::Compressed;
use crate::buffer::catch_out_of_memory;
use crate::error::{Defect, Error};
use crate::stream::pool::Crew;

pub struct Cursor<R> {
    pub source: Compressed<R>,
    position: u64,
    /// Where reading will stop, if that is known.
    pub end: Option<u64>,
    /// The length of the content, once it has been asked for.
    len: Option<u64>,
    /// The job that the source is filling.
    loading: Option<DecodeJob>,
    /// Whether the source has ended or failed.
    is_drained: bool,
    crew: Crew<DecodeJob>,
    /// How many blocks to decode on a guess. It drops to none when blocks go unread.
    read_ahead: usize,
    restorer: Restorer,
    replay: Replay,
    /// The job whose content is being handed out.
    current: Option<DecodeJob>,
}

impl<R: Read> Cursor<R> {
    pub fn new(source: Compressed<R>) -> Self {
        Self {
            source,
            position: 0,
            end: None,
            len: None,
            loading: None,
            is_drained: false,
            crew: Crew::default(),
            read_ahead: usize::MAX,
            restorer: Restorer::default(),
            replay: Replay::default(),
            current: None,
        }
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    pub fn advance(&mut self, len: u64) {
        self.position = self.position.saturating_add(len);
    }

    /// The content from the position to the end of its block; empty at the end of all.
    pub fn fill(&mut self) -> Result<&[u8], Error> {
        if !self.holds(self.position) {
            catch_out_of_memory(|| self.find_block())??;
        }
        let unread = |job: &DecodeJob| (self.position - job.range.start) as usize..;
        Ok(self.current.as_ref().map_or(&[], |job| &job.content()[unread(job)]))
    }

    /// Moves to any position. The source must be able to seek.
    pub fn go_to(&mut self, position: u64) -> Result<(), Error> {
        let is_ahead = position >= self.position && !self.source.knows_shortcut_to(position);
        if is_ahead || self.holds(position) {
            self.position = position;
            return Ok(());
        }
        self.start_over(position)
    }

    /// Drops all that is under way, and moves to `position`.
    pub fn start_over(&mut self, position: u64) -> Result<(), Error> {
        self.drop_jobs();
        self.source.go_near(position)?;
        (self.position, self.read_ahead, self.replay) = (position, 0, Replay::default());
        Ok(())
    }

    /// The length of the content. The source must be able to seek.
    pub fn len(&mut self) -> Result<u64, Error> {
        if let Some(len) = self.len {
            return Ok(len);
        }
        let found = self.source.go_near(u64::MAX).and_then(|()| self.source.pass_all());
        let len = self.source.position();
        self.start_over(self.position)?;
        found.map(|()| *self.len.insert(len))
    }

    fn holds(&self, position: u64) -> bool {
        self.current.as_ref().is_some_and(|job| job.range.contains(&position))
    }

    fn release_current(&mut self) {
        if let Some(job) = self.current.take() {
            self.crew.release(job);
        }
    }

    fn drop_jobs(&mut self) {
        self.release_current();
        while let Some((job, _)) = self.crew.take() {
            self.crew.release(job);
        }
        self.is_drained = false;
    }

    /// Makes the block at the position the current one, or none if the content ends before it.
    fn find_block(&mut self) -> Result<(), Error> {
        loop {
            self.release_current();
            self.feed()?;
            let Some((job, result)) = self.crew.take() else { return Ok(()) };
            let job = self.current.insert(job);
            let result = result.and_then(|()| self.restorer.complete(job));
            let (range, block) = (job.range.clone(), job.block);
            match (result, block) {
                (Err(error @ Error::OutOfMemory { .. }), _) => return Err(error),
                _ if range.end <= self.position && !range.is_empty() => self.read_ahead = 0,
                (Err(error @ Error::Damaged { defect: Defect::Source, .. }), Some(block)) => {
                    self.drop_jobs();
                    let frame_start = range.start - block.position;
                    let target = range.start..range.end.max(self.end.unwrap_or(0));
                    if !self.source.can_seek()
                        || !self.replay.plan(&mut self.source, frame_start, target)
                    {
                        return Err(error);
                    }
                    self.source.go_near(frame_start)?;
                }
                (result, _) => {
                    self.read_ahead = self.read_ahead.saturating_mul(2) | 1;
                    return result;
                }
            }
        }
    }

    /// Hands blocks to the crew. It fails only with `WouldBlock`, and only if the crew has none.
    fn feed(&mut self) -> Result<(), Error> {
        while !self.is_drained && (self.crew.len() == 0 || self.may_read_ahead()) {
            let mut job = self.loading.take().unwrap_or_else(|| self.crew.lend());
            match self.pass_unneeded().and_then(|()| self.source.load(&mut job)) {
                // gzip leaves no work for another thread.
                Ok(Some(_)) if job.block.is_none() => self.crew.submit(job, 1),
                Ok(Some(threads)) => self.crew.submit(job, threads),
                Ok(None) => (self.loading, self.is_drained) = (Some(job), true),
                Err(error) if error.would_block() => {
                    self.loading = Some(job);
                    return if self.crew.len() == 0 { Err(error) } else { Ok(()) };
                }
                Err(error) => {
                    // With no content of its own, it is never dropped as unread.
                    (job.range, self.is_drained) = (0..0, true);
                    self.crew.submit_failure(job, error);
                }
            }
        }
        Ok(())
    }

    fn may_read_ahead(&self) -> bool {
        let is_likely_read = match self.end {
            Some(end) => self.source.position() < end,
            None => self.crew.len() <= self.read_ahead,
        };
        let is_due = self.source.position() <= self.position;
        !self.crew.is_full() && (is_due || is_likely_read && self.source.is_flowing())
    }

    fn pass_unneeded(&mut self) -> Result<(), Error> {
        while let Some(block) = self.source.peek()? {
            let start = self.source.position();
            // What cannot be read again must be decoded now, in case it is copied from.
            let is_source = block.place.frame.window > 0
                && (!self.source.can_seek() || self.replay.needs(start - block.position, start));
            if is_source || start + block.header.original_len as u64 > self.position {
                break;
            }
            self.source.pass();
            self.read_ahead = 0;
        }
        Ok(())
    }
}
