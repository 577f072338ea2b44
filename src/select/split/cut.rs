//! What the parts of the splitter answer, and what they all work with.

use crate::buffer::Buffer;
use crate::select::algorithm::Algorithm;
use crate::select::level::Level;
use crate::select::row::{Layout, Workspace};

/// How much of a file's start tells what kind it is.
pub const PROBE_LEN: usize = 4096;

/// The next block of a stream.
#[derive(Clone, Copy, Debug)]
pub struct Cut {
    /// Its length, which is never 0.
    pub len: usize,
    /// What its encoder is told about it.
    pub layout: Layout,
    /// The most working memory that encoding it needs.
    pub working_memory: usize,
}

/// Nothing can be decided before this many bytes are pending.
#[derive(Clone, Copy, Debug)]
pub struct Need(pub usize);

#[derive(Clone, Copy)]
pub struct Pending<'a> {
    pub bytes: &'a [u8],
    /// Whether there must be a cut without any more.
    pub is_all: bool,
}

impl<'a> Pending<'a> {
    /// The first `len` bytes, or all if there will be no more.
    pub fn first(self, len: usize) -> Result<&'a [u8], Need> {
        self.bytes.get(..len).or(self.is_all.then_some(self.bytes)).ok_or(Need(len))
    }
}

/// The options, and memory for trials on samples.
pub struct Context {
    pub algorithm: Algorithm,
    pub level: Level,
    pub has_far_repeats: bool,
    pub workspace: Workspace,
    pub coded: Buffer,
}
