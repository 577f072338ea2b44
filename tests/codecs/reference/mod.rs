//! A slow, plain decoder, written from `docs/format.md` and `docs/format/` alone.
//!
//! It proves those pages, so it shares nothing with the library, uses only `std`, and keeps their
//! names and their order. Section numbers refer to the page that each module names.

mod adaptive;
mod arithmetic;
mod bwt;
mod codecs;
mod columns;
mod container;
mod fields;
mod huffman;
mod image;
mod input;
mod long;
mod lz;
mod lzrc;
mod mh;
mod mult3;
mod numbers;
mod program;
mod rle;

pub use codecs::Codec;
pub use container::{Error, decompress};

/// What makes a block or a frame damaged.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Invalid {
    EndsEarly,
    LeftOver,
    Varint,
    Length,
    Field,
    Table,
    Codeword,
    Offset,
    Id,
    Checksum,
}

type Result<T, E = Invalid> = std::result::Result<T, E>;

fn require<E>(condition: bool, otherwise: E) -> Result<(), E> {
    if condition { Ok(()) } else { Err(otherwise) }
}

/// Outputs `length` bytes, each a copy of the byte `distance` before it.
fn copy_earlier(output: &mut Vec<u8>, distance: usize, length: usize) -> Result<()> {
    require((1..=output.len()).contains(&distance), Invalid::Offset)?;
    for _ in 0..length {
        output.push(output[output.len() - distance]);
    }
    Ok(())
}
