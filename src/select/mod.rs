//! What a block is coded with: the tables of codecs, transforms and levels, and `auto`'s choices.

mod algorithm;
mod choice;
mod codecs;
mod general;
mod image;
mod level;
mod plan;
mod registry;
mod row;
mod streams;
mod transforms;

pub use algorithm::{Algorithm, CodecId};
pub use choice::encode_block;
pub use level::Level;
pub use plan::Plan;
pub use registry::UnknownAlgorithm;
pub use row::{Block, Codec, Layout, MAX_BLOCK_LEN, Workspace};
