//! Reads a sequence.

use super::form::{Form, MAX_DEPTH, MAX_NESTED, read_wide, unzigzag};
use super::leaves::{read_golomb, read_packed};
use crate::buffer::Buffer;
use crate::codec::DecodeError;
use crate::error::Defect;
use crate::simd::with_simd;
use crate::transform::column::context::Reader;

impl Reader<'_> {
    /// The next sequence, of `len` numbers, in a buffer of the pool.
    pub fn integers(&mut self, len: usize) -> Result<Buffer<u64>, DecodeError> {
        self.nested(len, 0)
    }

    /// Fills `values` with the next sequence.
    pub fn integers_into(&mut self, values: &mut [u64]) -> Result<(), DecodeError> {
        self.read_into(values, 0)
    }

    /// A short sequence that is held while a long one is read. It stays out of the pool, where
    /// every buffer may grow to the longest length, and deep nesting would leave dozens of those.
    pub(super) fn parameters(
        &mut self,
        len: usize,
        depth: usize,
    ) -> Result<Buffer<u64>, DecodeError> {
        let mut values = Buffer::default();
        self.read_into(values.try_resize(len)?, depth)?;
        Ok(values)
    }

    fn nested(&mut self, len: usize, depth: usize) -> Result<Buffer<u64>, DecodeError> {
        let mut values = self.scratch.integers.try_take(len)?;
        self.read_into(&mut values, depth)?;
        Ok(values)
    }

    pub(super) fn read_into(
        &mut self,
        values: &mut [u64],
        depth: usize,
    ) -> Result<(), DecodeError> {
        if values.is_empty() {
            return Ok(());
        }
        if depth > MAX_DEPTH {
            return Err(Defect::Field.into());
        }
        self.allowance = match depth {
            0 => MAX_NESTED * values.len(),
            _ => self.allowance.checked_sub(values.len()).ok_or(Defect::Length)?,
        };
        match Form::from_byte(self.input.byte()?)? {
            Form::Packed { width } => read_packed(&mut self.input, width, values)?,
            Form::Golomb { low_bits } => read_golomb(&mut self.input, low_bits, values)?,
            Form::Bins { precision } => self.read_bins(precision, values)?,
            Form::Planes { count } => self.read_planes(count, values)?,
            Form::Constant => values.fill(read_wide(&mut self.input)?),
            Form::Delta => {
                values[0] = read_wide(&mut self.input)?;
                self.read_into(&mut values[1..], depth + 1)?;
                let mut sum = 0u64;
                for value in values {
                    sum = sum.wrapping_add(*value);
                    *value = sum;
                }
            }
            form @ (Form::Offset | Form::Fold) => {
                let (base, step) = (read_wide(&mut self.input)?, read_wide(&mut self.input)?);
                self.read_into(values, depth + 1)?;
                let folded = form == Form::Fold;
                with_simd!(self.coder.simd(), _ => for value in values {
                    let steps = if folded { unzigzag(*value) } else { *value };
                    *value = base.wrapping_add(steps.wrapping_mul(step));
                });
            }
            Form::Patch => self.read_patched(values, depth + 1)?,
            Form::Linear => self.read_linear(values, depth + 1)?,
            Form::Split => self.read_split(values, depth + 1)?,
        }
        Ok(())
    }

    fn read_patched(&mut self, values: &mut [u64], depth: usize) -> Result<(), DecodeError> {
        self.read_into(values, depth)?;
        let count = self.count(1..=values.len() / 2)?;
        let (gaps, others) = (self.nested(count, depth)?, self.nested(count, depth)?);
        let mut rest = values;
        for (&gap, &other) in gaps.iter().zip(&others[..]) {
            let after_gap = usize::try_from(gap).ok().and_then(|gap| rest.get_mut(gap..));
            let value;
            (value, rest) = after_gap.and_then(<[u64]>::split_first_mut).ok_or(Defect::Offset)?;
            *value = other;
        }
        self.scratch.integers.give(others);
        self.scratch.integers.give(gaps);
        Ok(())
    }
}
