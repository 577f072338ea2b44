//! The compression levels, and the one table that says what each does.

use super::algorithm::CodecId;
use crate::codec::bwt::Model::{self, Full, Quick};
use crate::codec::lz::Lazy;
use crate::codec::lz::Parser::{self, DoubleHash, Greedy, Optimal};
use crate::codec::lzrc::{Depth, Search};
use crate::codec::rle::Runs;
use crate::transform::column::Effort;

/// What a level does.
#[derive(Clone, Copy)]
pub struct Config {
    /// What `auto` uses when the data shows no reason for another codec.
    pub general: CodecId,
    pub parser: Parser,
    /// Longer blocks give matches more to copy from; shorter ones stay in the cache.
    pub lz_block_len: usize,
    /// The search of `lzrc`, where it does not borrow the parser.
    pub lzrc_depth: Option<Depth>,
    pub bwt_model: Model,
    /// Shorter blocks sort faster, because more of them fits in the cache, and share out more evenly.
    pub bwt_block_len: usize,
    /// Whether `auto` ends a block where the kind of content changes.
    pub cuts_at_seams: bool,
    /// Whether `auto` looks for tables, logs, numbers and programs.
    pub detects_structure: bool,
    /// The least that the general codec makes of a block, as a share of what it does at level 3.
    pub general_to_default: f64,
    /// How the column coder chooses.
    pub column_effort: Effort,
    pub rle_runs: Runs,
    /// Whether `image` tries the predictor that learns, after the median one.
    pub image_learns: bool,
    /// About how long the blocks of a large image are.
    pub image_block_len: usize,
}

impl Config {
    pub fn lzrc_search(&self) -> Search {
        self.lzrc_depth.map_or(Search::Borrowed(self.parser), Search::Priced)
    }
}

const MIB: usize = 1 << 20;

const fn lazy(hash_bits: u32, candidates: usize, lookahead: usize) -> Parser {
    Parser::Lazy(Lazy { hash_bits, candidates, lookahead })
}

const QUICK: Config = Config {
    general: CodecId::LZ,
    parser: DoubleHash { hash_bits: 17 },
    lz_block_len: 4 * MIB,
    lzrc_depth: None,
    bwt_model: Quick,
    bwt_block_len: 4 * MIB,
    cuts_at_seams: false,
    detects_structure: true,
    general_to_default: 1.0,
    column_effort: Effort::Estimate,
    rle_runs: Runs::Long,
    image_learns: false,
    image_block_len: MIB,
};

const STRONG: Config = Config {
    general: CodecId::BWT,
    parser: Optimal { hash_bits: 22 },
    lz_block_len: 8 * MIB,
    general_to_default: 0.55,
    column_effort: Effort::Trial,
    rle_runs: Runs::All,
    image_learns: true,
    image_block_len: 4 * MIB,
    ..QUICK
};

/// Levels 1 to 9.
static CONFIGS: [Config; 9] = [
    Config {
        parser: Greedy { hash_bits: 15, prefers_near: false },
        lz_block_len: 2 * MIB,
        detects_structure: false,
        ..QUICK
    },
    Config {
        parser: Greedy { hash_bits: 17, prefers_near: true },
        detects_structure: false,
        ..QUICK
    },
    QUICK,
    Config { parser: lazy(18, 3, 1), general_to_default: 0.9, ..QUICK },
    Config { parser: lazy(19, 8, 1), general_to_default: 0.9, lz_block_len: 8 * MIB, ..QUICK },
    Config { parser: lazy(20, 16, 2), general_to_default: 0.9, lz_block_len: 8 * MIB, ..QUICK },
    Config {
        parser: Optimal { hash_bits: 22 },
        general_to_default: 0.8,
        lz_block_len: 8 * MIB,
        ..QUICK
    },
    STRONG,
    Config {
        bwt_model: Full,
        bwt_block_len: 16 * MIB,
        cuts_at_seams: true,
        lzrc_depth: Some(Depth { nodes: 32, long_enough: 128 }),
        ..STRONG
    },
];

/// How much time to spend on a smaller result, from 1 to 9.
///
/// ```
/// assert_eq!(dcd::Level::new(9), Some(dcd::Level::BEST));
/// assert_eq!(dcd::Level::new(10), None);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(u8);

impl Level {
    /// Level 1.
    pub const FAST: Self = Self(1);
    /// Level 3.
    pub const DEFAULT: Self = Self(3);
    /// Level 9.
    pub const BEST: Self = Self(9);
    pub(crate) const FIRST_LAZY: Self = Self(4);
    const LAST_LZ: Self = Self(7);
    pub(crate) const FIRST_STRONG: Self = Self(8);

    /// The level with this number, if there is one.
    pub const fn new(number: u8) -> Option<Self> {
        if Self::FAST.0 <= number && number <= Self::BEST.0 { Some(Self(number)) } else { None }
    }

    /// The level's number.
    pub const fn get(self) -> u8 {
        self.0
    }

    pub(crate) fn config(self) -> &'static Config {
        &CONFIGS[usize::from(self.0 - Self::FAST.0)]
    }

    /// The highest level up to this one whose general codec is `lz`.
    pub(crate) fn with_lz(self) -> Self {
        self.min(Self::LAST_LZ)
    }

    /// The level for work that a slower model is likely to outdo.
    pub(crate) fn quick(self) -> Self {
        if self.config().general == CodecId::LZ { self } else { Self::DEFAULT }
    }
}

impl Default for Level {
    fn default() -> Self {
        Self::DEFAULT
    }
}
