//! The codewords of ITU-T Recommendation T.4, which were made once from a set of test pages.

use std::sync::LazyLock;

/// A *terminating* codeword stands for a run shorter than this, and a *make-up* one for a multiple.
pub const MAKE_UP_STEP: usize = 64;
const LONGEST_MAKE_UP: usize = 2560;
/// No codeword has more bits.
const LONGEST: u32 = 13;

/// For runs of 0 to 63, then of 64, 128 and so on to 1,728.
const WHITE: &str = "\
    00110101 000111 0111 1000 1011 1100 1110 1111 10011 10100 00111 01000 001000 000011 110100 \
    110101 101010 101011 0100111 0001100 0001000 0010111 0000011 0000100 0101000 0101011 0010011 \
    0100100 0011000 00000010 00000011 00011010 00011011 00010010 00010011 00010100 00010101 \
    00010110 00010111 00101000 00101001 00101010 00101011 00101100 00101101 00000100 00000101 \
    00001010 00001011 01010010 01010011 01010100 01010101 00100100 00100101 01011000 01011001 \
    01011010 01011011 01001010 01001011 00110010 00110011 00110100 11011 10010 010111 0110111 \
    00110110 00110111 01100100 01100101 01101000 01100111 011001100 011001101 011010010 011010011 \
    011010100 011010101 011010110 011010111 011011000 011011001 011011010 011011011 010011000 \
    010011001 010011010 011000 010011011";
const BLACK: &str = "\
    0000110111 010 11 10 011 0011 0010 00011 000101 000100 0000100 0000101 0000111 00000100 \
    00000111 000011000 0000010111 0000011000 0000001000 00001100111 00001101000 00001101100 \
    00000110111 00000101000 00000010111 00000011000 000011001010 000011001011 000011001100 \
    000011001101 000001101000 000001101001 000001101010 000001101011 000011010010 000011010011 \
    000011010100 000011010101 000011010110 000011010111 000001101100 000001101101 000011011010 \
    000011011011 000001010100 000001010101 000001010110 000001010111 000001100100 000001100101 \
    000001010010 000001010011 000000100100 000000110111 000000111000 000000100111 000000101000 \
    000001011000 000001011001 000000101011 000000101100 000001011010 000001100110 000001100111 \
    0000001111 000011001000 000011001001 000001011011 000000110011 000000110100 000000110101 \
    0000001101100 0000001101101 0000001001010 0000001001011 0000001001100 0000001001101 \
    0000001110010 0000001110011 0000001110100 0000001110101 0000001110110 0000001110111 \
    0000001010010 0000001010011 0000001010100 0000001010101 0000001011010 0000001011011 \
    0000001100100 0000001100101";
/// For 1,792 to 2,560, in both colours.
const WIDE: &str = "\
    00000001000 00000001100 00000001101 000000010010 000000010011 000000010100 000000010101 \
    000000010110 000000010111 000000011100 000000011101 000000011110 000000011111";

/// The colour of a run. Every row starts with a white one, which may be empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    White,
    Black,
}

impl Colour {
    pub(super) fn other(self) -> Self {
        if self == Self::White { Self::Black } else { Self::White }
    }
}

/// What stands for some pixels of one colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Codeword {
    pub pixels: u16,
    /// The first is lowest.
    pub bits: u16,
    pub len: u8,
}

/// The code of one colour.
pub struct Code {
    /// By rising number of pixels.
    codewords: Vec<Codeword>,
    /// The codeword that each [`LONGEST`] bits start with, or one of length 0.
    lookup: Vec<Codeword>,
}

impl Code {
    pub fn of(colour: Colour) -> &'static Self {
        static CODES: LazyLock<[Code; 2]> = LazyLock::new(|| [WHITE, BLACK].map(Code::new));
        &CODES[colour as usize]
    }

    fn new(listed: &str) -> Self {
        let sizes = (0..MAKE_UP_STEP).chain((MAKE_UP_STEP..).step_by(MAKE_UP_STEP));
        let codeword = |(digits, pixels): (&str, usize)| Codeword {
            pixels: pixels as u16,
            bits: digits.bytes().rfold(0, |bits, digit| 2 * bits + u16::from(digit == b'1')),
            len: digits.len() as u8,
        };
        let codewords: Vec<_> =
            listed.split(' ').chain(WIDE.split(' ')).zip(sizes).map(codeword).collect();
        let mut lookup = vec![Codeword::default(); 1 << LONGEST];
        for &codeword in &codewords {
            let entries = lookup[codeword.bits.into()..].iter_mut().step_by(1 << codeword.len);
            entries.for_each(|entry| *entry = codeword);
        }
        Self { codewords, lookup }
    }

    /// Hands `emit` the codewords for a run: make-up ones as needed, then a terminating one.
    #[inline(always)]
    pub fn spell(&self, mut pixels: usize, mut emit: impl FnMut(Codeword)) {
        while pixels >= MAKE_UP_STEP {
            let steps = pixels.min(LONGEST_MAKE_UP) / MAKE_UP_STEP;
            emit(self.codewords[MAKE_UP_STEP - 1 + steps]);
            pixels -= steps * MAKE_UP_STEP;
        }
        emit(self.codewords[pixels]);
    }

    /// The codeword at the bottom of `bits`, if there is one.
    #[inline(always)]
    pub(super) fn read(&self, bits: u64) -> Option<Codeword> {
        Some(self.lookup[bits as usize % (1 << LONGEST)]).filter(|codeword| codeword.len > 0)
    }
}
