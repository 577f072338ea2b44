//! Writes a block's sections: cut, sort the values into columns, plan each column, write.

use super::Layout;
use super::assign::Assignment;
use super::cut::{Cut, Kind, Limits};
use super::gather::Gathered;
use super::list::{List, TextWriter};
use super::records::{Columns, ParentsOf, Records};
use super::report::{Report, Tally};
use super::section::{MARK, MAX_COLUMN_LEN, MAX_VALUES};
use crate::bits::varint;
use crate::buffer::Buffer;
use crate::simd::SimdLevel;
use crate::transform::StreamCoder;
use crate::transform::column::{self, Column, Lineage, Writer, choose_parents};

#[derive(Default)]
pub struct Encoder {
    cut: Cut,
    gathered: Gathered,
    text: TextWriter,
    /// All of a section that follows its text.
    columns: Buffer,
    scratch: column::Scratch,
}

/// How large a section may get, which bounds the memory for a block of any content.
struct Budget {
    limits: Limits,
    column_len: usize,
}

impl Budget {
    fn for_block(len: usize) -> Self {
        // These stay well below the format's limits, since a cutter may pass one by a record.
        let column_len = (len / 70).clamp(60_000, MAX_COLUMN_LEN / 2);
        let values = (len / 4).clamp(1 << 20, MAX_VALUES * 3 / 4);
        Self { limits: Limits { values, records: column_len, spots: column_len }, column_len }
    }
}

impl Encoder {
    pub fn encode(
        &mut self,
        mut data: &[u8],
        layout: Layout,
        coder: &mut dyn StreamCoder,
        payload: &mut Buffer,
    ) {
        let mut budget = Budget::for_block(data.len());
        while !data.is_empty() {
            let assignment = self.cut_section(data, layout.kind, &mut budget, coder.simd());
            self.write_section(data, &assignment, layout, coder, payload, &mut |_| {});
            data = &data[self.cut.len..];
        }
    }

    pub fn report(&mut self, data: &[u8], layout: Layout, coder: &mut dyn StreamCoder) -> Report {
        let mut budget = Budget::for_block(data.len());
        let assignment = self.cut_section(data, layout.kind, &mut budget, coder.simd());
        let (mut payload, mut tallies) = (Buffer::default(), Vec::new());
        self.write_section(data, &assignment, layout, coder, &mut payload, &mut |it| {
            tallies.push(it)
        });
        let mut report =
            Report::new(data, layout.kind, &self.cut, &assignment, &self.gathered, payload.len());
        report.add_costs(tallies, self.text.bytes(), coder);
        report
    }

    /// Cuts the next section, and again with a lower limit if that has too long a column.
    fn cut_section(
        &mut self,
        data: &[u8],
        kind: Kind,
        budget: &mut Budget,
        simd: SimdLevel,
    ) -> Assignment {
        loop {
            self.cut.fill(data, kind, budget.limits, simd);
            let assignment = Assignment::new(data, &self.cut, kind);
            let longest = assignment.column_lens.iter().copied().max().unwrap_or(0);
            if longest <= 2 * budget.column_len {
                return assignment;
            }
            budget.limits.values =
                (self.cut.ends.len() / longest.div_ceil(budget.column_len)).max(budget.column_len);
        }
    }

    fn write_section(
        &mut self,
        data: &[u8],
        assignment: &Assignment,
        Layout { effort, .. }: Layout,
        coder: &mut dyn StreamCoder,
        payload: &mut Buffer,
        observe: &mut dyn FnMut(Tally),
    ) {
        let Self { cut, gathered, text, columns: output, scratch } = self;
        gathered.fill(data, cut, assignment, coder.simd());
        let writer = &mut Writer { coder, scratch, effort };
        let lists: Vec<_> = (gathered.columns())
            .map(|(ids, entries)| {
                (ids, entries.len(), List::new(data, entries, 2 * entries.len() <= ids.len()))
            })
            .collect();
        let mut columns = vec![Column::new(&cut.records, cut.uses.len(), None, writer)];
        columns.extend(
            lists
                .iter()
                .map(|(ids, distinct, list)| Column::new(ids, *distinct, Some(list), writer)),
        );
        let all_ids: Vec<_> = columns.iter().map(Column::as_ids).collect();
        let spots = (0..).zip(&assignment.forms).flat_map(|(template, form)| {
            assignment.spots[form.spots.clone()].iter().map(move |spot| (template, spot.column))
        });
        let records = Records::new(all_ids[0], columns.len(), spots);
        let family = Columns { records: &records, columns: &all_ids };
        let Lineage { links, order, numbers } = choose_parents(&mut columns, 1, &family, writer);

        text.clear();
        output.clear();
        write_templates(cut, assignment, &numbers, text);
        let mut text_start = 0;
        for child in order {
            let (column, start) = (&mut columns[child], output.len());
            let family = ParentsOf { family, child, child_len: column.ids.len() };
            let base = column.write(links[child], &family, &numbers, writer, output);
            let list = child.checked_sub(1).map(|index| &lists[index].2);
            if let Some(list) = list {
                list.write(&column.entry_order(), base, text, writer, output);
            }
            let text_range = std::mem::replace(&mut text_start, text.bytes().len())..text_start;
            let style = list.map(|it| it.style);
            observe(Tally::new(
                child,
                column,
                base.map(|it| it.parent),
                style,
                output.len() - start,
                text_range,
            ));
        }
        for field in [cut.len, cut.records.len(), cut.ends.len(), columns.len() - 1] {
            payload.extend_from_slice(&varint(field));
        }
        text.write(writer, payload);
        payload.extend_from_slice(output);
    }
}

/// Each template, with its columns' numbers after its marks.
fn write_templates(cut: &Cut, assignment: &Assignment, numbers: &[usize], text: &mut TextWriter) {
    for (template, form) in (0..).zip(&assignment.forms) {
        let mut rest = cut.templates.get(template);
        for spot in &assignment.spots[form.spots.clone()] {
            text.extend(&rest[..spot.glue_len as usize]);
            text.extend(&[MARK]);
            text.extend(&varint(numbers[spot.column as usize]));
            rest = &rest[spot.glue_len as usize + 1..];
        }
        text.extend(rest);
        text.end();
    }
}
