//! Lossless compression in the `.dcd` format.
//!
//! [`compress`] and [`decompress`] work on data in memory, on all cores:
//!
//! ```
//! use dcd::{Algorithm, Options};
//!
//! let text = "abracadabra ".repeat(100);
//! let packed = dcd::compress(text.as_bytes(), Options::new().algorithm(Algorithm::Huffman));
//! assert!(packed.len() < text.len() / 2);
//! assert_eq!(dcd::decompress(&packed)?, text.as_bytes());
//! # Ok::<(), dcd::Error>(())
//! ```
//!
//! [`Encoder`] and [`Decoder`] stream any amount of data in bounded memory, on the calling
//! thread. The same input, algorithm and level give the same bytes either way, on any CPU.

#![forbid(unsafe_code)]

mod bits;
mod buffer;
mod codec;
mod container;
mod error;
mod explain;
mod stats;
mod stream;
#[cfg(test)]
mod testing;

pub use codec::{Algorithm, Level, UnknownAlgorithm};
pub use error::{Defect, Error, ForeignFormat, Unsupported};
pub use stream::{Decoder, Encoder, Options, compress, decompress};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct ReadmeExample;

/// What the `dcd` binary, the tests and the benchmarks need beyond the public API.
/// Nothing in here is stable: any release may change or remove it.
#[doc(hidden)]
pub mod internal {
    pub use crate::buffer::Buffer;
    pub use crate::codec::image::{Raster, Rows, predicted_planes};
    pub use crate::codec::{
        Block, CODECS, Codec, CodecId, DecodeError, Plan, SimdLevel, Workspace,
    };
    pub use crate::container::{Content, FrameReader, MAGIC, Part};
    pub use crate::explain::{
        ExplainError, Explanation, Format, Request, Screen, Unit, WeightTable, example_for,
        explain_container, explain_data, explain_weights,
    };
    pub use crate::stats::entropy::entropy;
    pub use crate::stats::{Bench, Outcome, Picture, Report, TextCounts, measure};
    pub use crate::stream::{
        FlushPoint, Resources, Summary, compress_stream, decompress_stream, skim,
    };
}
