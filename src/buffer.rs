//! Reusable working memory.
//!
//! Safe code may only write to initialised memory, and a `Vec` clears what it regains. A
//! [`Buffer`] keeps its whole capacity initialised, so hot loops get a plain slice for free. Large
//! buffers ask for huge pages, which removes most page faults and TLB misses.

use std::ops::{Deref, DerefMut};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use bytemuck::Pod;
use memmap2::MmapMut;

const HUGE_PAGE: usize = 2 << 20;
/// From this size on, clearing one huge page is quicker than faulting in the small ones.
const MAP_FROM: usize = 512 << 10;

/// The system refused an allocation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfMemory {
    /// The size that was asked for.
    pub bytes: usize,
}

impl OutOfMemory {
    #[cold]
    fn unwind(self) -> ! {
        // Unlike a panic, this prints nothing.
        resume_unwind(Box::new(self))
    }
}

/// Runs `work`, and gives up on it if the system refuses a [`Buffer`] its memory.
///
/// Encoders grow buffers in too many places to pass an error up from each, so a refusal unwinds to
/// here. Whatever `work` was changing may be left half done.
pub fn catch_out_of_memory<T>(work: impl FnOnce() -> T) -> Result<T, OutOfMemory> {
    catch_unwind(AssertUnwindSafe(work))
        .map_err(|payload| *payload.downcast().unwrap_or_else(|panic| resume_unwind(panic)))
}

enum Storage<T> {
    Heap(Vec<T>),
    Pages(MmapMut),
}

impl<T: Pod> Storage<T> {
    fn zeroed(len: usize) -> Result<Self, OutOfMemory> {
        let bytes = len.saturating_mul(size_of::<T>());
        if bytes < MAP_FROM {
            let mut items = Vec::new();
            items.try_reserve_exact(len).map_err(|_| OutOfMemory { bytes })?;
            items.resize(len, T::zeroed());
            return Ok(Self::Heap(items));
        }
        let pages = bytes
            .checked_next_multiple_of(HUGE_PAGE)
            .and_then(|size| MmapMut::map_anon(size).ok())
            .ok_or(OutOfMemory { bytes })?;
        // Only advice: without huge pages everything works, a little more slowly.
        #[cfg(target_os = "linux")]
        let _ = pages.advise(memmap2::Advice::HugePage);
        Ok(Self::Pages(pages))
    }

    #[inline]
    fn items(&self) -> &[T] {
        match self {
            Self::Heap(items) => items,
            Self::Pages(pages) => bytemuck::cast_slice(&pages[..whole_items::<T>(pages.len())]),
        }
    }

    #[inline]
    fn items_mut(&mut self) -> &mut [T] {
        match self {
            Self::Heap(items) => items,
            Self::Pages(pages) => {
                let end = whole_items::<T>(pages.len());
                bytemuck::cast_slice_mut(&mut pages[..end])
            }
        }
    }
}

#[inline]
fn whole_items<T>(bytes: usize) -> usize {
    bytes - bytes % size_of::<T>()
}

/// A growable array whose new items hold leftovers of earlier use instead of being cleared.
pub struct Buffer<T = u8> {
    storage: Storage<T>,
    len: usize,
}

impl<T> Default for Buffer<T> {
    fn default() -> Self {
        Self { storage: Storage::Heap(Vec::new()), len: 0 }
    }
}

impl<T: Pod> Buffer<T> {
    /// Sets the length and returns all items. Items below the old length are kept.
    /// Decoders use this form, because their sizes come from untrusted data.
    #[inline]
    pub fn try_resize(&mut self, len: usize) -> Result<&mut [T], OutOfMemory> {
        if len > self.storage.items().len() {
            self.grow(len)?;
        }
        self.len = len;
        Ok(self)
    }

    /// Like [`Self::try_resize`], but a refusal unwinds to [`catch_out_of_memory`].
    #[inline]
    pub fn resize(&mut self, len: usize) -> &mut [T] {
        self.try_resize(len).unwrap_or_else(|refused| refused.unwind())
    }

    /// Room for `count` items past the end; [`Self::advance`] keeps those that were written.
    #[inline]
    pub fn spare(&mut self, count: usize) -> &mut [T] {
        let len = self.len;
        self.resize(len + count);
        self.len = len;
        &mut self.storage.items_mut()[len..len + count]
    }

    /// Takes in the first `count` items of the spare room.
    #[inline]
    pub fn advance(&mut self, count: usize) {
        self.len += count;
    }

    /// Appends one item.
    #[inline]
    pub fn push(&mut self, item: T) {
        self.extend_from_slice(&[item]);
    }

    /// Appends a copy of `items`.
    #[inline]
    pub fn extend_from_slice(&mut self, items: &[T]) {
        self.spare(items.len()).copy_from_slice(items);
        self.advance(items.len());
    }

    /// Drops the items from `len` on.
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// Drops all items and keeps the memory.
    pub fn clear(&mut self) {
        self.len = 0;
    }

    #[cold]
    fn grow(&mut self, len: usize) -> Result<(), OutOfMemory> {
        // Doubling keeps repeated appends linear.
        let mut larger = Storage::zeroed(len.max(self.len * 2))?;
        larger.items_mut()[..self.len].copy_from_slice(self);
        self.storage = larger;
        Ok(())
    }
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.storage.items()[..self.len]
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.storage.items_mut()[..self.len]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_survive_the_move_from_heap_to_pages() {
        let mut buffer = Buffer::<[u8; 3]>::default();
        let expected: Vec<_> = (0..400_000u32).map(|i| [i as u8, (i >> 8) as u8, 7]).collect();
        expected.iter().for_each(|&item| buffer.push(item));
        assert_eq!(*buffer, *expected);
    }

    #[test]
    fn an_impossible_size_is_an_error() {
        assert!(Buffer::<u32>::default().try_resize(usize::MAX / 2).is_err());
        let refused = catch_out_of_memory(|| Buffer::<u8>::default().resize(usize::MAX / 2).len());
        assert_eq!(refused, Err(OutOfMemory { bytes: usize::MAX / 2 }));
    }
}
