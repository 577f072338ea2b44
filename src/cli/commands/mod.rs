//! One module for each subcommand, and what `compress` and `decompress` are made of.

pub mod compress;
pub mod decompress;
pub mod explain;
mod folder;
pub mod generate;
pub mod image;
mod list;
mod restore;
mod run;
mod salvage;
pub mod stats;
