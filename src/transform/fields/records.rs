//! Which values of two columns belong to the same record.

use crate::buffer::Buffer;
use crate::codec::DecodeError;
use crate::error::Defect;
use crate::transform::column::{ABSENT, Family, Ids, Parents, may_have_parent};

/// The templates of a section's records, and the columns of their spots.
pub struct Records<'a> {
    templates: Ids<'a>,
    /// Where each run of one template ends, if runs are long enough to be worth handling as one.
    run_ends: Option<Vec<usize>>,
    /// For each column, the templates that have spots of it, and how many. Column 0 has one in each.
    spots: Vec<Buffer<[u32; 2]>>,
}

impl<'a> Records<'a> {
    /// `spots` gives the template and the column of each, template after template.
    pub fn new(
        templates: Ids<'a>,
        columns: usize,
        spots: impl Iterator<Item = (u32, u32)>,
    ) -> Self {
        let mut end = 0;
        let most = templates.ids.len() / 16;
        let runs = templates.ids.chunk_by(|a, b| a == b).take(most + 1);
        let run_ends: Vec<_> = runs
            .map(|run| {
                end += run.len();
                end
            })
            .collect();
        let mut by_column = Vec::from_iter((0..columns).map(|_| Buffer::default()));
        (0..templates.distinct as u32).for_each(|template| by_column[0].push([template, 1]));
        for (template, column) in spots {
            let counts = &mut by_column[column as usize];
            match counts.last_mut() {
                Some([last, count]) if *last == template => *count += 1,
                _ => counts.push([template, 1]),
            }
        }
        Self { templates, run_ends: (run_ends.len() <= most).then_some(run_ends), spots: by_column }
    }

    /// How many values `column` has in each template.
    fn counts(&self, column: usize) -> Buffer<u32> {
        let mut counts = Buffer::default();
        counts.resize(self.templates.distinct).fill(0);
        self.spots[column].iter().for_each(|&[template, count]| counts[template as usize] = count);
        counts
    }

    /// For each value of `child`, the last id of `parent` up to the end of the same record, or
    /// `parent.distinct` if there is none yet.
    fn align(&self, child: usize, (number, parent): (usize, Ids<'_>), keys: &mut [u32]) {
        let (child_counts, parent_counts) = (&self.counts(child)[..], &self.counts(number)[..]);
        let (mut keyed, mut seen, mut start) = (0, 0, 0);
        for &end in self.run_ends.as_deref().unwrap_or(&[self.templates.ids.len()]) {
            let run = &self.templates.ids[std::mem::replace(&mut start, end)..end];
            let first = run[0] as usize;
            if self.run_ends.is_some() && (child_counts[first], parent_counts[first]) == (1, 1) {
                keys[keyed..][..run.len()].copy_from_slice(&parent.ids[seen..][..run.len()]);
                (keyed, seen) = (keyed + run.len(), seen + run.len());
                continue;
            }
            for &template in run {
                let count = child_counts[template as usize] as usize;
                seen += parent_counts[template as usize] as usize;
                let key =
                    parent.ids.get(seen.wrapping_sub(1)).map_or(parent.distinct as u32, |&id| id);
                // One key too many is overwritten later, and saves a branch that is hard to foresee.
                match keys.get_mut(keyed) {
                    Some(slot) if count <= 1 => *slot = key,
                    _ => keys[keyed..][..count].fill(key),
                }
                keyed += count;
            }
        }
    }
}

/// A section's columns, as far as they are known.
#[derive(Clone, Copy)]
pub struct Columns<'a> {
    pub records: &'a Records<'a>,
    pub columns: &'a [Ids<'a>],
}

impl Family for Columns<'_> {
    fn records(&self) -> usize {
        self.records.templates.ids.len()
    }

    fn ids_by_record(&self, column: usize, first: usize, output: &mut [u32]) {
        let (counts, ids) = (&self.records.counts(column)[..], self.columns[column].ids);
        let (before, templates) = self.records.templates.ids.split_at(first);
        let mut seen: usize =
            before.iter().map(|&template| counts[template as usize] as usize).sum();
        for (slot, &template) in output.iter_mut().zip(templates) {
            let count = counts[template as usize];
            seen += count as usize;
            *slot = ids[seen.saturating_sub(1)] | (u32::from(count == 0) * ABSENT);
        }
    }
}

/// What one column may be predicted from.
pub struct ParentsOf<'a> {
    pub family: Columns<'a>,
    pub child: usize,
    pub child_len: usize,
}

impl Parents for ParentsOf<'_> {
    fn numbers(&self, parent: usize) -> &[u64] {
        self.family.columns[parent].numbers
    }

    fn keys<'a>(
        &'a self,
        number: usize,
        room: &'a mut Buffer<u32>,
    ) -> Result<(&'a [u32], usize), DecodeError> {
        let Columns { records, columns } = self.family;
        let is_allowed = may_have_parent(self.child_len, records.templates.ids.len());
        let parent = *columns.get(number).filter(|_| is_allowed).ok_or(Defect::Field)?;
        let keys = room.try_resize(self.child_len)?;
        records.align(self.child, (number, parent), keys);
        Ok((keys, parent.distinct + 1))
    }
}
