//! Whole streams: on all cores through the ordered pipeline, or on the calling thread through
//! [`Encoder`] and [`Decoder`].

mod block;
mod compress;
mod decoder;
mod decompress;
mod encoder;
mod options;
mod pipeline;
mod summary;

pub use compress::{FlushPoint, compress, compress_stream};
pub use decoder::Decoder;
pub use decompress::{decompress, decompress_stream, skim};
pub use encoder::Encoder;
pub use options::{Options, Resources};
pub use summary::Summary;
