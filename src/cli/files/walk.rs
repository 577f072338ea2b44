//! The library's walk through a folder, with the command line's errors.

use std::path::Path;

use anyhow::Result;
use dcd::internal::archive::{Listed, Walk};

/// The entries under `root`, sorted by name. A folder that cannot be read gives an error that names
/// it, and the walk goes on.
pub fn walk(root: &Path) -> impl Iterator<Item = Result<Listed>> + Send + use<> {
    Walk::new(root).map(|entry| Ok(entry?))
}
