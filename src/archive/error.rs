//! Why a folder cannot be packed or restored. Every message is safe to print.

use std::io;
use std::path::{Path, PathBuf};

use super::printable::{name, printable};

/// Why a folder cannot be packed, listed or restored.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say what the fields are")]
pub enum Error {
    /// The blocks that hold the tar stream cannot be read.
    #[error(transparent)]
    Stream(#[from] crate::Error),
    /// The tar stream is not one that dcd would write.
    #[error("invalid folder archive: {0}")]
    Invalid(Flaw),
    /// One of its entries is not.
    #[error("entry {}: invalid folder archive: {flaw}", printable(.name))]
    InvalidEntry { name: Vec<u8>, flaw: Flaw },
    /// The system refuses to read, move or change something that exists.
    #[error("{}: {cause}", name(.path))]
    Access { path: PathBuf, cause: io::Error },
    /// An entry cannot be restored. The path is relative to the top folder.
    #[error("cannot create {}: {cause}", name(.path))]
    Create { path: PathBuf, cause: io::Error },
    /// What was restored cannot be brought to the disk.
    #[error("cannot write: {0}")]
    Sync(io::Error),
    /// A folder would replace something else, or the reverse.
    #[error("{}: something of another kind is in the way", name(.0))]
    InTheWay(PathBuf),
    /// An entry would replace the archive that it comes from.
    #[error("{}: it is the archive itself", name(.0))]
    IsArchive(PathBuf),
    /// A pattern selects nothing.
    #[error("no entry matches {}", printable(.0.as_bytes()))]
    NoMatch(String),
}

impl Error {
    pub(super) fn access(path: &Path) -> impl FnOnce(io::Error) -> Self {
        |cause| Self::Access { path: path.to_owned(), cause }
    }

    pub(super) fn create(path: &Path) -> impl FnOnce(io::Error) -> Self {
        |cause| Self::Create { path: path.to_owned(), cause }
    }

    /// What a decoder means by failing a read.
    pub(super) fn stream(error: io::Error) -> Self {
        Self::Stream(error.downcast().unwrap_or_else(crate::Error::Read))
    }
}

/// What is wrong with a tar stream.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each has its message")]
pub enum Flaw {
    /// The tar crate's messages quote the stream.
    #[error("{}", printable(.0.to_string().as_bytes()))]
    Header(#[from] io::Error),
    #[error("a header is too long")]
    LongHeader,
    #[error("its content is cut short")]
    CutShort,
    #[error("it has no entries")]
    Empty,
    #[error("the first entry is not a folder")]
    NoTopFolder,
    #[error("it is not a file, a folder or a link")]
    Special,
    #[error("the name is not possible on this system")]
    ImpossibleName,
    #[error("the path leads outside the folder")]
    Outside,
    #[error("the path is not inside one of the archive's folders")]
    Stray,
    #[error("the owner is out of range")]
    Owner,
    #[error("the time is out of range")]
    Time,
}
