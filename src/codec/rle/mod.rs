//! Run-length coding of bytes and of 2-, 3- and 4-byte pixels.
//!
//! A payload is the pixel width, then packets: some literal bytes followed by a run. Runs are
//! measured in bytes, so they may start and stop anywhere within a pixel.
//!
//! The format is in `docs/format/rle.md`.

mod choice;
mod decode;
mod encode;
mod packet;
mod search;

pub use decode::decode;
pub use encode::{Runs, encode};
pub use packet::{Packet, Packets, Width};
pub use search::{MIN_REPEATS, estimate};
