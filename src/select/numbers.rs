//! Whether a block is binary numbers.

use super::row::{Block, Workspace};
use super::streams::with_streams;
use crate::buffer::Buffer;
use crate::transform::numbers::{self, Layout, PartReport};
use crate::transform::{Scratch, Transform};

/// Appends the block's `numbers` payload, whatever the block is.
pub fn encode(block: Block<'_>, workspace: &mut Workspace, payload: &mut Buffer) {
    write(block, &layout(block, workspace), workspace, payload);
}

/// Likewise if a good part of it is records, and says so.
pub fn encode_if_suited(block: Block<'_>, workspace: &mut Workspace, payload: &mut Buffer) -> bool {
    let layout = layout(block, workspace);
    let is_suited =
        4 * layout.regions.iter().map(|it| it.place.len()).sum::<usize>() >= block.data.len();
    if is_suited {
        write(block, &layout, workspace, payload);
    }
    is_suited
}

fn write(block: Block<'_>, layout: &Layout, workspace: &mut Workspace, payload: &mut Buffer) {
    with_streams(block.level, workspace, |it, coder| {
        // What the other transforms have left behind would add to the peak.
        *it = Scratch { numbers: std::mem::take(&mut it.numbers), ..Scratch::default() };
        it.numbers.encode(block.data, layout, coder, payload)
    });
}

/// The parts of records that [`encode`] writes, and the length of its payload.
pub fn report(block: Block<'_>) -> (Vec<PartReport>, usize) {
    let (workspace, mut payload) = (&mut Workspace::default(), Buffer::default());
    let layout = layout(block, workspace);
    let parts = with_streams(block.level, workspace, |it, coder| {
        it.numbers.write(block.data, &layout, coder, &mut payload)
    });
    (parts, payload.len())
}

fn layout(block: Block<'_>, workspace: &Workspace) -> Layout {
    Layout {
        regions: numbers::detect(block.data, workspace.codecs.simd),
        effort: block.level.config().column_effort,
    }
}
