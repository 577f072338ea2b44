//! Leaves holes in a file where its content has long runs of zeros.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

/// File systems allocate whole blocks, nearly always of this length.
const PAGE: usize = 4096;
/// A shorter hole saves too little for the calls and the fragments that it costs.
const SHORTEST_HOLE: usize = 4 * PAGE;

/// What becomes of long runs of zeros.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Holes {
    /// They take no space, if the file system can do that.
    #[default]
    Leave,
    /// They are written like any other bytes.
    Fill,
}

/// Writes past the end of a regular file. The file is whole only after [`finish`](Self::finish).
#[derive(Debug)]
pub struct Sparse<'a> {
    file: &'a File,
    /// Where the next byte belongs.
    position: u64,
    /// Whether the bytes just before it were skipped, so that the file's own position lags.
    in_hole: bool,
}

impl<'a> Sparse<'a> {
    /// `position` is the file's own, and nothing may lie beyond it: a skipped byte must read as zero.
    pub fn new(file: &'a File, position: u64) -> Self {
        Self { file, position, in_hole: false }
    }

    /// Ends a last hole by writing its last byte. Setting the length instead would reach the disk
    /// ahead of the content.
    pub fn finish(mut self) -> io::Result<()> {
        if self.in_hole {
            self.file.seek(SeekFrom::Start(self.position - 1))?;
            self.file.write_all(&[0])?;
        }
        Ok(())
    }

    /// For each piece of `bytes` that falls into one page, its length and whether it is all zeros.
    fn pages(&self, bytes: &[u8]) -> impl Iterator<Item = (usize, bool)> {
        let to_boundary = PAGE - (self.position % PAGE as u64) as usize;
        let (first, rest) = bytes.split_at(to_boundary.min(bytes.len()));
        let describe = |piece: &[u8]| (piece.len(), *piece == [0; PAGE][..piece.len()]);
        std::iter::once(first).chain(rest.chunks(PAGE)).map(describe)
    }

    /// How many of `bytes` come before the first hole.
    fn data_len(&self, bytes: &[u8]) -> usize {
        let (mut seen, mut zeros) = (0, 0);
        for (len, is_zero) in self.pages(bytes) {
            seen += len;
            zeros = if is_zero { zeros + len } else { 0 };
            if zeros >= SHORTEST_HOLE {
                return seen - zeros;
            }
        }
        seen
    }
}

impl Write for Sparse<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let zeros = self.pages(bytes).take_while(|&(_, is_zero)| is_zero).map(|it| it.0).sum();
        let len = if zeros >= SHORTEST_HOLE || (self.in_hole && zeros > 0) {
            self.in_hole = true;
            zeros
        } else if bytes.is_empty() {
            0
        } else {
            if self.in_hole {
                self.file.seek(SeekFrom::Start(self.position))?;
            }
            let len = self.file.write(&bytes[..self.data_len(bytes)])?;
            self.in_hole = false;
            len
        };
        self.position += len as u64;
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    #[test]
    fn the_content_is_the_same_however_runs_and_writes_fall() {
        let lens = [0, 1, PAGE - 1, SHORTEST_HOLE - 1, SHORTEST_HOLE, 3 * SHORTEST_HOLE + 5];
        for (data, zeros) in lens.into_iter().flat_map(|a| lens.map(|b| (a, b))) {
            let content = [vec![0; zeros], vec![7; data], vec![0; zeros]].concat().repeat(2);
            for write_len in [1000, SHORTEST_HOLE + 1, usize::MAX] {
                let mut file = tempfile::tempfile().unwrap();
                file.write_all(b"head").unwrap();
                let mut sparse = Sparse::new(&file, 4);
                content.chunks(write_len).for_each(|part| sparse.write_all(part).unwrap());
                sparse.finish().unwrap();
                assert_eq!(file.stream_position().unwrap(), 4 + content.len() as u64);
                let mut written = Vec::new();
                file.rewind().and_then(|()| file.read_to_end(&mut written)).unwrap();
                assert!(written == [b"head", &content[..]].concat(), "{data} {zeros} {write_len}");
            }
        }
    }
}
