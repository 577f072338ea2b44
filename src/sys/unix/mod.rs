//! Linux, macOS and the BSDs.

#[cfg(target_os = "linux")]
mod abort;
mod acl;
mod descriptors;
mod disk;
mod files;
mod limits;
mod metadata;
mod signals;
mod watcher;

pub use acl::remove_acl;
pub use descriptors::*;
pub use disk::*;
pub use files::*;
pub use limits::*;
pub use metadata::*;
pub use signals::*;
