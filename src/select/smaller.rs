//! Gives another codec its turn at a block.

use super::row::{Block, Codec, Workspace};
use crate::buffer::Buffer;

/// Replaces `payload` with `codec`'s if that is shorter, and else tells how long it was.
pub fn encode_if_smaller(
    codec: &Codec,
    block: Block<'_>,
    workspace: &mut Workspace,
    payload: &mut Buffer,
) -> Result<(), usize> {
    let mut rival = std::mem::take(&mut workspace.codecs.spare);
    rival.clear();
    (codec.encode)(block, workspace, &mut rival);
    let outcome = if rival.len() < payload.len() { Ok(()) } else { Err(rival.len()) };
    if outcome.is_ok() {
        payload.resize(rival.len()).copy_from_slice(&rival);
    }
    workspace.codecs.spare = rival;
    outcome
}
