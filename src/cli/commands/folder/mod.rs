//! Folders, between the library's `archive` and the user's files and terminal.

mod compress;
mod list;
mod read;
mod restore;

pub use compress::compress;
pub use list::list;
pub use read::test;
pub use restore::{restore, salvage};
