//! Turns a column's ids into the flags and the names that are stored.

use super::context::Writer;
use super::ids::{Naming, Parents, Predictor, name_by_distance, name_by_index};
use super::plan::Column;
use super::predict::{self, UNSEEN};
use crate::buffer::Buffer;

/// A predictor's flags and misses, in buffers of the pool. Both are empty for [`Predictor::None`].
pub struct Split {
    pub predictor: Predictor,
    pub flags: Buffer<u64>,
    pub missed: Buffer<u32>,
}

impl Split {
    pub fn give_back(self, writer: &mut Writer<'_>) {
        writer.scratch.integers.give(self.flags);
        writer.scratch.ids.give(self.missed);
    }
}

impl Column<'_> {
    pub(super) fn split(
        &self,
        predictor: Predictor,
        parents: &dyn Parents,
        writer: &mut Writer<'_>,
    ) -> Split {
        let scratch = &mut *writer.scratch;
        let len = if predictor == Predictor::None { 0 } else { self.ids.len() };
        let (mut flags, mut misses) = (scratch.integers.take(len), scratch.ids.take(len));
        if len > 0 {
            let mut room = scratch.ids.take(len);
            let (keys, key_count) = predictor
                .keys(self.distinct, parents, &mut room)
                .expect("a parent that was offered");
            let mut table = scratch.ids.take(key_count);
            table.fill(UNSEEN);
            let (flagged, missed) =
                predict::split(self.ids, keys, &mut table, &mut flags, &mut misses);
            flags.truncate(flagged);
            misses.truncate(missed);
            [table, room].into_iter().for_each(|it| scratch.ids.give(it));
        }
        Split { predictor, flags, missed: misses }
    }

    pub(super) fn name(
        &self,
        naming: Naming,
        ids: &[u32],
        first_new: u32,
        names: &mut [u64],
        writer: &mut Writer<'_>,
    ) {
        match naming {
            Naming::Index => name_by_index(ids, first_new, names),
            Naming::Distance => {
                let mut last_named = writer.scratch.ids.take(self.distinct);
                last_named.fill(0);
                name_by_distance(ids, first_new, &mut last_named, names);
                writer.scratch.ids.give(last_named);
            }
            Naming::Rank => {
                names
                    .iter_mut()
                    .zip(ids)
                    .for_each(|(name, &id)| *name = self.ranks[id as usize].into());
            }
        }
    }
}
