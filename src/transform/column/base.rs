//! A column's numbers as differences from another column's, in the same records.

use super::context::{Reader, Writer};
use super::ids::Parents;
use crate::bits::varint;
use crate::buffer::Buffer;
use crate::codec::DecodeError;
use crate::error::Defect;

/// What a column has from the column with this index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    Key(usize),
    Base(usize),
}

impl Link {
    pub fn parent(self) -> usize {
        let (Self::Key(parent) | Self::Base(parent)) = self;
        parent
    }
}

/// A parent, as the encoder knows it.
#[derive(Clone, Copy)]
pub struct Base<'a> {
    pub parents: &'a dyn Parents,
    pub parent: usize,
    /// What the format calls it.
    pub number: usize,
}

/// Combines each of `numbers` with the parent's number in the same record.
fn apply(
    parents: &dyn Parents,
    parent: usize,
    room: &mut Buffer<u32>,
    numbers: &mut [u64],
    combine: impl Fn(u64, u64) -> u64,
) -> Result<(), DecodeError> {
    let ((keys, _), bases) = (parents.keys(parent, room)?, parents.numbers(parent));
    if keys.len() != numbers.len() {
        return Err(Defect::Field.into());
    }
    for (number, &key) in numbers.iter_mut().zip(keys) {
        *number = combine(*number, bases.get(key as usize).copied().unwrap_or(0));
    }
    Ok(())
}

impl Writer<'_> {
    /// Appends which base there is, and takes it from `numbers`, of which there is one for each value.
    pub fn subtract_base(
        &mut self,
        base: Option<Base<'_>>,
        numbers: &mut [u64],
        output: &mut Buffer,
    ) {
        output.extend_from_slice(&varint(base.map_or(0, |base| base.number + 1)));
        if let Some(Base { parents, parent, .. }) = base {
            let mut room = self.scratch.ids.take(numbers.len());
            apply(parents, parent, &mut room, numbers, u64::wrapping_sub)
                .expect("a base that was offered");
            self.scratch.ids.give(room);
        }
    }
}

impl Reader<'_> {
    /// The parent that is the column's base, if it has one.
    pub fn base(&mut self) -> Result<Option<usize>, Defect> {
        Ok(self.input.varint()?.checked_sub(1))
    }

    /// Undoes [`Writer::subtract_base`].
    pub fn add_base(
        &mut self,
        base: Option<usize>,
        parents: &dyn Parents,
        numbers: &mut [u64],
    ) -> Result<(), DecodeError> {
        if let Some(parent) = base {
            let mut room = self.scratch.ids.try_take(0)?;
            apply(parents, parent, &mut room, numbers, u64::wrapping_add)?;
            self.scratch.ids.give(room);
        }
        Ok(())
    }
}
