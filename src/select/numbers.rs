//! Whether a block is binary numbers.

use super::row::{Block, Workspace};
use super::streams::with_streams;
use crate::buffer::Buffer;
use crate::transform::numbers::{self, Layout, PartReport};
use crate::transform::{Scratch, Transform};

/// Appends the block's `numbers` payload, whatever the block is.
pub fn encode(block: Block<'_>, workspace: &mut Workspace, payload: &mut Buffer) {
    write(block, 0, workspace, payload);
}

/// Fills the empty payload and says so, if columns pay for a good part of the block.
pub fn encode_if_suited(block: Block<'_>, workspace: &mut Workspace, payload: &mut Buffer) -> bool {
    write(block, block.data.len().div_ceil(4), workspace, payload).is_some()
}

/// The parts of records that [`encode`] writes, and the length of its payload.
pub fn report(block: Block<'_>) -> (Vec<PartReport>, usize) {
    let mut payload = Buffer::default();
    let parts = write(block, 0, &mut Workspace::default(), &mut payload);
    (parts.unwrap_or_default(), payload.len())
}

/// Appends the payload and tells of its parts of records, unless they have under `least_len` bytes.
fn write(
    block: Block<'_>,
    least_len: usize,
    workspace: &mut Workspace,
    payload: &mut Buffer,
) -> Option<Vec<PartReport>> {
    let regions = numbers::detect(block.data, workspace.codecs.simd);
    if regions.iter().map(|it| it.place.len()).sum::<usize>() < least_len {
        return None;
    }
    let layout = Layout { regions, effort: block.level.config().column_effort, least_len };
    with_streams(block.level, block.data.len(), workspace, |it, coder| {
        // What the other transforms have left behind would add to the peak.
        *it = Scratch { numbers: std::mem::take(&mut it.numbers), ..Scratch::default() };
        it.numbers.encode(block.data, &layout, coder, payload)
    })
}
