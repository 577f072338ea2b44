//! Frames, block headers and checksums, as `docs/format.md` defines them, and gzip beside them.

mod checksum;
pub(crate) mod gzip;
mod header;
mod input;
mod reader;
mod writer;

pub use checksum::BlockPlace;
pub(crate) use checksum::FrameChecksum;
pub(crate) use header::Record;
pub use header::{BlockHeader, Content, FrameHeader, MAGIC};
pub(crate) use reader::Bookmark;
pub use reader::{FrameReader, LocatedBlock, Part};
pub(crate) use writer::FrameWriter;
