//! gzip's format (RFC 1952). The deflate data inside it is `zlib-rs`'s business.

mod header;
mod reader;
mod writer;

pub use header::MAGIC;
pub use reader::GzipReader;
pub use writer::{Deflater, GzipWriter, Piece, WINDOW_LEN};
