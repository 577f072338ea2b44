//! Decompression. `Compressed` loads blocks into jobs, the pool runs them, and the `Restorer` does
//! what is left in order.

mod cursor;
mod decoder;
mod job;
mod replay;
mod source;
mod whole;

pub use decoder::Decoder;
pub(super) use job::{DecodeJob, Restorer};
pub use source::Compressed;
pub use whole::{decompress, decompress_range, decompress_stream, decompress_with, skim};
