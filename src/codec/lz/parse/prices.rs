//! What each stored byte is likely to cost, learnt from the sequences chosen so far.

use crate::codec::lz::sequence::{
    EXTRA_MAX, FAR_LEAD, LITERALS_MAX, LONG_MATCH, NEW_OFFSET, SOURCE_SHIFT, offset_bytes, token,
};

/// A cost in sixteenths of a bit.
pub type Price = u32;

/// The counts and prices of one stream's bytes.
#[derive(Clone)]
struct Stream {
    counts: [u32; 256],
    prices: [u16; 256],
}

impl Stream {
    fn new(guess: impl Fn(usize) -> u32) -> Self {
        let mut stream = Self { counts: std::array::from_fn(guess), prices: [0; 256] };
        stream.reprice();
        stream
    }

    #[inline(always)]
    fn price(&self, byte: u8) -> Price {
        self.prices[usize::from(byte)].into()
    }

    #[inline(always)]
    fn count(&mut self, byte: u8) {
        self.counts[usize::from(byte)] += Self::WEIGHT;
    }

    /// A byte that was seen counts for this many that were not.
    const WEIGHT: u32 = 4;

    fn reprice(&mut self) {
        const MEMORY: u32 = Stream::WEIGHT << 14;
        let total = self.counts.iter().sum::<u32>() + 256;
        for (price, count) in self.prices.iter_mut().zip(&mut self.counts) {
            // A Huffman code has no codeword shorter than a bit.
            *price = (sixteenths_log2(total) - sixteenths_log2(*count + 1)).max(16) as u16;
            *count >>= u32::from(total > MEMORY);
        }
    }
}

/// `16 × log2(value)`, by a straight line between powers of two.
fn sixteenths_log2(value: u32) -> u32 {
    let whole = value.ilog2();
    whole * 16 + ((u64::from(value) << 4 >> whole) as u32 - 16)
}

pub struct Prices {
    literals: Stream,
    tokens: Stream,
    literal_extras: Stream,
    match_extras: Stream,
    leads: Stream,
    near_lows: Stream,
    far_lows: Stream,
    /// Sequences until the next repricing, and the interval after that.
    countdown: u32,
    interval: u32,
}

impl Prices {
    /// First guesses: literals like the block's first bytes, and short lengths and offsets.
    pub fn new(data: &[u8]) -> Self {
        let start = crate::bits::Histogram::of(&data[..data.len().min(2048)]);
        let falling = Stream::new(|byte| 64 / (byte as u32 + 2));
        Self {
            literals: Stream::new(|byte| start.0[byte]),
            tokens: Stream::new(|byte| {
                (if byte as u8 >> SOURCE_SHIFT & 3 == NEW_OFFSET { 24 } else { 6 })
                    / (byte as u32 / 16 + 2)
            }),
            literal_extras: falling.clone(),
            match_extras: falling,
            leads: Stream::new(|byte| 64 / (byte as u32 % u32::from(FAR_LEAD) + 1)),
            near_lows: Stream::new(|_| 4),
            far_lows: Stream::new(|_| 4),
            countdown: 32,
            interval: 32,
        }
    }

    /// The price of `byte` as the last of `run` literals, with what that adds to storing `run`.
    #[inline(always)]
    pub fn literal(&self, byte: u8, run: u32) -> i32 {
        (self.literals.price(byte) + self.literal_run(run)) as i32
            - self.literal_run(run - 1) as i32
    }

    #[inline(always)]
    fn literal_run(&self, run: u32) -> Price {
        extra(run, LITERALS_MAX.into()).map_or(0, |byte| self.literal_extras.price(byte))
    }

    #[inline(always)]
    pub fn new_offset(&self, offset: u32) -> Price {
        let [lead, _, low] = offset_bytes(offset);
        let rest = if lead < FAR_LEAD {
            self.near_lows.price(low)
        } else {
            8 * 16 + self.far_lows.price(low)
        };
        self.leads.price(lead) + rest
    }

    /// The price of a sequence's token and match length.
    #[inline(always)]
    pub fn token(&self, literal_len: u32, source: u8, match_len: u32) -> Price {
        let extra = extra(match_len, LONG_MATCH).map_or(0, |byte| self.match_extras.price(byte));
        self.tokens.price(token(literal_len, source, match_len)) + extra
    }

    /// Counts a chosen sequence.
    pub fn learn(&mut self, literals: &[u8], source: u8, match_len: u32, offset: u32) {
        let literal_len = literals.len() as u32;
        literals.iter().for_each(|&byte| self.literals.count(byte));
        self.tokens.count(token(literal_len, source, match_len));
        extra(literal_len, LITERALS_MAX.into()).inspect(|&byte| self.literal_extras.count(byte));
        extra(match_len, LONG_MATCH).inspect(|&byte| self.match_extras.count(byte));
        if source == NEW_OFFSET {
            let [lead, _, low] = offset_bytes(offset);
            self.leads.count(lead);
            if lead < FAR_LEAD { &mut self.near_lows } else { &mut self.far_lows }.count(low);
        }
        self.countdown -= 1;
        if self.countdown == 0 {
            self.interval = (self.interval * 5 / 4).min(1024);
            self.countdown = self.interval;
            let Self {
                literals,
                tokens,
                literal_extras,
                match_extras,
                leads,
                near_lows,
                far_lows,
                ..
            } = self;
            [literals, tokens, literal_extras, match_extras, leads, near_lows, far_lows]
                .into_iter()
                .for_each(Stream::reprice);
        }
    }
}

/// The extra byte of a length, if it is `from` or more.
#[inline(always)]
fn extra(len: u32, from: u32) -> Option<u8> {
    len.checked_sub(from).map(|excess| excess.min(EXTRA_MAX.into()) as u8)
}
