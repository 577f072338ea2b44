//! What can go wrong.

use crate::select::Algorithm;

/// Why there is no explanation. The messages are safe to print.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum ExplainError {
    #[error(transparent)]
    Stream(#[from] crate::Error),
    #[error("there is nothing to explain: the input is empty")]
    Empty,
    #[error("{found} distinct symbols are over the limit of {limit}")]
    TooManySymbols { found: usize, limit: usize },
    #[error(
        "the text is not valid in its encoding; --encoding sets another, and --symbols bytes reads anything"
    )]
    BadEncoding,
    #[error("{0} needs symbols in their order, not just weights: give a FILE or --text")]
    NeedsData(Algorithm),
    #[error("--encode and --decode need a fixed code tree: use -a huffman or -a mult3")]
    NoFixedTree,
    #[error("--encode: unknown symbol '{symbol}' at position {position}: it has no codeword")]
    UnknownSymbol { symbol: String, position: usize },
    #[error("--decode: '{0}' is not a bit; give only 0, 1 and spaces")]
    NotABit(String),
    #[error("--decode: no codeword starts with {bits}, found at bit {position}")]
    NoSuchCodeword { bits: String, position: usize },
    #[error("--decode: leftover bits {bits} from bit {position} on are not a whole codeword")]
    LeftoverBits { bits: String, position: usize },
}
