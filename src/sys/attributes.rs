//! What carries over from a file to its copy. Each back end reads and sets it in its own way.

use std::time::SystemTime;

/// A file's mode, owners and time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attributes {
    /// The twelve Unix permission bits.
    pub mode: u32,
    /// The owner's number.
    pub user: u32,
    /// The group's number.
    pub group: u32,
    /// When the content was last written.
    pub modified: SystemTime,
}
