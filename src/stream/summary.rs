//! What a stream turned out to hold.

use std::collections::BTreeMap;

use super::options::FileFormat;
use crate::container::{BlockHeader, Content, FrameHeader};
use crate::select::CodecId;

/// Totals for one whole compressed stream.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    /// What kind of stream it is.
    pub format: FileFormat,
    /// The length of the content.
    pub original_bytes: u64,
    /// The length of the stream, headers included.
    pub compressed_bytes: u64,
    /// How many frames it has, or members if it is gzip.
    pub frames: u64,
    /// How many of them are flagged as folders.
    pub folder_frames: u64,
    /// The largest window of far repeats in any of them; 0 if there is none.
    pub window: u64,
    /// The blocks, by the codec that they use; none if it is gzip.
    pub codecs: BTreeMap<CodecId, Tally>,
}

/// Totals for the blocks of one codec.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// How many there are.
    pub blocks: u64,
    /// Their length once decoded.
    pub original_bytes: u64,
    /// Their length as stored, without headers.
    pub payload_bytes: u64,
}

impl Summary {
    pub(super) fn add_frame(&mut self, FrameHeader { content, window }: FrameHeader) {
        self.window = self.window.max(window.into());
        self.frames += 1;
        self.folder_frames += u64::from(content == Content::Folder);
    }

    pub(super) fn add_block(&mut self, header: BlockHeader) {
        self.original_bytes += header.original_len as u64;
        let tally = self.codecs.entry(header.codec).or_default();
        tally.blocks += 1;
        tally.original_bytes += header.original_len as u64;
        tally.payload_bytes += header.payload_len as u64;
    }
}
