//! What the library and the format call each way to code a block.

/// How to compress. Decompressing never needs to be told.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Picks a codec for each block.
    #[default]
    Auto,
    /// Run-length coding of bytes and pixels.
    Rle,
    /// Static Huffman coding.
    Huffman,
    /// One-pass adaptive Huffman coding.
    Adaptive,
    /// The multiples-of-three prefix code.
    Mult3,
    /// LZ77 matches in front of Huffman coding.
    Lz,
    /// Adaptive arithmetic coding of single bytes.
    Arithmetic,
    /// The Burrows-Wheeler transform, then context-modelled arithmetic coding.
    Bwt,
    /// Prediction for uncompressed BMP and Netpbm images. Other data gets a general codec.
    Image,
    /// Columns for tables, JSON and logs. Other data is cut as a log would be.
    Fields,
    /// Columns for arrays and records of binary numbers. Other data gets a general codec.
    Numbers,
    /// Machine code with its call targets made absolute, then a general codec.
    Program,
    /// LZ77 matches in front of context-modelled arithmetic coding.
    Lzrc,
    /// Modified Huffman, the fax code for rows of 1-bit pixels.
    Mh,
}

/// The number that names a codec or a transform in a block header. A released id never changes
/// its meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CodecId(pub(super) u8);

#[allow(missing_docs, reason = "each is named after its row in the table of codecs")]
impl CodecId {
    /// The payload is the original bytes.
    pub const STORED: Self = Self(1);
    pub const RLE: Self = Self(2);
    pub const HUFFMAN: Self = Self(3);
    pub const ADAPTIVE: Self = Self(4);
    pub const MULT3: Self = Self(5);
    pub const LZ: Self = Self(6);
    pub const ARITHMETIC: Self = Self(7);
    pub const BWT: Self = Self(8);
    pub const IMAGE: Self = Self(9);
    pub const FIELDS: Self = Self(10);
    pub const NUMBERS: Self = Self(11);
    pub const PROGRAM: Self = Self(12);
    pub const LZRC: Self = Self(13);
    pub const MH: Self = Self(14);
    /// Copies from earlier blocks, and the rest in another codec. It has no row: the stream decodes it.
    pub const LONG: Self = Self(15);

    /// The number itself.
    pub fn to_byte(self) -> u8 {
        self.0
    }
}
