//! What a block is coded with: the tables of codecs, transforms and levels, and `auto`'s choices.

mod algorithm;
mod anchors;
mod choice;
mod codecs;
mod fax;
mod fields;
mod general;
mod image;
mod level;
mod numbers;
mod parsers;
mod program;
mod registry;
mod rival;
mod row;
mod smaller;
mod split;
mod streams;
mod strong;
mod structure;
mod transforms;

pub use algorithm::{Algorithm, CodecId};
pub(crate) use anchors::Anchor;
pub use choice::encode_block;
pub(crate) use fax::page_of;
pub(crate) use fields::report as fields_report;
pub use level::Level;
pub(crate) use numbers::report as numbers_report;
pub use registry::UnknownAlgorithm;
pub use row::{Block, Codec, Layout, MAX_BLOCK_LEN, Workspace};
pub use split::first_block;
pub(crate) use split::{Cut, Need, Splitter};
pub(crate) use structure::wants_transform;
