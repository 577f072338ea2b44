//! Where an image's rows lie: in a whole stream, and in one block of it.

use super::{BmpHeader, PnmHeader};

/// The format allows no longer row, padding included.
pub const MAX_STRIDE: usize = 256 << 10;
/// Grey, grey and alpha, three colours, or three colours and alpha.
pub const MAX_CHANNELS: usize = 4;

/// Rows of pixels whose samples are bytes, somewhere among other bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    /// Where the first starts.
    pub start: usize,
    /// How many there are.
    pub count: usize,
    /// Pixels a row.
    pub width: usize,
    /// Bytes a pixel.
    pub channels: usize,
    /// Bytes after the pixels of each row.
    pub padding: usize,
}

impl Grid {
    /// The bytes of one row's pixels.
    pub fn row_len(&self) -> usize {
        self.width * self.channels
    }

    /// From one row to the next.
    pub fn stride(&self) -> usize {
        self.row_len() + self.padding
    }

    /// Where the last row ends.
    pub fn end(&self) -> usize {
        self.start + self.count * self.stride()
    }

    /// How many pixels there are.
    pub fn area(&self) -> usize {
        self.width * self.count
    }

    /// The pixels of each row.
    pub fn of<'a>(&self, data: &'a [u8]) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        let len = self.row_len();
        data[self.start..self.end()].chunks_exact(self.stride()).map(move |row| &row[..len])
    }

    /// Like [`Self::of`], to write to.
    pub fn of_mut<'a>(&self, data: &'a mut [u8]) -> impl Iterator<Item = &'a mut [u8]> + use<'a> {
        let len = self.row_len();
        data[self.start..self.end()].chunks_exact_mut(self.stride()).map(move |row| &mut row[..len])
    }
}

/// The rows that the header at the start of a stream announces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Raster {
    /// One row; `start` is where the first lies in the stream.
    row: Grid,
    height: u64,
    /// The colours' initials, in the order of a pixel's bytes.
    colours: [char; 3],
}

impl Raster {
    /// A header or trailer up to this long shares a block with the rows next to it.
    const MAX_SHARED_LEN: u64 = 256 << 10;
    /// An image up to this long is not worth a second thread.
    const MAX_UNDIVIDED_LEN: u64 = 512 << 10;
    /// A header that is too long to share is cut into blocks of this length.
    const HEADER_BLOCK_LEN: u64 = 2 << 20;
    /// A block's first row has none above it to be predicted from.
    const MIN_BLOCK_ROWS: u64 = 16;

    /// The raster of a stream that starts with `probe`, if the codec can model it.
    pub fn sniff(probe: &[u8]) -> Option<Self> {
        let bmp = BmpHeader::parse(probe).and_then(Self::of_bmp);
        let raster = bmp.or_else(|| PnmHeader::parse(probe).and_then(Self::of_pnm))?;
        (raster.row.width <= MAX_STRIDE && raster.row.stride() <= MAX_STRIDE).then_some(raster)
    }

    fn of_bmp(header: BmpHeader) -> Option<Self> {
        let (width, channels) = (header.width as usize, header.bits_per_pixel as usize / 8);
        let padding = (4 - width % 4 * channels % 4) % 4;
        let row = Grid { start: header.pixels_at as usize, count: 1, width, channels, padding };
        let raster = Self { row, height: header.height.into(), colours: ['B', 'G', 'R'] };
        (header.has_plain_rows && matches!(channels, 1 | 3 | 4)).then_some(raster)
    }

    fn of_pnm(header: PnmHeader) -> Option<Self> {
        let (width, channels) = (header.width as usize, header.channels as usize);
        let row = Grid { start: header.pixels_at, count: 1, width, channels, padding: 0 };
        let raster = Self { row, height: header.height.into(), colours: ['R', 'G', 'B'] };
        header.has_byte_samples.then_some(raster)
    }

    /// The initials of the three colours, in the order of a pixel's bytes.
    pub fn colours(&self) -> [char; 3] {
        self.colours
    }

    /// Where the last row ends in the stream.
    pub fn end(&self) -> u64 {
        self.row_start(self.height)
    }

    /// How many rows a block gets. They are divided evenly, for an even number of threads, into
    /// blocks of up to about `usual_len` bytes.
    fn block_rows(&self, usual_len: usize) -> u64 {
        let blocks = match self.end() - self.row_start(0) {
            ..=Self::MAX_UNDIVIDED_LEN => 1,
            len => len.div_ceil(2 * usual_len as u64) * 2,
        };
        self.height.div_ceil(blocks).max(Self::MIN_BLOCK_ROWS)
    }

    /// The full length of a photograph's block at `offset`, unless that lies past the rows.
    pub fn block_len(&self, offset: u64, usual_len: usize) -> Option<usize> {
        let block_rows = self.block_rows(usual_len);
        let (start, end) = (self.row_start(0), self.end());
        if offset + Self::MAX_SHARED_LEN < start {
            return Some((start - offset).min(Self::HEADER_BLOCK_LEN) as usize);
        }
        let cut = self.row_start((self.rows_before(offset) / block_rows + 1) * block_rows);
        let cut = if cut < end { cut } else { end + Self::MAX_SHARED_LEN };
        (offset < end).then(|| (cut - offset) as usize)
    }

    /// The whole rows among the `len` bytes at `offset`, if there are any.
    pub fn rows_within(&self, offset: u64, len: usize) -> Option<Grid> {
        let first = self.rows_before(offset + self.row.stride() as u64 - 1);
        let count = self.rows_before(offset + len as u64).saturating_sub(first);
        (count > 0).then(|| Grid {
            start: (self.row_start(first) - offset) as usize,
            count: count as usize,
            ..self.row
        })
    }

    /// Whether a stream's first `len` bytes hold all of the rows.
    pub fn ends_within(&self, len: usize) -> bool {
        self.rows_before(len as u64) == self.height
    }

    fn row_start(&self, row: u64) -> u64 {
        self.row.start as u64 + row * self.row.stride() as u64
    }

    /// How many rows end at or before `offset`.
    fn rows_before(&self, offset: u64) -> u64 {
        (offset.saturating_sub(self.row_start(0)) / self.row.stride() as u64).min(self.height)
    }
}
