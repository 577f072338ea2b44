//! What the encoder found in a section and what each column costs, for those who want to know.

use std::ops::Range;

use super::assign::{Assignment, last_json_key};
use super::cut::{Cut, Kind};
use super::gather::Gathered;
use super::list::Style;
use super::section::TEXT_STREAM_LEN;
use crate::buffer::Buffer;
use crate::transform::column::{Column, Plan};
use crate::transform::{Coding, StreamCoder};

/// One section.
pub struct Report {
    pub kind: Kind,
    /// How much of the text it covers.
    pub len: usize,
    pub payload_len: usize,
    /// Each template with its records, the most common first: its glue, and the columns in between.
    pub templates: Vec<TemplateReport>,
    /// Column 0, which holds the templates, and then the others as they come in the text.
    pub columns: Vec<ColumnReport>,
}

pub struct TemplateReport {
    pub records: usize,
    /// One more than there are spots.
    pub glue: Vec<Vec<u8>>,
    /// Each spot's column, and its value in the first record.
    pub spots: Vec<(usize, Vec<u8>)>,
}

#[derive(Default)]
pub struct ColumnReport {
    /// The header's name for it, its JSON key, or the word before it; it may be empty.
    pub name: Vec<u8>,
    pub example: Vec<u8>,
    pub values: usize,
    pub distinct: usize,
    pub original_bytes: usize,
    /// With its share of the text that all columns have in common.
    pub coded_bytes: usize,
    /// `None` for column 0.
    pub style: Option<Style>,
    /// `None` if it needs no ids.
    pub plan: Option<Plan>,
    /// The column whose numbers its own are differences from.
    pub base: Option<usize>,
}

/// What the encoder tells of a column that it has written.
pub struct Tally {
    index: usize,
    column: ColumnReport,
    text: Range<usize>,
}

impl Tally {
    pub fn new(
        index: usize,
        column: &Column<'_>,
        base: Option<usize>,
        style: Option<Style>,
        coded_bytes: usize,
        text: Range<usize>,
    ) -> Self {
        let plan = (!column.has_no_ids()).then(|| column.plan());
        let (values, distinct) = (column.ids.len(), column.distinct);
        Self {
            index,
            column: ColumnReport {
                values,
                distinct,
                coded_bytes,
                style,
                plan,
                base,
                ..Default::default()
            },
            text,
        }
    }
}

impl Report {
    pub(super) fn new(
        text: &[u8],
        kind: Kind,
        cut: &Cut,
        assignment: &Assignment,
        gathered: &Gathered,
        payload_len: usize,
    ) -> Self {
        let mut columns = vec![ColumnReport { original_bytes: cut.len, ..Default::default() }];
        for (ids, entries) in gathered.columns() {
            let original_bytes = ids.iter().map(|&id| entries[id as usize][1] as usize).sum();
            columns[0].original_bytes -= original_bytes;
            columns.push(ColumnReport { original_bytes, ..Default::default() });
        }
        let mut templates = Vec::new();
        for (template, form) in (0..).zip(&assignment.forms) {
            let (mut glue, mut spots) = (Vec::new(), Vec::new());
            let mut columns =
                assignment.spots[form.spots.clone()].iter().map(|it| it.column as usize);
            for (piece, value) in cut.first_record(text, template) {
                glue.push(piece.to_vec());
                spots.extend(columns.next().map(|column| (column, value.to_vec())));
            }
            templates.push(TemplateReport {
                records: cut.uses[template as usize].records as usize,
                glue,
                spots,
            });
        }
        templates.sort_by_key(|it| std::cmp::Reverse(it.records));
        let mut report = Self { kind, len: cut.len, payload_len, templates, columns };
        report.name_columns(text);
        report
    }

    /// Names each column after its spot in the most common template that has one.
    fn name_columns(&mut self, text: &[u8]) {
        for template in self.templates.iter().rev() {
            let header = match self.kind {
                Kind::Table { separator } => header(text, separator, template.spots.len()),
                _ => Vec::new(),
            };
            let mut key: &[u8] = &[];
            for (place, ((column, value), glue)) in
                template.spots.iter().zip(&template.glue).enumerate()
            {
                key = match self.kind {
                    Kind::Table { .. } => header.get(place).copied().unwrap_or_default(),
                    Kind::Json => last_json_key(glue).map_or(key, |(name, _)| name),
                    Kind::Log => {
                        let word = glue.trim_ascii().rsplit(|&it| it == b' ').next();
                        word.filter(|it| it.iter().any(u8::is_ascii_alphabetic)).unwrap_or_default()
                    }
                };
                (self.columns[*column].name, self.columns[*column].example) =
                    (key.to_vec(), value.clone());
            }
        }
    }

    /// The text is coded as one, so each column is charged in proportion to its own part coded alone.
    pub(super) fn add_costs(
        &mut self,
        tallies: Vec<Tally>,
        text: &[u8],
        coder: &mut dyn StreamCoder,
    ) {
        let mut coded = Buffer::default();
        let mut alone = |tally: &Tally| {
            coded.clear();
            text[tally.text.clone()]
                .chunks(TEXT_STREAM_LEN)
                .for_each(|it| coder.write(it, Coding::General, &mut coded));
            coded.len() as u64
        };
        let weights: Vec<u64> = tallies.iter().map(&mut alone).collect();
        let mut shared = (self.payload_len
            - tallies.iter().map(|it| it.column.coded_bytes).sum::<usize>())
            as u64;
        let mut weight_left: u64 = weights.iter().sum();
        for (Tally { index, column: tallied, .. }, weight) in tallies.into_iter().zip(weights) {
            let share = (shared * weight).checked_div(weight_left).unwrap_or(0);
            (shared, weight_left) = (shared - share, weight_left - weight);
            let ColumnReport { name, example, original_bytes, .. } =
                std::mem::take(&mut self.columns[index]);
            let coded_bytes = tallied.coded_bytes + share as usize;
            self.columns[index] =
                ColumnReport { name, example, original_bytes, coded_bytes, ..tallied };
        }
    }
}

/// The fields of the first line near the start that has `count` of them, if none is a number.
fn header(text: &[u8], separator: u8, count: usize) -> Vec<&[u8]> {
    let start = &text[..text.len().min(32 << 10)];
    let lines =
        start.strip_prefix(b"\xef\xbb\xbf").unwrap_or(start).split(|&it| it == b'\n').take(8);
    let unquoted = |field: &'_ [u8]| field.trim_ascii().iter().position(|&it| it != b'"');
    let mut rows = lines
        .map(|line| line.split(|&it| it == separator).map(<[u8]>::trim_ascii).collect::<Vec<_>>());
    let is_number = |field: &&[u8]| unquoted(field).is_some_and(|at| field[at].is_ascii_digit());
    let names =
        rows.find(|row| row.len() == count && row.iter().filter(|it| it.is_empty()).count() < 2);
    let names = names.filter(|row| !row.iter().any(is_number)).unwrap_or_default();
    names
        .into_iter()
        .map(|it| it.strip_prefix(b"\"").and_then(|it| it.strip_suffix(b"\"")).unwrap_or(it))
        .collect()
}
