//! Run-length coding: as textbooks teach it, and then as the codec does it.

mod classic;
mod packets;

use self::classic::Classic;
use self::packets::Trace;
use super::Lesson;
use crate::explain::model::Column::{Left, Right};
use crate::explain::model::{Block, Picture, Table, facts, row};
use crate::explain::sample::Sample;
use crate::explain::words::{counted, grouped, percent, verb};

pub(super) fn teach(sample: &Sample, limit: usize) -> Lesson {
    let block = sample.first_block();
    let len = block.data.len();
    let classic = Classic::of(block.data, limit);
    let trace = Trace::of(block, classic.longest, limit);

    let sizes = [("input", len), ("classic form", classic.len()), ("packets", trace.payload_len)];
    let largest = len.max(classic.len()).max(trace.payload_len) as f64;
    let rows = sizes.map(|(form, size)| {
        row![form, grouped(size as u64), percent(size as f64 / len as f64)]
            .with_bar(0.0, size as f64 / largest)
    });
    let mut result =
        vec![Block::Table(Table::new(&[Left("form"), Right("bytes"), Right("size")], rows))];
    result.extend(sample.beyond(len));
    Lesson {
        headline: format!(
            "{} {} {} in the classic form, and {} in the codec's {}",
            counted(len, "byte"),
            verb(len, "become"),
            grouped(classic.len() as u64),
            grouped(trace.payload_len as u64),
            counted(trace.packets, "packet")
        ),
        facts: facts! {
            "pixel_bytes": trace.width,
            "packets": trace.packets,
            "block_bytes": len,
            "payload_bytes": trace.payload_len,
            "shortest_run": trace.shortest_run,
            "classic": classic.facts(),
        },
        picture: Picture::Table(trace.table),
        sections: vec![classic.section(), trace.section],
        result,
    }
}
