//! The parts of a real `.dcd` file, and where its bytes go.

use std::collections::BTreeMap;
use std::io::Read;

use super::Request;
use crate::buffer::Buffer;
use crate::container::{Content, FrameReader, Part};
use crate::explain::error::ExplainError;
use crate::explain::model::Column::{Left, Right};
use crate::explain::model::{
    Block, Explanation, Facts, Picture, Row, Section, Step, Table, facts, row,
};
use crate::explain::words::{counted, grouped, left_out, percent};
use crate::select::CodecId;

/// What a byte of the file is spent on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    FrameHeader,
    BlockHeader,
    Payload(CodecId),
    EndMark,
}

impl Use {
    fn name(self) -> String {
        match self {
            Self::FrameHeader => "frame header".to_owned(),
            Self::BlockHeader => "block header".to_owned(),
            Self::Payload(codec) => format!("{} payload", codec.name()),
            Self::EndMark => "end mark".to_owned(),
        }
    }
}

/// One stretch of the file.
struct FilePiece {
    kind: Use,
    offset: u64,
    len: u64,
    /// How many bytes it restores.
    original: u64,
    detail: String,
}

#[derive(Default)]
struct Total {
    count: u64,
    len: u64,
    original: u64,
}

/// Explains the layout of a `.dcd` stream. It reads every header, but decodes no block.
pub fn explain_container(
    input: impl Read,
    request: Request<'_>,
) -> Result<Explanation, ExplainError> {
    let mut reader = FrameReader::open(input)?;
    let (mut payload, mut size, mut parts) = (Buffer::default(), 0, 0);
    let (mut listed, mut totals) = (Vec::new(), BTreeMap::<Use, Total>::new());
    while let Some(part) = reader.next_part(&mut payload)? {
        for piece in pieces(part, size, reader.offset(), reader.frame().window) {
            let total = totals.entry(piece.kind).or_default();
            total.count += 1;
            total.len += piece.len;
            total.original += piece.original;
            parts += 1;
            listed.extend((listed.len() < request.limit()).then_some(piece));
        }
        size = reader.offset();
    }
    let original: u64 = totals.values().map(|total| total.original).sum();
    let blocks = totals.get(&Use::BlockHeader).map_or(0, |total| total.count);
    let headline = format!(
        "{} hold {} in {}",
        counted(size, "byte"),
        counted(original, "byte"),
        counted(blocks, "block")
    );
    let spending = spending(&totals, size);
    let unchecked =
        "Only the headers were checked; dcd decompress --test also decodes every block.";
    let summary = Section::new(
        "Where the bytes go",
        vec![Block::Table(spending.clone()), Block::text(unchecked)],
    );
    let total_facts = |(kind, total): (&Use, &Total)| {
        facts! { "part": kind.name(), "count": total.count, "bytes": total.len, "original_bytes": total.original }
    };
    Ok(Explanation {
        title: format!("Anatomy of {}", request.name),
        sections: vec![layout(&listed, parts, size), summary.with_slide(&headline)],
        headline,
        picture: Picture::Table(spending),
        facts: facts! {
            "algorithm": None::<&str>,
            "assumptions": [(); 0],
            "original_bytes": original,
            "compressed_bytes": size,
            "parts": totals.iter().map(total_facts).collect::<Vec<Facts>>(),
        },
    })
}

fn pieces(part: Part, start: u64, end: u64, window: u32) -> Vec<FilePiece> {
    let piece = |kind, offset, end, detail| FilePiece {
        kind,
        offset,
        len: end - offset,
        original: 0,
        detail,
    };
    match part {
        Part::FrameStart(content) => {
            let holds = if content == Content::Folder { "a folder" } else { "a file" };
            let far = (window > 0).then(|| format!("; a window of {}", counted(window, "byte")));
            let fields = format!("magic, version, flags: {holds}{}", far.unwrap_or_default());
            vec![piece(Use::FrameHeader, start, end, fields)]
        }
        Part::FrameEnd => {
            vec![piece(Use::EndMark, start, end, "a checksum of the blocks' checksums".to_owned())]
        }
        Part::Block(block) => {
            let header = block.header;
            let (middle, original) = (end - header.payload_len as u64, header.original_len as u64);
            let fields =
                format!("block {}: codec, lengths, checksum {:08x}", block.number, header.checksum);
            let share = percent(header.payload_len as f64 / original as f64);
            let holds = format!("{} at {share}", counted(original, "byte"));
            vec![
                piece(Use::BlockHeader, start, middle, fields),
                FilePiece { original, ..piece(Use::Payload(header.codec), middle, end, holds) },
            ]
        }
    }
}

fn layout(listed: &[FilePiece], parts: u64, size: u64) -> Section {
    let share = |offset| offset as f64 / size as f64;
    let rows = listed.iter().map(|piece| {
        row![grouped(piece.offset), grouped(piece.len), piece.kind.name(), piece.detail]
            .with_bar(share(piece.offset), share(piece.offset + piece.len))
    });
    let table = Table::new(&[Right("offset"), Right("bytes"), Left("part"), Left("holds")], rows);
    let steps = listed.iter().enumerate().map(|(at, piece)| {
        let (name, len) = (piece.kind.name(), counted(piece.len, "byte"));
        let caption = format!("At offset {}, {len} of {name}: {}.", grouped(piece.offset), piece.detail);
        let facts = facts! { "part": name, "offset": piece.offset, "bytes": piece.len, "original_bytes": piece.original };
        Step::new(caption, vec![Block::Table(table.up_to(at))]).with_facts(facts)
    });
    let steps = steps.collect();
    let rule = "A file is one or more frames. A frame is a header, blocks and an end mark. Each \
                block names its own codec and decodes without the others, unless the frame has a \
                window for far repeats.";
    let mut blocks = vec![Block::text(rule), Block::Table(table)];
    blocks.extend(left_out(listed.len(), parts, "part"));
    Section::new("Layout", blocks).with_steps(steps)
}

fn spending(totals: &BTreeMap<Use, Total>, size: u64) -> Table {
    let row = |(kind, total): (&Use, &Total)| -> Row {
        let share = total.len as f64 / size as f64;
        let restores = if total.original == 0 { String::new() } else { grouped(total.original) };
        row![kind.name(), grouped(total.count), restores, grouped(total.len), percent(share)]
            .with_bar(0.0, share)
    };
    let columns = [Left("part"), Right("count"), Right("restores"), Right("bytes"), Right("share")];
    Table::new(&columns, totals.iter().map(row))
}
