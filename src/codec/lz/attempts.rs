//! Codes a block in several ways, and keeps the shortest.
//!
//! An attempt with short parts is decided part by part, among all attempts with parts that short.
//! So one more attempt never makes the result longer than the others would make it of blocks of
//! their own length.

use super::parse::{self, Parser};
use super::section::SectionWriter;
use super::sequence::{PART_LEN, RecentOffsets};
use crate::buffer::Buffer;
use crate::codec::Workspace;

/// A parser, and how much of the block it sees at once.
#[derive(Clone, Copy)]
pub struct Attempt {
    pub parser: Parser,
    pub part_len: usize,
}

/// What the sections so far hand on to the next.
#[derive(Clone, Copy)]
pub(super) struct Written {
    recent: RecentOffsets,
    /// How many sequences and literals they have.
    pub items: usize,
}

impl Written {
    pub const NOTHING: Self = Self { recent: RecentOffsets::START, items: 0 };
}

/// Appends the sections that `parser` makes of `data`.
pub(super) fn write(
    data: &[u8],
    parser: Parser,
    before: Written,
    workspace: &mut Workspace,
    payload: &mut Buffer,
) -> Written {
    let Workspace { simd, huffman, table, streams, .. } = workspace;
    let mut writer = SectionWriter::new(data, *simd, huffman, streams, payload);
    writer.recent = before.recent;
    let mut parsed = 0;
    for part in data.chunks(PART_LEN) {
        parse::parse(part, parser, *simd, table, &mut |batch| writer.add(batch));
        parsed += part.len();
        writer.finish_at(parsed);
    }
    Written { recent: writer.recent, items: before.items + writer.items }
}

/// Appends the shortest sections that `attempts` make of `data`. They are sorted by part length.
pub(super) fn write_shortest(
    data: &[u8],
    attempts: &[Attempt],
    before: Written,
    workspace: &mut Workspace,
    payload: &mut Buffer,
) -> Written {
    let (in_parts, whole) =
        attempts.split_at(attempts.partition_point(|it| it.part_len < data.len()));
    let start = payload.len();
    let mut best = in_parts.last().map(|longest| {
        data.chunks(longest.part_len).fold(before, |written, part| {
            write_shortest(part, in_parts, written, workspace, payload)
        })
    });
    for attempt in whole {
        let end = payload.len();
        let written = write(data, attempt.parser, before, workspace, payload);
        let len = payload.len() - end;
        if best.is_none() || start + len < end {
            payload.copy_within(end.., start);
            payload.truncate(start + len);
            best = Some(written);
        } else {
            payload.truncate(end);
        }
    }
    best.expect("there is an attempt")
}
