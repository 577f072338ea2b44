//! Sorts a section's values into columns, and numbers each column's distinct values.
//!
//! A column's values wait until there is a batch of them. That is long enough for its table to be
//! worth bringing into the cache, and short enough for their text, which is fetched meanwhile, to
//! be there still.

use super::assign::Assignment;
use super::cut::Cut;
use super::strings::{Span, intern_values};
use crate::buffer::Buffer;
use crate::simd::{SimdLevel, prefetch, with_simd};
use crate::transform::column::Interner;

const BATCH: usize = 256;

/// The columns from 1 on.
#[derive(Default)]
pub struct Gathered {
    /// Column after column.
    ids: Buffer<u32>,
    columns: Vec<Column>,
    waiting: Buffer<Span>,
}

struct Column {
    /// Its ids so far.
    ids: std::ops::Range<usize>,
    entries: Vec<Span>,
    interner: Interner,
}

/// A column's room among the waiting values.
#[derive(Clone, Copy, Default)]
struct Queue {
    start: u32,
    next: u32,
    end: u32,
}

impl Gathered {
    pub fn fill(&mut self, text: &[u8], cut: &Cut, assignment: &Assignment, simd: SimdLevel) {
        let Assignment { forms, spots, column_lens } = assignment;
        let (mut queues, mut values) = (vec![Queue::default()], 0);
        self.columns.clear();
        for &len in &column_lens[1..] {
            let start = queues[queues.len() - 1].end;
            queues.push(Queue { start, next: start, end: start + len.min(BATCH) as u32 });
            self.columns.push(Column {
                ids: values..values,
                entries: Vec::new(),
                interner: Interner::for_values(len),
            });
            values += len;
        }
        self.ids.clear();
        let ids = self.ids.resize(values);
        let waiting = self.waiting.resize(queues[queues.len() - 1].end as usize);
        with_simd!(simd, token => {
        let (mut ends, mut done) = (&cut.ends[..], 0);
        for &template in &cut.records {
            let form = &forms[template as usize];
            let record_ends = ends.split_off(..form.spots.len()).expect("an end for each spot");
            for (spot, &end) in spots[form.spots.clone()].iter().zip(record_ends) {
                let (start, queue) = (done + spot.glue_len, &mut queues[spot.column as usize]);
                prefetch(token, text.as_ptr().wrapping_add(start as usize));
                waiting[queue.next as usize] = [start, end - start];
                (queue.next, done) = (queue.next + 1, end);
                if queue.next == queue.end {
                    self.columns[spot.column as usize - 1].drain(text, queue, waiting, ids, simd);
                }
            }
            done += form.tail_len;
        }
        });
        for (column, queue) in self.columns.iter_mut().zip(&mut queues[1..]) {
            column.drain(text, queue, waiting, ids, simd);
            column.interner = Interner::default();
        }
    }

    /// Each column's ids and its entries.
    pub fn columns(&self) -> impl Iterator<Item = (&[u32], &[Span])> {
        self.columns.iter().map(|column| (&self.ids[column.ids.clone()], &column.entries[..]))
    }
}

impl Column {
    #[inline(never)]
    /// Numbers the values that wait in `queue`, which empties it.
    fn drain(
        &mut self,
        text: &[u8],
        queue: &mut Queue,
        waiting: &[Span],
        ids: &mut [u32],
        simd: SimdLevel,
    ) {
        let values = &waiting[queue.start as usize..queue.next as usize];
        let ids = &mut ids[self.ids.end..][..values.len()];
        with_simd!(simd, _ => intern_values(text, values, &mut self.interner, ids, &mut self.entries));
        (queue.next, self.ids.end) = (queue.start, self.ids.end + values.len());
    }
}
