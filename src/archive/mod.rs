//! A folder as one archive: a tar stream, in a frame that is flagged as a folder.
//!
//! [`Packer`] reads a folder as that stream. [`read_entries`] checks a stream that may come from
//! anyone, and an [`Extraction`] turns it into files, or what [`survey`] finds intact of it.

mod content;
mod entries;
mod entry;
mod error;
mod extract;
mod header;
mod merge;
mod pack;
mod patterns;
mod printable;
mod readers;
mod salvage;
mod source;
mod walk;
mod writers;

pub use content::Change;
pub use entries::{Rest, read_entries};
pub use entry::{Entry, Kind};
pub use error::Error;
pub use extract::{Extracted, Extraction, Unfinished, remove_tree};
pub use merge::Merge;
pub use pack::{OwnFiles, Packer, Packing, Seen, Skip, Unreadable};
pub use patterns::{Exclusions, Pattern, Selection};
pub use printable::printable;
pub use readers::Readers;
pub use salvage::{Survey, survey};
pub use source::{Source, Unread};
pub use walk::{Listed, Walk};
pub use writers::{MAX_WRITERS, Writing};
