//! Order-0 entropy: the fewest bits a symbol that any one fixed code for the symbols can average.

use crate::bits::Histogram;

/// The entropy, in bits a symbol, of symbols with these weights; 0 if there are none.
pub fn entropy(weights: impl Iterator<Item = f64> + Clone) -> f64 {
    let total: f64 = weights.clone().sum();
    // `sum` would give -0.0 for no terms, which prints with its sign.
    weights.filter(|&it| it > 0.0).fold(0.0, |sum, it| sum + it / total * (total / it).log2())
}

/// How often each byte value occurs in a stream of any length.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ByteCounts(pub [u64; 256]);

impl Default for ByteCounts {
    fn default() -> Self {
        Self([0; 256])
    }
}

impl ByteCounts {
    /// Counts more bytes.
    pub fn add(&mut self, bytes: &[u8]) {
        // A histogram's counts have 32 bits.
        for piece in bytes.chunks(u32::MAX as usize) {
            for (total, count) in self.0.iter_mut().zip(Histogram::of(piece).0) {
                *total += u64::from(count);
            }
        }
    }

    /// The entropy in bits a byte.
    pub fn entropy(&self) -> f64 {
        entropy(self.0.iter().map(|&count| count as f64))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn entropy_of(bytes: &[u8]) -> f64 {
        let mut counts = ByteCounts::default();
        counts.add(bytes);
        counts.entropy()
    }

    #[test]
    fn known_values() {
        assert_eq!(entropy_of(b"aaaabbcd"), 1.75);
        assert_eq!(entropy_of(&Vec::from_iter(0..=255)), 8.0);
    }

    #[test]
    fn nothing_and_one_symbol_give_a_positive_zero() {
        assert_eq!(entropy_of(b"").to_string(), "0");
        assert_eq!(entropy_of(b"aaa").to_string(), "0");
    }
}
