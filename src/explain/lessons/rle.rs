//! Run-length coding, packet by packet.

use std::ops::Range;

use super::{Lesson, stretch};
use crate::buffer::Buffer;
use crate::codec::rle::{Packet, Packets};
use crate::explain::model::Column::{Left, Right};
use crate::explain::model::{Block, Facts, Picture, Section, Step, Table, facts, row};
use crate::explain::sample::Sample;
use crate::explain::symbol::excerpt;
use crate::explain::words::{counted, left_out};
use crate::select::{Algorithm, Codec, Workspace};

pub(super) fn teach(sample: &Sample, limit: usize) -> Lesson {
    let block = sample.first_block();
    let data = block.data;
    let mut payload = Buffer::default();
    let encode = Codec::of(Algorithm::Rle).expect("a codec").encode;
    encode(block, &mut Workspace::default(), &mut payload);
    let packets = Packets::new(&payload).expect("the encoder's own payload");
    let width = packets.width.bytes();
    let rule = format!(
        "A packet holds literals, which are bytes as they are, and then a run: one pixel, repeated. \
         Here the codec chose pixels of {}. A run of the same pixel as the last run does not \
         store it again, and a packet that comes again is only counted.",
        counted(width, "byte")
    );
    let columns = [
        Right("offset"),
        Left("literals"),
        Left("run"),
        Right("bytes"),
        Right("packet"),
        Right("saves"),
    ];
    let mut table = Table::new(&columns, []);
    let mut steps = vec![stretch::opening(&rule, data)];
    let (mut done, mut last_len, mut count) = (0, 0, 0);
    for packet in packets {
        let (packet, cost) = packet.expect("the encoder's own payload");
        let (literals, len) = match packet {
            Packet::Run { literals, run_len, .. } => {
                last_len = literals.len() + run_len;
                (literals.len(), last_len)
            }
            Packet::Repeat(times) => (0, times * last_len),
        };
        if count < limit {
            let span = Span { data, literals: done..done + literals, end: done + len, width, cost };
            steps.push(span.explain(packet, &mut table));
        }
        (done, count) = (done + len, count + 1);
    }
    let mut blocks = vec![Block::Text(rule), Block::Table(table.clone())];
    blocks.extend(left_out(table.rows.len(), count as u64, "packet"));
    blocks.extend(sample.beyond(data.len()));
    let headline = format!(
        "{} become {} in {}",
        counted(data.len(), "byte"),
        counted(payload.len(), "byte"),
        counted(count, "packet")
    );
    Lesson {
        result: vec![Block::Text(format!("{headline}, with one byte for the pixel's width."))],
        headline,
        picture: Picture::Table(table),
        sections: vec![Section::new("Packets", blocks).with_steps(steps)],
        facts: facts! {
            "pixel_bytes": width,
            "packets": count,
            "block_bytes": data.len(),
            "payload_bytes": payload.len(),
        },
    }
}

/// What one packet restores: literals, and then a run up to `end`.
struct Span<'a> {
    data: &'a [u8],
    literals: Range<usize>,
    end: usize,
    width: usize,
    /// The packet's own length.
    cost: usize,
}

impl Span<'_> {
    /// Adds the packet's row, and gives its step.
    fn explain(&self, packet: Packet<'_>, table: &mut Table) -> Step {
        let (start, run_bytes) = (self.literals.start, &self.data[self.literals.end..self.end]);
        let (len, literals) = (self.end - start, excerpt(&self.data[self.literals.clone()]));
        let (run, facts): (_, Facts) = match packet {
            Packet::Repeat(times) => {
                (format!("the last packet × {times}"), facts! { "repeats": times })
            }
            Packet::Run { run_len, .. } => (self.run(run_bytes), facts! { "run_bytes": run_len }),
        };
        let saves = len as isize - self.cost as isize;
        table.rows.push(row![start, literals, run, len, self.cost, saves]);
        let parts = [
            (!literals.is_empty())
                .then(|| format!("{} ({literals})", counted(self.literals.len(), "literal"))),
            (!run.is_empty()).then_some(run),
        ];
        let caption = format!(
            "Write {}. The packet takes {} for {len}, and so {} {}.",
            parts.into_iter().flatten().collect::<Vec<_>>().join(", then "),
            counted(self.cost, "byte"),
            if saves < 0 { "loses" } else { "saves" },
            saves.abs()
        );
        let mut all = facts! { "offset": start, "literals": self.literals.len() };
        all.extend(facts);
        all.extend(facts! { "bytes": len, "packet_bytes": self.cost, "saved_bytes": saves });
        let focus = if run_bytes.is_empty() { start } else { self.literals.end }..self.end;
        let mut blocks = stretch::scene(self.data, focus, self.literals.clone());
        blocks.push(Block::Table(table.up_to(table.rows.len() - 1)));
        Step::new(caption, blocks).with_facts(all)
    }

    /// `ab × 4`; a run may stop within a pixel.
    fn run(&self, bytes: &[u8]) -> String {
        match (bytes.len() / self.width, bytes.len() % self.width) {
            (0, _) => excerpt(bytes),
            (whole, 0) => format!("{} × {whole}", excerpt(&bytes[..self.width])),
            (whole, rest) => {
                format!("{} × {whole} + {}", excerpt(&bytes[..self.width]), excerpt(&bytes[..rest]))
            }
        }
    }
}
