//! Gathers input until a block is whole.

use std::mem;

use super::job::EncodeJob;
use super::planner::{Arrival, Planned, Planner};
use crate::buffer::Buffer;
use crate::container::Content;
use crate::select::Need;
use crate::stream::options::Options;

pub struct Cutter {
    planner: Planner,
    /// From `start` on, the input that is in no job yet.
    gathered: Buffer,
    start: usize,
    /// The next block, or how much must be pending before it is worth asking for it again.
    next: Result<Planned, Need>,
    total_len: u64,
}

impl Cutter {
    /// An input must fill this much room before it gets more, so that small ones stay cheap.
    const FIRST_ROOMS: [usize; 2] = [32 << 10, 256 << 10];

    pub fn new(options: Options, content: Content) -> Self {
        let (planner, gathered) = (Planner::new(options, content), Buffer::default());
        Self { planner, gathered, start: 0, next: Err(Need(0)), total_len: 0 }
    }

    /// Whether there is a block to [`take`](Self::take). If not, there is [`room`](Self::room).
    pub fn has_block(&mut self, arrival: Arrival) -> bool {
        let pending = &self.gathered[self.start..];
        if self.next.is_err_and(|Need(len)| pending.len() >= len || arrival != Arrival::Flowing) {
            self.next = self.planner.plan(pending, arrival);
        }
        self.next.is_ok()
    }

    /// Where up to `most` bytes of input go next. [`Self::advance`] keeps those that were written.
    pub fn room(&mut self, most: usize) -> &mut [u8] {
        if self.start > 0 {
            self.gathered.copy_within(self.start.., 0);
            self.gathered.truncate(self.gathered.len() - mem::take(&mut self.start));
        }
        let (Need(wanted), len) = (self.next.err().unwrap_or(Need(0)), self.gathered.len());
        let first_room = Self::FIRST_ROOMS.into_iter().find(|&it| self.total_len < it as u64);
        let wanted = first_room.map_or(wanted, |room| room.min(wanted));
        // All at once, since to grow a buffer is to copy it.
        let room = self.gathered.spare(wanted - len);
        let len = room.len().min(most);
        &mut room[..len]
    }

    pub fn advance(&mut self, len: usize) {
        self.gathered.advance(len);
        self.total_len += len as u64;
    }

    /// Gathers the next block in the buffer of the job that is to take it, if none of it has come.
    pub fn borrow_buffer(&mut self, job: &mut EncodeJob) {
        if self.gathered.is_empty() {
            mem::swap(&mut self.gathered, &mut job.original);
            self.gathered.clear();
        }
    }

    /// Moves the block into `job`, and says how many threads such jobs are worth.
    pub fn take(&mut self, job: &mut EncodeJob) -> usize {
        let planned = mem::replace(&mut self.next, Err(Need(0))).expect("a whole block");
        let end = self.start + planned.cut.len;
        // The block keeps the buffer unless that means copying far more. Mostly nothing is left.
        if self.start == 0 && self.gathered.len() - end <= 2 * end {
            mem::swap(&mut self.gathered, &mut job.original);
            self.gathered.clear();
            self.gathered.extend_from_slice(&job.original[end..]);
            job.original.truncate(end);
        } else {
            job.original.clear();
            job.original.extend_from_slice(&self.gathered[self.start..end]);
            self.start = end;
        }
        self.planner.prepare(planned, job)
    }
}
