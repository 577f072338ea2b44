//! The forms that store numbers as they are, in both directions.

use super::form::{MAX_GOLOMB_BITS, bin_of, bin_start};
use super::repeats::may_repeat;
use crate::bits::{BitReader, BitWriter, ByteReader, MAX_BITS, bit_len};
use crate::buffer::Buffer;
use crate::codec::DecodeError;
use crate::error::Defect;
use crate::simd::with_simd;
use crate::transform::Coding;
use crate::transform::column::context::{Reader, Writer};

const SYMBOLS: Coding = Coding::Symbols { may_repeat };

/// Appends a bit string of at most `max_bits`.
#[inline(always)]
pub fn write_bits(output: &mut Buffer, max_bits: usize, write: impl FnOnce(&mut BitWriter<'_>)) {
    let mut bits = BitWriter::new(output, max_bits);
    write(&mut bits);
    let len = bits.finish();
    output.advance(len);
}

/// Reads the bit string at the front of `input`.
#[inline(always)]
pub fn read_bits(
    input: &mut ByteReader<'_>,
    read: impl FnOnce(&mut BitReader<'_>) -> Result<(), Defect>,
) -> Result<(), Defect> {
    let mut bits = BitReader::new(input.rest());
    read(&mut bits)?;
    input.take(bits.finish()?).map(drop)
}

/// Writes the `count` low bits of `value`; there may be 64.
#[inline(always)]
fn write_field(bits: &mut BitWriter<'_>, mut value: u64, mut count: u32) {
    if count > MAX_BITS {
        bits.write(value & 0xffff_ffff, 32);
        (value, count) = (value >> 32, count - 32);
    }
    bits.write(value & ((1 << count) - 1), count);
}

#[inline(always)]
fn read_field(bits: &mut BitReader<'_>, count: u32) -> u64 {
    if count > MAX_BITS { bits.read(32) | bits.read(count - 32) << 32 } else { bits.read(count) }
}

pub fn write_packed(values: &[u64], width: u32, output: &mut Buffer) {
    write_bits(output, values.len() * width as usize, |bits| {
        values.iter().for_each(|&value| write_field(bits, value, width));
    });
}

pub fn read_packed(
    input: &mut ByteReader<'_>,
    width: u32,
    values: &mut [u64],
) -> Result<(), Defect> {
    if width == 0 {
        values.fill(0);
        return Ok(());
    }
    read_bits(input, |bits| {
        values.fill_with(|| read_field(bits, width));
        Ok(())
    })
}

/// `values` have at most `width` bits, which is less than [`MAX_GOLOMB_BITS`].
pub fn write_golomb(values: &[u64], width: u32, low_bits: u32, output: &mut Buffer) {
    write_bits(output, values.len() * (2 * width as usize + 2), |bits| {
        for &value in values {
            let biased = value + (1 << low_bits);
            let rest = bit_len(biased) - 1;
            bits.write(1 << (rest - low_bits), rest - low_bits + 1);
            bits.write(biased ^ 1 << rest, rest);
        }
    });
}

pub fn read_golomb(
    input: &mut ByteReader<'_>,
    low_bits: u32,
    values: &mut [u64],
) -> Result<(), Defect> {
    read_bits(input, |bits| {
        for value in values {
            let zeros = bits.peek().trailing_zeros();
            let rest = zeros + low_bits;
            if rest > MAX_GOLOMB_BITS {
                return Err(Defect::Field);
            }
            bits.skip(zeros + 1);
            *value = (bits.read(rest) | 1 << rest) - (1 << low_bits);
        }
        Ok(())
    })
}

impl Writer<'_> {
    pub(super) fn write_bins(
        &mut self,
        values: &[u64],
        width: u32,
        precision: u32,
        output: &mut Buffer,
    ) {
        let mut bins = self.scratch.bytes.take(values.len());
        with_simd!(self.coder.simd(), _ => {
            bins.iter_mut().zip(values).for_each(|(bin, &value)| *bin = bin_of(value, precision).0);
        });
        self.coder.write(&bins, SYMBOLS, output);
        self.scratch.bytes.give(bins);
        if width > precision + 1 {
            with_simd!(self.coder.simd(), _ => write_bits(output, values.len() * width as usize, #[inline(always)] |bits| {
                for &value in values {
                    write_field(bits, value, bin_of(value, precision).1);
                }
            }));
        }
    }

    pub(super) fn write_planes(&mut self, values: &[u64], count: u32, output: &mut Buffer) {
        for index in 0..count {
            let plane = self.plane(values, index);
            self.coder.write(&plane, SYMBOLS, output);
            self.scratch.bytes.give(plane);
        }
    }

    /// Byte `index` of each value, in a buffer of the pool.
    pub(super) fn plane(&mut self, values: &[u64], index: u32) -> Buffer {
        let mut plane = self.scratch.bytes.take(values.len());
        with_simd!(self.coder.simd(), _ => {
            plane.iter_mut().zip(values).for_each(|(byte, &it)| *byte = (it >> (8 * index)) as u8);
        });
        plane
    }
}

impl Reader<'_> {
    pub(super) fn read_bins(
        &mut self,
        precision: u32,
        values: &mut [u64],
    ) -> Result<(), DecodeError> {
        let mut buffer = self.scratch.bytes.try_take(values.len())?;
        self.coder.read(&mut self.input, &mut buffer)?;
        let (bins, input) = (&buffer[..], &mut self.input);
        with_simd!(self.coder.simd(), _ => {
            let last = bins.iter().fold(0, |last, &bin| last.max(bin));
            if bin_start(last, precision).ok_or(Defect::Field)?.1 == 0 {
                values.iter_mut().zip(bins).for_each(|(value, &bin)| *value = bin.into());
                return Ok(());
            }
            read_bits(input, #[inline(always)] |bits| {
                for (value, &bin) in values.iter_mut().zip(bins) {
                    let open = (u32::from(bin) >> precision).saturating_sub(1);
                    let leading = u64::from(u32::from(bin) - (open << precision));
                    *value = leading << open | read_field(bits, open);
                }
                Ok(())
            })
        })?;
        self.scratch.bytes.give(buffer);
        Ok(())
    }

    pub(super) fn read_planes(
        &mut self,
        count: u32,
        values: &mut [u64],
    ) -> Result<(), DecodeError> {
        let mut plane = self.scratch.bytes.try_take(values.len())?;
        for index in 0..count {
            self.coder.read(&mut self.input, &mut plane)?;
            let kept = (1 << (8 * index)) - 1;
            with_simd!(self.coder.simd(), _ => {
                for (value, &byte) in values.iter_mut().zip(&plane[..]) {
                    *value = *value & kept | u64::from(byte) << (8 * index);
                }
            });
        }
        self.scratch.bytes.give(plane);
        Ok(())
    }
}
