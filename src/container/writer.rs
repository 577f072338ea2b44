//! Writes all of one frame but its payloads.

use super::checksum::FrameChecksum;
use super::header::{BlockHeader, FrameHeader, Record};

/// Appends a frame's headers and end mark to the bytes that are to be written next.
pub struct FrameWriter {
    checksum: FrameChecksum,
}

impl FrameWriter {
    pub fn start(frame: FrameHeader, bytes: &mut Vec<u8>) -> Self {
        bytes.extend(frame.to_bytes());
        Self { checksum: FrameChecksum::new(frame) }
    }

    /// The block's payload must follow.
    pub fn add_block(&mut self, header: BlockHeader, bytes: &mut Vec<u8>) {
        self.checksum.add_block(header.checksum);
        Record::Block(header).append_to(bytes);
    }

    pub fn finish(&self, bytes: &mut Vec<u8>) {
        Record::End(self.checksum.value()).append_to(bytes);
    }
}
