//! Linux, macOS and the BSDs.

mod files;
mod limits;
mod metadata;
mod signals;

pub use files::*;
pub use limits::*;
pub use metadata::*;
pub use signals::*;
