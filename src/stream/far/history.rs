//! The most recent content of a frame.

use std::collections::VecDeque;
use std::ops::Range;

use crate::buffer::Buffer;

/// Memory is taken in pieces of this length, as content arrives for them.
const PAGE_LEN: usize = 2 << 20;

/// The memory that a block will be the first to fill, made ready on the block's own thread. The
/// system takes longer to supply a page than it takes to copy into it.
#[derive(Default)]
pub struct FreshPages(Vec<(usize, Buffer)>);

impl FreshPages {
    /// Gets the pages that start in `positions`.
    pub fn prepare(&mut self, window: u32, positions: Range<u64>) {
        const SYSTEM_PAGE_LEN: usize = 4096;
        let pages_before =
            |position: u64| (position.min(window.into()) as usize).div_ceil(PAGE_LEN);
        self.0.clear();
        // The first is left out, so that many short frames can share one.
        for index in pages_before(positions.start).max(1)..pages_before(positions.end) {
            let mut page = Buffer::default();
            let bytes = page.resize(PAGE_LEN.min(window as usize - index * PAGE_LEN));
            bytes.iter_mut().step_by(SYSTEM_PAGE_LEN).for_each(|byte| *byte = 1);
            self.0.push((index, page));
        }
    }
}

/// A ring of the last `window` bytes. Positions count from the start of the frame's content.
#[derive(Default)]
pub struct History {
    window: usize,
    pages: Vec<Buffer>,
    end: u64,
    /// What was skipped, in order.
    holes: VecDeque<Range<u64>>,
}

impl History {
    /// Forgets all content.
    pub fn restart(&mut self, window: u32) {
        (self.window, self.end) = (window as usize, 0);
        self.pages.resize_with(self.window.div_ceil(PAGE_LEN), Buffer::default);
        self.holes.clear();
    }

    /// The oldest position that is kept.
    pub fn start(&self) -> u64 {
        self.end.saturating_sub(self.window as u64)
    }

    pub fn end(&self) -> u64 {
        self.end
    }

    /// Takes over the pages for the block that is to be appended next.
    pub fn adopt(&mut self, fresh: &mut FreshPages) {
        fresh.0.drain(..).for_each(|(index, page)| self.pages[index] = page);
    }

    pub fn append(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            let (page, at, page_len) = self.locate(self.end);
            let len = bytes.len().min(page_len - at);
            self.pages[page].resize(page_len)[at..at + len].copy_from_slice(&bytes[..len]);
            bytes = &bytes[len..];
            self.end += len as u64;
        }
        let start = self.start();
        while self.holes.pop_front_if(|hole| hole.end <= start).is_some() {}
    }

    /// Goes on at `position`, if that lies ahead, without the content up to there.
    pub fn skip_to(&mut self, position: u64) {
        if position > self.end {
            self.holes.push_back(self.end..position);
            self.end = position;
        }
    }

    /// Moves the content from `position` on `len` bytes later.
    pub fn insert_hole(&mut self, position: u64, len: u64) {
        if len == 0 {
            return;
        }
        let (mut from, end) = (position.max(self.start()), self.end);
        let later = self.holes.split_off(self.holes.partition_point(|hole| hole.end <= from));
        let (first, mut moved) = (from, Vec::new());
        for hole in later.into_iter().chain(std::iter::once(end..end)) {
            let mut bytes = Buffer::default();
            self.copy(from, bytes.resize(hole.start.saturating_sub(from) as usize));
            moved.push((from + len, bytes));
            from = hole.end;
        }
        self.end = first;
        for (position, bytes) in moved {
            self.skip_to(position);
            self.append(&bytes);
        }
    }

    /// Whether all of `range` is here.
    pub fn has(&self, range: Range<u64>) -> bool {
        let next_hole = self.holes.get(self.holes.partition_point(|hole| hole.end <= range.start));
        self.start() <= range.start && range.end <= next_hole.map_or(self.end, |hole| hole.start)
    }

    /// The content from `position` on, as far as it lies in one piece. It must not be in a hole.
    pub fn after(&self, position: u64) -> &[u8] {
        let (page, at, page_len) = self.locate(position);
        let len = (self.end - position).min((page_len - at) as u64) as usize;
        if len == 0 { &[] } else { &self.pages[page][at..at + len] }
    }

    /// Like [`Self::after`], for the content that ends at `position`.
    pub fn before(&self, position: u64) -> &[u8] {
        if position == self.start() {
            return &[];
        }
        let (page, last, _) = self.locate(position - 1);
        let len = (position - self.start()).min(last as u64 + 1) as usize;
        &self.pages[page][last + 1 - len..=last]
    }

    /// Fills `output` with the content from `position` on, which [`Self::has`] must have approved.
    pub fn copy(&self, mut position: u64, mut output: &mut [u8]) {
        while !output.is_empty() {
            let piece = self.after(position);
            let len = piece.len().min(output.len());
            output[..len].copy_from_slice(&piece[..len]);
            output = &mut output[len..];
            position += len as u64;
        }
    }

    /// The page of a position, the place in it, and the page's length.
    fn locate(&self, position: u64) -> (usize, usize, usize) {
        let index = (position % self.window as u64) as usize;
        let page = index / PAGE_LEN;
        (page, index % PAGE_LEN, PAGE_LEN.min(self.window - page * PAGE_LEN))
    }
}
