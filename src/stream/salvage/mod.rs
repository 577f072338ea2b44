//! Gets what is intact out of a damaged `.dcd` stream.
//!
//! The format has no marks to look for, but each block's checksum covers its content and its place
//! in the frame. The `Salvager` reads blocks in order while they verify. Past a bad one it follows
//! the headers if they still lead anywhere, and else has `search` try every offset.

mod chain;
mod judge;
mod lookahead;
mod loss;
mod salvager;
mod search;
mod sizes;

pub use loss::{Extent, Loss};
pub use salvager::Salvager;
