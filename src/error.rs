//! The library's errors.

use std::{fmt, io};

use crate::buffer::OutOfMemory;

/// Why reading or writing a `.dcd` stream failed. Offsets count bytes of the compressed stream.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input could not be read.
    #[error("cannot read: {0}")]
    Read(io::Error),
    /// The output could not be written.
    #[error("cannot write: {0}")]
    Write(io::Error),
    /// The input does not start like a `.dcd` file.
    #[error("not a dcd file{}", .looks_like.map(|it| format!(" (it looks like {it})")).unwrap_or_default())]
    #[non_exhaustive]
    NotDcd {
        /// The format that it does start like, if that is a well-known one.
        looks_like: Option<ForeignFormat>,
    },
    /// The input ends before the end of its frame.
    #[error("truncated: the data ends early, at offset {offset}")]
    #[non_exhaustive]
    Truncated {
        /// Where the input ends.
        offset: u64,
    },
    /// A block, or the mark that ends a frame, is not what was written.
    #[error("damaged: block {block} at offset {offset}: {defect}")]
    #[non_exhaustive]
    Damaged {
        /// The block's number, counted from 1 over the whole input.
        block: u64,
        /// Where the block starts.
        offset: u64,
        /// What is wrong with it.
        defect: Defect,
    },
    /// A whole frame is followed by something that is not another frame.
    #[error("trailing bytes after the compressed data, at offset {offset}")]
    #[non_exhaustive]
    TrailingBytes {
        /// Where the extra bytes start.
        offset: u64,
    },
    /// The input uses a part of the format that this version does not know.
    #[error("needs a newer dcd: it uses {0}{doubt}", doubt = .0.doubt())]
    NeedsNewer(Unsupported),
    /// The system refused the memory that a block needs.
    #[error("out of memory: cannot allocate {bytes} bytes")]
    #[non_exhaustive]
    OutOfMemory {
        /// The size of the refused allocation.
        bytes: usize,
    },
    /// The content is longer than [`DecoderOptions::max_output`](crate::DecoderOptions::max_output).
    #[error("the content is longer than the limit of {limit} bytes")]
    #[non_exhaustive]
    TooLarge {
        /// The limit.
        limit: u64,
    },
    /// The input has far repeats whose window is over 128 MiB and over
    /// [`DecoderOptions::memory`](crate::DecoderOptions::memory).
    #[error(
        "its far repeats need a window of {window} bytes, which is more memory than is allowed"
    )]
    #[non_exhaustive]
    WindowTooLarge {
        /// The memory that it takes to decode.
        window: u64,
    },
    /// A member of a gzip file is not what was written.
    #[error("damaged: gzip member at offset {offset}: {defect}")]
    #[non_exhaustive]
    DamagedGzip {
        /// Where the member starts.
        offset: u64,
        /// What is wrong with it.
        defect: Defect,
    },
}

impl Error {
    /// Whether the call that failed may simply be made again.
    pub(crate) fn would_block(&self) -> bool {
        matches!(self, Self::Read(it) | Self::Write(it) if it.kind() == io::ErrorKind::WouldBlock)
    }
}

#[doc(hidden)]
impl From<OutOfMemory> for Error {
    fn from(refused: OutOfMemory) -> Self {
        Self::OutOfMemory { bytes: refused.bytes }
    }
}

/// I/O errors come back as they were; the others can be recovered with [`io::Error::downcast`].
impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::Read(cause) | Error::Write(cause) => return cause,
            Error::Truncated { .. } => io::ErrorKind::UnexpectedEof,
            Error::OutOfMemory { .. } => io::ErrorKind::OutOfMemory,
            _ => io::ErrorKind::InvalidData,
        };
        io::Error::new(kind, error)
    }
}

/// What is wrong with a damaged block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Defect {
    /// The block decodes, but not to the bytes that belong in this place.
    #[error("the checksum does not match")]
    Checksum,
    /// Every block is sound, but they are not the blocks that the frame was written with.
    #[error("the end mark does not match the blocks before it")]
    EndMark,
    /// A length or count is out of range, or disagrees with another.
    #[error("a length is out of range")]
    Length,
    /// A table of code lengths or symbols describes no valid code.
    #[error("the code table is invalid")]
    CodeTable,
    /// An offset or index points outside the block.
    #[error("an offset points outside the block")]
    Offset,
    /// Some other field holds a value that the format forbids.
    #[error("a field has an invalid value")]
    Field,
    /// The coded data stops before the block is whole.
    #[error("the coded data ends early")]
    PayloadShort,
    /// Coded data is left over when the block is whole.
    #[error("the coded data is too long")]
    PayloadLong,
    /// The block has far repeats, and an earlier block that they copy from is damaged.
    #[error("it copies from a damaged block")]
    Source,
    /// A gzip member's data is not in the deflate format.
    #[error("the deflate data is invalid")]
    Deflate,
}

/// A part of the format that only a later version knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unsupported {
    /// A format version.
    #[error("format version {0}")]
    Version(u8),
    /// Frame flags; only the unknown bits are set.
    #[error("frame flags {0:#04x}")]
    Flags(u8),
    /// A codec id.
    #[error("codec {0}")]
    Codec(u8),
}

impl Unsupported {
    /// Nothing checks a codec id before it is used, so damage to one looks the same.
    fn doubt(self) -> &'static str {
        if matches!(self, Self::Codec(_)) { ", or else it is damaged" } else { "" }
    }
}

/// Another compressor's format, recognised by its first bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ForeignFormat {
    /// `.gz`
    Gzip,
    /// `.zst`
    Zstd,
    /// `.xz`
    Xz,
    /// `.bz2`
    Bzip2,
    /// `.zip`
    Zip,
}

impl fmt::Display for ForeignFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
            Self::Zip => "zip",
        })
    }
}
