//! A fixed prefix code given out by falling frequency, so that only the symbols' order is stored.
//!
//! It is fast because four codewords fit in one word, read or written, and because a block is four
//! streams whose table look-ups overlap.
//!
//! The format is in `docs/format/mult3.md`.

mod code;

use std::cmp::Reverse;
use std::sync::LazyLock;

pub use code::{BitOrder, Candidate, candidates, keepers};

use super::{DecodeError, Workspace};
use crate::bits::Histogram;
use crate::bits::{BitReader, BitWriter, ByteReader, MAX_BITS, varint};
use crate::buffer::Buffer;
use crate::error::Defect;

/// The length of the 256th codeword.
const LONGEST: u32 = 13;
const PER_WORD: usize = (MAX_BITS / LONGEST) as usize;
const STREAMS: usize = 4;

/// Bits are stored lowest first, so a reversed number is written as the number itself.
static CODEWORDS: LazyLock<Vec<Candidate>> =
    LazyLock::new(|| keepers(BitOrder::Reversed).take(256).collect());

/// Appends the payload, with room reserved from the exact counts. The worst case is all 256 bytes
/// equally often: under 11 bits each, the mean of the codewords, plus 273 bytes of header and padding.
pub fn encode(data: &[u8], _: &mut Workspace, payload: &mut Buffer) {
    let part_len = data.len() / STREAMS;
    let parts: [&[u8]; STREAMS] = std::array::from_fn(|index| {
        let rest = &data[index * part_len..];
        if index == STREAMS - 1 { rest } else { &rest[..part_len] }
    });
    let counts = parts.map(|part| Histogram::of(part).0);
    let total = |byte: u8| counts.iter().map(|part| part[usize::from(byte)]).sum::<u32>();
    let mut order: Vec<u8> = (0..=u8::MAX).filter(|&byte| total(byte) > 0).collect();
    order.sort_by_cached_key(|&byte| Reverse(total(byte)));
    payload.push((order.len() - 1) as u8);
    payload.extend_from_slice(&order);

    let mut codes = [(0, 0); 256];
    for (&byte, codeword) in order.iter().zip(&*CODEWORDS) {
        codes[usize::from(byte)] = (codeword.number, codeword.bit_len());
    }
    let bit_lens = counts.map(|counts| {
        counts.iter().zip(codes).map(|(&count, (_, len))| count as usize * len as usize).sum()
    });
    for bit_len in &bit_lens[..STREAMS - 1] {
        payload.extend_from_slice(&varint(usize::div_ceil(*bit_len, 8)));
    }
    for (part, bit_len) in parts.into_iter().zip(bit_lens) {
        let len = write_stream(part, &codes, BitWriter::new(payload, bit_len));
        payload.advance(len);
    }
}

fn write_stream(part: &[u8], codes: &[(u32, u32); 256], mut bits: BitWriter<'_>) -> usize {
    let join = |bytes: &[u8]| {
        bytes.iter().fold((0, 0), |(word, filled), &byte| {
            let (code, len) = codes[usize::from(byte)];
            (word | u64::from(code) << filled, filled + len)
        })
    };
    let (groups, rest) = part.as_chunks::<PER_WORD>();
    for group in groups {
        let (word, len) = join(group);
        bits.write(word, len);
    }
    let (word, len) = join(rest);
    bits.write(word, len);
    bits.finish()
}

pub fn decode(payload: &[u8], output: &mut [u8], _: &mut Workspace) -> Result<(), DecodeError> {
    let mut fields = ByteReader::new(payload);
    let symbols = usize::from(fields.byte()?) + 1;
    let table = Table::new(fields.take(symbols)?)?;
    let lens = [fields.varint()?, fields.varint()?, fields.varint()?];
    let mut streams =
        [fields.take(lens[0])?, fields.take(lens[1])?, fields.take(lens[2])?, fields.rest()]
            .map(BitReader::new);

    let part_len = output.len() / STREAMS;
    let (front, back) = output.split_at_mut(2 * part_len);
    let mut parts =
        [front.split_at_mut(part_len), back.split_at_mut(part_len)].map(<[&mut [u8]; 2]>::from);
    let parts = parts.as_flattened_mut();
    let in_step = part_len - part_len % PER_WORD;
    let mut valid = true;
    for at in (0..in_step).step_by(PER_WORD) {
        for (part, stream) in parts.iter_mut().zip(&mut streams) {
            valid &= table.read(stream, &mut part[at..at + PER_WORD]);
        }
    }
    for (part, mut stream) in parts.iter_mut().zip(streams) {
        for group in part[in_step..].chunks_mut(PER_WORD) {
            valid &= table.read(&mut stream, group);
        }
        if !valid {
            return Err(Defect::Field.into());
        }
        stream.finish_all()?;
    }
    Ok(())
}

/// The codeword's length and its symbol for every 13 bits; length 0 where there is no codeword.
struct Table([[u8; 2]; 1 << LONGEST]);

impl Table {
    fn new(order: &[u8]) -> Result<Self, Defect> {
        let mut table = Self([[0; 2]; 1 << LONGEST]);
        let mut seen = [false; 256];
        for (&symbol, codeword) in order.iter().zip(&*CODEWORDS) {
            if std::mem::replace(&mut seen[usize::from(symbol)], true) {
                return Err(Defect::CodeTable);
            }
            let len = codeword.bit_len();
            for entry in table.0[codeword.number as usize..].iter_mut().step_by(1 << len) {
                *entry = [len as u8, symbol];
            }
        }
        Ok(table)
    }

    /// Fills a group of up to [`PER_WORD`] bytes. Bad bits are never passed, so the last look-up
    /// tells whether all were codewords.
    #[inline(always)]
    fn read(&self, stream: &mut BitReader<'_>, group: &mut [u8]) -> bool {
        let (mut word, mut len) = (stream.peek(), 0);
        for byte in group {
            [len, *byte] = self.0[word as usize % (1 << LONGEST)];
            word >>= len;
            stream.skip(len.into());
        }
        len != 0
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn encoded(data: &[u8]) -> Vec<u8> {
        let mut payload = Buffer::default();
        encode(data, &mut Workspace::default(), &mut payload);
        payload.to_vec()
    }

    fn decoded(payload: &[u8], len: usize) -> Result<Vec<u8>, DecodeError> {
        let mut output = vec![0; len];
        decode(payload, &mut output, &mut Workspace::default()).map(|()| output)
    }

    const EXAMPLE: [u8; 12] = [3, b'a', b'b', b'c', b'd', 1, 1, 1, 0x0f, 0x6c, 0x0f, 0x39];

    #[test]
    fn the_example_of_the_format_holds() {
        assert_eq!(encoded(b"aadbaaca"), EXAMPLE);
        assert_eq!(decoded(&EXAMPLE, 8).unwrap(), b"aadbaaca");
    }

    #[test]
    fn each_kind_of_bad_payload_is_refused() {
        let with = |at: usize, byte| {
            let mut payload = EXAMPLE;
            payload[at] = byte;
            decoded(&payload, 8)
        };
        assert_eq!(with(2, b'a'), Err(Defect::CodeTable.into()));
        assert_eq!(with(5, 9), Err(Defect::PayloadShort.into()));
        assert_eq!(with(8, 0b10010), Err(Defect::Field.into()));
        assert_eq!(decoded(&[&EXAMPLE[..], &[0]].concat(), 8), Err(Defect::PayloadLong.into()));
    }

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn any_block_comes_back(data in prop::collection::vec(any::<u8>(), 1..3000), cut in 1..40usize) {
            for data in [&data[..], &data[..cut.min(data.len())]] {
                prop_assert_eq!(decoded(&encoded(data), data.len()).unwrap(), data);
            }
        }
    }
}
