//! What every step of the column coder is handed, in either direction.

use bytemuck::Pod;

use crate::bits::ByteReader;
use crate::buffer::{Buffer, OutOfMemory};
use crate::error::Defect;
use crate::transform::StreamCoder;

/// How an encoder chooses between ways to code something.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// By estimates from samples.
    Estimate,
    /// By coding it in each promising way.
    Trial,
}

/// Buffers that steps borrow and give back, so that none is allocated for each column.
pub struct Pool<T>(Vec<Buffer<T>>);

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Pod> Pool<T> {
    /// A buffer of `len` items of any value.
    pub fn take(&mut self, len: usize) -> Buffer<T> {
        let mut buffer = self.0.pop().unwrap_or_default();
        buffer.resize(len);
        buffer
    }

    /// Like [`Self::take`], for a length from untrusted data.
    pub fn try_take(&mut self, len: usize) -> Result<Buffer<T>, OutOfMemory> {
        let mut buffer = self.0.pop().unwrap_or_default();
        buffer.try_resize(len)?;
        Ok(buffer)
    }

    pub fn give(&mut self, mut buffer: Buffer<T>) {
        buffer.clear();
        self.0.push(buffer);
    }
}

/// The column coder's working memory.
#[derive(Default)]
pub struct Scratch {
    pub integers: Pool<u64>,
    pub ids: Pool<u32>,
    pub bytes: Pool<u8>,
}

pub struct Writer<'a> {
    pub coder: &'a mut dyn StreamCoder,
    pub scratch: &'a mut Scratch,
    pub effort: Effort,
}

impl Writer<'_> {
    /// Appends what `write` does, in place of all from `start` on if it is shorter than that.
    /// Says whether it was.
    pub fn try_instead(
        &mut self,
        start: usize,
        output: &mut Buffer,
        write: impl FnOnce(&mut Self, &mut Buffer),
    ) -> bool {
        let middle = output.len();
        write(self, output);
        let end = start + (output.len() - middle);
        if end < middle {
            output.copy_within(middle.., start);
        }
        output.truncate(end.min(middle));
        end < middle
    }
}

pub struct Reader<'a> {
    pub input: ByteReader<'a>,
    pub coder: &'a mut dyn StreamCoder,
    pub scratch: &'a mut Scratch,
    /// How many more integers the sequences inside the current one may hold.
    pub(super) allowance: usize,
}

impl<'a> Reader<'a> {
    pub fn new(
        input: ByteReader<'a>,
        coder: &'a mut dyn StreamCoder,
        scratch: &'a mut Scratch,
    ) -> Self {
        Self { input, coder, scratch, allowance: 0 }
    }

    /// A varint that must lie in `range`.
    pub fn count(&mut self, range: std::ops::RangeInclusive<usize>) -> Result<usize, Defect> {
        Some(self.input.varint()?).filter(|it| range.contains(it)).ok_or(Defect::Length)
    }
}
