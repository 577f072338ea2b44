//! Lossless prediction for uncompressed images.

mod bmp;
mod pnm;

pub use bmp::BmpHeader;
pub use pnm::PnmHeader;
