//! Whether a block is worth the `program` transform.

use super::row::{Block, Workspace};
use super::streams::with_streams;
use crate::buffer::Buffer;
use crate::transform::Transform;
use crate::transform::program::{self, Region};

/// Appends the block's `program` payload, however little code it has.
pub fn encode(block: Block<'_>, workspace: &mut Workspace, payload: &mut Buffer) {
    write(block, program::detect(block.data, workspace.codecs.simd), workspace, payload);
}

/// Fills the empty payload and says so, if enough of the block is code to pay for copying it.
pub fn encode_if_suited(block: Block<'_>, workspace: &mut Workspace, payload: &mut Buffer) -> bool {
    let regions = program::detect(block.data, workspace.codecs.simd);
    let len: usize = regions.iter().map(|region| region.range.len()).sum();
    let is_suited = len > block.data.len() / 16;
    if is_suited {
        write(block, regions, workspace, payload);
    }
    is_suited
}

fn write(block: Block<'_>, regions: Vec<Region>, workspace: &mut Workspace, payload: &mut Buffer) {
    with_streams(block.level, block.data.len(), workspace, |scratch, coder| {
        scratch.program.encode(block.data, &regions, coder, payload);
    });
}
