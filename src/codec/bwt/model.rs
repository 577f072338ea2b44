//! The last column as runs, and what the two halves of their model remember in common.

use fearless_simd::Simd;

use super::length::{self, LengthModel};
use super::symbol::SymbolModel;
use crate::codec::arithmetic::Coder;

/// Equal bytes in a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    /// The byte that repeats.
    pub byte: u8,
    /// How many there are; at least 1.
    pub len: usize,
}

/// Cuts `bytes` into the longest possible runs.
#[inline(always)]
pub fn runs(mut bytes: &[u8]) -> impl Iterator<Item = Run> {
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let run = Run { byte: *bytes.first()?, len: run_len(bytes) };
            bytes = &bytes[run.len..];
            Some(run)
        },
    )
}

#[inline(always)]
fn run_len(bytes: &[u8]) -> usize {
    let pattern = u64::from_le_bytes([bytes[0]; 8]);
    let mut len = 0;
    while let Some(&word) = bytes[len..].first_chunk() {
        let different = u64::from_le_bytes(word) ^ pattern;
        if different != 0 {
            return len + different.trailing_zeros() as usize / 8;
        }
        len += 8;
    }
    len + bytes[len..].iter().take_while(|&&byte| byte == bytes[0]).count()
}

/// The latest runs.
#[derive(Clone, Copy, Default)]
pub(super) struct History {
    /// The bytes of the last run and of the one before.
    pub bytes: [u8; 2],
    /// How long the last byte had been absent, from 0 to 7 on a logarithmic scale.
    pub age: usize,
    /// A running average of the ages, times 256.
    mean_age: usize,
    /// The length classes, capped at 7: three bits each, the latest lowest.
    pub classes: usize,
    /// How fast to learn: quickly at first, then steadily.
    pub gain: i16,
}

impl History {
    /// How varied the bytes have been of late, from 0 to 15.
    #[inline(always)]
    pub fn variety(&self) -> usize {
        (self.mean_age >> 7) % 16
    }
}

/// Predicts runs. `FULL` adds contexts that cost time and save bytes.
pub(super) struct RunModel<S, const FULL: bool> {
    simd: S,
    symbols: SymbolModel<FULL>,
    lengths: LengthModel<FULL>,
    history: History,
    count: u32,
    /// For each byte, the value of `count` after its latest run.
    last_seen: [u32; 256],
}

impl<S: Simd, const FULL: bool> RunModel<S, FULL> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let (symbols, lengths) = (SymbolModel::new(), LengthModel::new());
        Self { simd, symbols, lengths, history: History::default(), count: 0, last_seen: [0; 256] }
    }

    /// Codes one run and returns it.
    #[inline(always)]
    pub fn code(&mut self, coder: &mut impl Coder, run: Run) -> Run {
        let history = &mut self.history;
        if self.count.is_multiple_of(256) {
            history.gain = (6553 + 26214 * 10 / (10 + self.count / 256)) as i16;
        }
        let byte = self.symbols.code(self.simd, coder, history, run.byte);

        let last_seen = &mut self.last_seen[usize::from(byte)];
        history.age = length::bit_len((self.count - *last_seen).saturating_sub(1) as usize).min(7);
        history.mean_age = (7 * history.mean_age + 256 * history.age) / 8;
        history.bytes = [byte, history.bytes[0]];
        self.count += 1;
        *last_seen = self.count;

        let (len, class) = self.lengths.code(self.simd, coder, history, run.len);
        history.classes = history.classes << 3 | class.min(7);
        Run { byte, len }
    }
}
