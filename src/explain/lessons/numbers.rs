//! Binary numbers: the records that were found, and what each field costs.

use super::Lesson;
use super::columns::{Described, costs};
use crate::explain::model::Column::{Left, Right};
use crate::explain::model::{Block, Picture, Section, Table, facts, row};
use crate::explain::sample::Sample;
use crate::explain::words::{counted, grouped, left_out};
use crate::select::numbers_report;
use crate::transform::column::{Plan, Predictor};
use crate::transform::numbers::PartReport;

/// Readings of a sensor: a time in seconds, a channel, and a level that drifts.
pub(super) const EXAMPLE: &[u8] = &{
    let (mut bytes, mut at) = ([0; 8 * 256], 0);
    while at < 256 {
        let (time, level) =
            (1_700_000_000 + 5 * at as u64, 20_000 + at as u64 * 3 + (at * at) as u64 % 7);
        let record = (time | (at as u64 % 4) << 32 | level << 48).to_le_bytes();
        bytes.split_at_mut(8 * at).1.split_at_mut(8).0.copy_from_slice(&record);
        at += 1;
    }
    bytes
};

pub(super) fn teach(sample: &Sample, limit: usize) -> Lesson {
    let block = sample.first_block();
    let (parts, payload_len) = numbers_report(block);
    let columns = describe(&parts);
    let other_bytes = block.data.len() - parts.iter().map(|it| it.place.len()).sum::<usize>();
    let sizes = format!("{} to {}", counted(block.data.len(), "byte"), grouped(payload_len as u64));
    let (section, table) = records(&parts, limit);
    let mut lesson = Lesson {
        headline: "No records of numbers were found, so all bytes go to a general codec".to_owned(),
        picture: Picture::Table(table),
        sections: vec![section],
        result: vec![Block::Text(format!(
            "Outside records, and so left to a general codec: {}. In all, the transform takes {sizes}.",
            counted(other_bytes, "byte")
        ))],
        facts: facts! {
            "block_bytes": block.data.len(),
            "payload_bytes": payload_len,
            "parts": parts.len(),
            "other_bytes": other_bytes,
        },
    };
    lesson.result.extend(sample.beyond(block.data.len()));
    if !columns.is_empty() {
        let (costs, table, verdict) = costs(&columns, limit);
        (lesson.headline, lesson.picture) =
            (format!("Columns take {sizes}; {verdict}"), Picture::Table(table));
        lesson.sections.push(costs);
    }
    lesson
}

fn record_count(part: &PartReport) -> usize {
    part.place.len() / part.columns.iter().map(|it| it.field.width).sum::<usize>()
}

/// The columns of all parts in one list.
fn describe(parts: &[PartReport]) -> Vec<Described> {
    let mut all = Vec::new();
    for (part, number) in parts.iter().zip(1..) {
        let first = all.len();
        let among_all = |plan: Plan| match plan.predictor {
            Predictor::Parent(parent) => {
                Plan { predictor: Predictor::Parent(first + parent), ..plan }
            }
            _ => plan,
        };
        all.extend(part.columns.iter().zip(1..).map(|(it, field)| Described {
            name: if parts.len() == 1 {
                format!("field {field}")
            } else {
                format!("field {number}.{field}")
            },
            kind: it.field.to_string()
                + &it.places.map(|places| format!("/10^{places}")).unwrap_or_default(),
            values: record_count(part),
            distinct: it.distinct,
            original_bytes: record_count(part) * it.field.width,
            coded_bytes: it.coded_bytes,
            plan: it.plan.map(among_all),
            base: it.base.map(|base| first + base),
        }));
    }
    all
}

fn records(parts: &[PartReport], limit: usize) -> (Section, Table) {
    let line = |(part, number): (&PartReport, usize)| {
        let mut fields: Vec<_> =
            part.columns.iter().take(6).map(|it| it.field.to_string()).collect();
        fields.extend((part.columns.len() > 6).then(|| format!("… ({})", part.columns.len())));
        row![
            number,
            grouped(part.place.start as u64),
            grouped(record_count(part) as u64),
            fields.join(" ")
        ]
    };
    let headings = [Right("part"), Right("offset"), Right("records"), Left("fields")];
    let table = Table::new(&headings, parts.iter().zip(1..).take(limit).map(line));
    let mut blocks = vec![
        Block::text(
            "A record's length is the distance at which most bytes resemble each other. Its fields are the \
             cheapest way to read it: u is unsigned, i signed and f a float, with its bits; be is big-endian. \
             No header is read, so these may differ from what the file declares.",
        ),
        Block::Table(table.clone()),
    ];
    blocks.extend(left_out(parts.len().min(limit), parts.len() as u64, "part"));
    (
        Section::new("Records", blocks)
            .with_slide("The records' length and fields are found from the bytes alone."),
        table,
    )
}
