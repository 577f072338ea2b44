//! Far repeats: long stretches of a block that occur in earlier blocks of its frame.
//!
//! They are cut out, and the rest of the block is coded as any block is. Only the search and the
//! copying need the blocks in order, and both run at about the speed of memory, so the codecs keep
//! all cores. The format is in `docs/format/long.md`.

mod block;
mod finder;
mod history;

pub use block::FarBlock;
pub use finder::Finder;
pub use history::{FreshPages, History};
