//! What all codecs share: bit and byte readers and writers, the range coder and the histogram.
//!
//! Bits fill each byte from its least significant end, so one little-endian load yields the next
//! 57 bits in order.

mod bytes;
mod histogram;
mod model;
mod range;
mod reader;
mod writer;

pub use bytes::{
    ByteReader, MAX_VARINT_LEN, Varint, load_padded, load_u32, load_u64, read_varint, varint,
};
pub use histogram::{Histogram, times_log2};
pub use model::{BitModel, CountingBit, code_tree};
pub use range::{CHANCE_BITS, Coder, RangeDecoder, RangeEncoder};
pub use reader::BitReader;
pub use writer::BitWriter;

/// The most bits that one call reads or writes.
pub const MAX_BITS: u32 = 56;

/// How many bits `value` needs.
#[inline(always)]
pub fn bit_len(value: u64) -> u32 {
    u64::BITS - value.leading_zeros()
}

#[cfg(test)]
mod tests {
    use bitvec::prelude::*;
    use proptest::prelude::*;

    use super::*;
    use crate::buffer::Buffer;
    use crate::error::Defect;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn writer_and_reader_agree_with_a_bit_vector(
            fields in prop::collection::vec((any::<u64>(), 0..=MAX_BITS), 0..200),
        ) {
            let mut model = BitVec::<u8, Lsb0>::new();
            let mut bytes = Buffer::default();
            let mut writer = BitWriter::new(&mut bytes, fields.len() * MAX_BITS as usize);
            for &(value, count) in &fields {
                model.extend((0..count).map(|bit| value >> bit & 1 == 1));
                writer.write(value & ((1 << count) - 1), count);
            }
            let len = writer.finish();
            bytes.advance(len);
            model.set_uninitialized(false);
            prop_assert_eq!(&*bytes, model.as_raw_slice());

            let mut reader = BitReader::new(&bytes);
            for &(value, count) in &fields {
                prop_assert_eq!(reader.read(count), value & ((1 << count) - 1));
            }
            prop_assert_eq!(reader.finish(), Ok(len));
        }

        #[test]
        fn varints_round_trip(value in 0u32..1 << 28, shift in 0..28u32) {
            let value = (value >> shift) as usize;
            let bytes = varint(value);
            let mut reader = ByteReader::new(&bytes);
            prop_assert_eq!(reader.varint(), Ok(value));
            prop_assert_eq!(reader.finish(), Ok(()));
        }
    }

    #[test]
    fn reading_past_the_end_gives_zeros_and_then_an_error() {
        let mut reader = BitReader::new(&[0xff]);
        assert_eq!(reader.read(12), 0xff);
        assert_eq!(reader.finish(), Err(Defect::PayloadShort));
    }

    #[test]
    fn a_varint_of_five_bytes_is_an_error() {
        assert_eq!(ByteReader::new(&[0x80, 0x80, 0x80, 0x80, 1]).varint(), Err(Defect::Length));
    }
}
