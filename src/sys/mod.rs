//! Every call that differs between systems. Both back ends have the same items.

mod attributes;
mod blocking;
mod ending;
#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(not(unix), path = "portable.rs")]
mod platform;
mod rename;
mod sparse;

use std::fs::{File, Metadata};
use std::path::Path;

pub use attributes::Attributes;
pub use blocking::Blocking;
pub use ending::{Ending, FatalSignal};
pub use platform::*;
pub use sparse::{Holes, Sparse};

/// Whether a file waits for the disk before it gets its name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Durability {
    /// It does. Otherwise a power cut can leave the name, the length and the time, but not the bytes.
    #[default]
    Synced,
    /// It does not.
    Cached,
}

/// The bytes of memory that the machine has.
#[cfg(not(target_os = "linux"))]
pub fn memory_limit() -> Option<u64> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
    Some(system.total_memory()).filter(|&bytes| bytes > 0)
}

/// Whether `file` is the one at `path`, which has this metadata.
pub fn is_same_file(file: &File, path: &Path, metadata: &Metadata) -> bool {
    FileId::of_file(file).is_some_and(|id| Some(id) == FileId::at(path, metadata))
}

/// Whether the content may differ between two looks at an open file.
pub fn was_written(before: &Metadata, after: &Metadata) -> bool {
    (before.len(), before.modified().ok()) != (after.len(), after.modified().ok())
}
