//! One module for each subcommand.

pub mod compress;
pub mod decompress;
pub mod explain;
pub mod folder;
pub mod generate;
pub mod image;
pub mod run;
pub mod stats;
