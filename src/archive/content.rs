//! One file's bytes on their way into a tar stream, whose header states their length beforehand.
//!
//! The length that the system reports is only a claim: files in /proc report none, those in /sys a
//! page, and any file can change. So a short file is read first and measured. A long one is streamed,
//! is cut or padded to its claim, and is looked at again afterwards.

use std::fs::{File, Metadata};
use std::io::{self, Read};

use crate::sys;

/// A file that claims no more than this is read before its header is written.
const SHORT_FILE: u64 = 64 << 10;
/// The most that is held of such a file.
const MOST_HELD: u64 = 64 << 20;

/// How the content in the stream differs from the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// The file was written meanwhile, or has more. The content may be torn.
    Written,
    /// The file ended early, and zeros stand for this many bytes.
    Shrank(u64),
}

pub(super) struct Content {
    file: File,
    before: Metadata,
    held: io::Cursor<Vec<u8>>,
    /// What the header is to state.
    pub len: u64,
    /// The part of `len` that is still to be read from the file.
    unread: u64,
    padded: u64,
    has_ended: bool,
}

impl Content {
    /// `held` is any buffer, for reuse.
    pub fn new(file: File, before: Metadata, mut held: Vec<u8>) -> io::Result<Self> {
        held.clear();
        let (mut len, mut unread, mut has_ended) = (before.len(), before.len(), false);
        if len <= SHORT_FILE {
            held.reserve(len as usize + 1);
            len = (&file).take(MOST_HELD).read_to_end(&mut held)? as u64;
            (unread, has_ended) = (0, len < MOST_HELD);
        }
        Ok(Self { file, before, held: io::Cursor::new(held), len, unread, padded: 0, has_ended })
    }

    /// After the last byte: what has happened to the file meanwhile, and the buffer.
    pub fn finish(mut self) -> io::Result<(Option<Change>, Vec<u8>)> {
        let change = if self.padded > 0 {
            Some(Change::Shrank(self.padded))
        } else {
            let has_more = !self.has_ended && self.file.read(&mut [0])? > 0;
            (has_more || sys::was_written(&self.before, &self.file.metadata()?))
                .then_some(Change::Written)
        };
        Ok((change, self.held.into_inner()))
    }
}

impl Read for Content {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let wanted = self.unread.min(bytes.len() as u64) as usize;
        if wanted == 0 {
            return self.held.read(bytes);
        }
        let mut len = if self.has_ended { 0 } else { self.file.read(&mut bytes[..wanted])? };
        if len == 0 {
            bytes[..wanted].fill(0);
            (len, self.has_ended) = (wanted, true);
            self.padded += len as u64;
        }
        self.unread -= len as u64;
        Ok(len)
    }
}
