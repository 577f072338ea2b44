//! Whole streams, on all cores: cut into blocks, passed through the ordered pool, and joined again.

mod decode;
mod encode;
mod failure;
pub(crate) mod far;
mod options;
mod pool;
#[cfg(feature = "cli")]
pub(crate) mod rehearsal;
#[cfg(feature = "cli")]
mod salvage;
mod summary;

pub use decode::{
    Compressed, Decoder, decompress, decompress_range, decompress_stream, decompress_with, skim,
};
pub use encode::{Encoder, compress, compress_stream};
pub use options::{DecoderOptions, FileFormat, Options, Resources};
#[cfg(feature = "cli")]
pub use salvage::{Extent, Loss, Salvager};
pub use summary::Summary;
