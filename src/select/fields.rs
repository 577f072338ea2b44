//! Whether a block is text records.

use super::row::{Block, Workspace};
use super::streams::with_streams;
use crate::buffer::Buffer;
use crate::transform::fields::{self, Kind, Layout, Report};
use crate::transform::{Scratch, Transform};

/// Appends the block's `fields` payload, whatever the block is.
pub fn encode(block: Block<'_>, workspace: &mut Workspace, payload: &mut Buffer) {
    write(block, layout(block), workspace, payload);
}

/// Likewise if it is a table, JSON or a log, and says so.
pub fn encode_if_suited(block: Block<'_>, workspace: &mut Workspace, payload: &mut Buffer) -> bool {
    let effort = block.level.config().column_effort;
    fields::detect(block.data)
        .map(|kind| write(block, Layout { kind, effort }, workspace, payload))
        .is_some()
}

fn write(block: Block<'_>, layout: Layout, workspace: &mut Workspace, payload: &mut Buffer) {
    with_streams(block.level, block.data.len(), workspace, |it, coder| {
        // What the other transforms have left behind would add to the peak.
        *it = Scratch { fields: std::mem::take(&mut it.fields), ..Scratch::default() };
        it.fields.encode(block.data, &layout, coder, payload)
    });
}

/// What [`encode`] makes of the block's first section.
pub fn report(block: Block<'_>) -> Report {
    with_streams(block.level, block.data.len(), &mut Workspace::default(), |it, coder| {
        it.fields.report(block.data, layout(block), coder)
    })
}

fn layout(block: Block<'_>) -> Layout {
    Layout {
        kind: fields::detect(block.data).unwrap_or(Kind::Log),
        effort: block.level.config().column_effort,
    }
}
