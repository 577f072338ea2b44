//! Measurements of a file, as data.

pub mod encoding;
pub mod entropy;
