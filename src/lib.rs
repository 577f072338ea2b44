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
//! [`Encoder`] and [`Decoder`] stream any amount of data in bounded memory, on all cores too.
//! The same input and [`Options`] give the same bytes either way, on any CPU. A `Decoder` can also
//! seek, and [`DecoderOptions`] set limits for data that is not trusted.

#![forbid(unsafe_code)]
// The codecs show their steps to `explain` and `stats`, which only the binary needs.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[cfg(feature = "cli")]
mod archive;
mod bits;
mod buffer;
mod codec;
mod container;
mod error;
#[cfg(feature = "cli")]
mod explain;
mod select;
mod simd;
#[cfg(feature = "cli")]
mod stats;
mod stream;
#[cfg(feature = "cli")]
mod sys;
#[cfg(test)]
mod testing;
mod transform;

pub use error::{Defect, Error, ForeignFormat, Unsupported};
pub use select::{Algorithm, Level, UnknownAlgorithm};
pub use stream::{
    Decoder, DecoderOptions, Encoder, FileFormat, Options, compress, decompress, decompress_with,
};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct ReadmeExample;

/// What the `dcd` binary, the tests and the benchmarks need beyond the public API.
/// Nothing in here is stable, nor is any other hidden item: any release may change or remove it.
#[doc(hidden)]
pub mod internal {
    pub use crate::buffer::{Buffer, OutOfMemory, catch_out_of_memory};
    pub use crate::codec::DecodeError;
    pub use crate::container::*;
    #[cfg(feature = "cli")]
    pub use crate::explain::*;
    pub use crate::select::*;
    pub use crate::simd::SimdLevel;
    #[cfg(feature = "cli")]
    pub use crate::stats::{entropy::entropy, *};
    pub use crate::stream::*;
    pub use crate::transform::image::{Grid, Raster, predicted_planes};

    /// Folders: pack, list and extract.
    #[cfg(feature = "cli")]
    pub mod archive {
        pub use crate::archive::*;
    }

    /// All that differs between systems.
    #[cfg(feature = "cli")]
    pub mod sys {
        pub use crate::sys::*;
    }
}
