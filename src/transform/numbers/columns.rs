//! The columns of a part. Every record has one value of each, so they line up by themselves.

use crate::buffer::Buffer;
use crate::codec::DecodeError;
use crate::error::Defect;
use crate::transform::column::{Family, Ids, Parents};

/// The columns that are known so far.
pub struct Earlier<'a>(pub &'a [Ids<'a>]);

impl Family for Earlier<'_> {
    fn records(&self) -> usize {
        self.0[0].ids.len()
    }

    fn ids_by_record(&self, column: usize, first: usize, ids: &mut [u32]) {
        ids.copy_from_slice(&self.0[column].ids[first..][..ids.len()]);
    }
}

impl Parents for Earlier<'_> {
    fn numbers(&self, parent: usize) -> &[u64] {
        self.0[parent].numbers
    }

    fn keys<'a>(
        &'a self,
        parent: usize,
        _: &'a mut Buffer<u32>,
    ) -> Result<(&'a [u32], usize), DecodeError> {
        let parent = self.0.get(parent).ok_or(Defect::Field)?;
        Ok((parent.ids, parent.distinct))
    }
}
