//! Reads and writes that wait, even if another program has made the pipe or terminal non-blocking.
//! That flag is shared with the other program, so it is not ours to clear.

use std::fs::File;
use std::io::{self, ErrorKind, IoSlice, Read, Seek, SeekFrom, Write};
use std::ops::Deref;

use super::platform::{Handle, wait_to_read, wait_to_write};

/// A file or standard stream that never fails with `WouldBlock`.
#[derive(Debug)]
pub struct Blocking<T = File>(pub T);

impl<T> Blocking<T> {
    fn retry<U>(
        &mut self,
        wait: fn(&T) -> io::Result<()>,
        mut attempt: impl FnMut(&mut T) -> io::Result<U>,
    ) -> io::Result<U> {
        loop {
            match attempt(&mut self.0) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => wait(&self.0)?,
                done => return done,
            }
        }
    }
}

impl Deref for Blocking {
    type Target = File;

    fn deref(&self) -> &File {
        &self.0
    }
}

impl<T: Read + Handle> Read for Blocking<T> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.retry(wait_to_read, |it| it.read(bytes))
    }
}

impl<T: Write + Handle> Write for Blocking<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.retry(wait_to_write, |it| it.write(bytes))
    }

    fn write_vectored(&mut self, parts: &[IoSlice<'_>]) -> io::Result<usize> {
        self.retry(wait_to_write, |it| it.write_vectored(parts))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.retry(wait_to_write, T::flush)
    }
}

impl<T: Seek> Seek for Blocking<T> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.0.seek(position)
    }
}

impl Read for &Blocking {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        Blocking(&self.0).read(bytes)
    }
}
