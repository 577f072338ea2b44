//! Counts symbols, and estimates from the counts what coding them will cost.

/// How often each byte value occurs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Histogram(pub [u32; 256]);

impl Default for Histogram {
    fn default() -> Self {
        Self([0; 256])
    }
}

impl Histogram {
    /// The counts of `symbols`.
    pub fn of(symbols: &[u8]) -> Self {
        let mut counts = Self::default();
        counts.count(symbols);
        counts
    }

    /// Counts `symbols` too.
    #[inline(always)]
    pub fn count(&mut self, symbols: &[u8]) {
        // Several tables keep equal neighbours from waiting on one counter. The odd length keeps
        // the tables from sharing their low address bits.
        const TABLES: usize = 8;
        const WORTH_THE_TABLES: usize = 512;
        // Narrow counters are quicker to clear and to add up.
        for symbols in symbols.chunks(u16::MAX.into()) {
            let mut rest = symbols;
            if symbols.len() >= WORTH_THE_TABLES {
                let mut tables = [[0u16; 256 + 16]; TABLES];
                let groups;
                (groups, rest) = symbols.as_chunks::<TABLES>();
                for group in groups {
                    for (table, &symbol) in tables.iter_mut().zip(group) {
                        table[usize::from(symbol)] += 1;
                    }
                }
                for (symbol, count) in self.0.iter_mut().enumerate() {
                    *count += u32::from(tables.iter().map(|table| table[symbol]).sum::<u16>());
                }
            }
            for &symbol in rest {
                self.0[usize::from(symbol)] += 1;
            }
        }
    }

    /// The counts of both together.
    #[inline(always)]
    pub fn plus(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.0.iter_mut().zip(&other.0).for_each(|(count, more)| *count += more);
        sum
    }

    /// About how many bits a Huffman code and its table take for these counts. Only exactly
    /// rounded operations in a fixed order are used, so every CPU gets the same number.
    #[inline(always)]
    pub fn estimated_bits(&self) -> f32 {
        const TABLE_BITS_PER_SYMBOL: f32 = 3.0;
        let (mut total, mut top, mut distinct) = (0, 0, 0);
        for &count in &self.0 {
            (total, top, distinct) =
                (total + count, top.max(count), distinct + u32::from(count > 0));
        }
        let mut lanes = [0.0; 16];
        for counts in self.0.as_chunks::<16>().0 {
            for (lane, &count) in lanes.iter_mut().zip(counts) {
                *lane += times_log2(count);
            }
        }
        let sum: f32 = lanes.iter().sum();
        let coded = if distinct < 2 {
            0.0
        } else if top / 2 > total / 5 {
            // A symbol this common takes one bit, and costs every other symbol one bit.
            total as f32 + times_log2(total - top) - (sum - times_log2(top))
        } else {
            times_log2(total) - sum
        };
        coded + TABLE_BITS_PER_SYMBOL * distinct as f32
    }
}

/// `count × log2(count)`, with the logarithm good to 0.0002.
#[inline(always)]
pub fn times_log2(count: u32) -> f32 {
    let count = count as i32 as f32;
    let exponent = ((count.to_bits() >> 23) as i32 - 127) as f32;
    let x = f32::from_bits(count.to_bits() & 0x007f_ffff | 1f32.to_bits()) - 1.0;
    count * (exponent + x * (1.438_07 + x * (-0.674_77 + x * (0.317_0 - x * 0.080_3))))
}
