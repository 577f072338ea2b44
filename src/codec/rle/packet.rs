//! What a packet is, and how its fields are read.

use crate::bits::{ByteReader, load_padded, varint};
use crate::error::Defect;

/// A token holds the literal count in its low three bits, then this flag, then the run field.
pub(super) const NEW_PIXEL: u8 = 1 << 3;
pub(super) const RUN_SHIFT: u32 = 4;
/// A field at its maximum has the rest of its value in a varint.
pub(super) const LITERALS_MAX: usize = 7;
pub(super) const RUN_MAX: usize = 15;
/// Run field 0 means no run; field 1 means a run of this many bytes.
pub(super) const SHORTEST_RUN: usize = 3;
/// A token with neither literals nor a run repeats what the packet before it gave.
pub(super) const REPEAT: u8 = 0;

/// The bytes that a packet's token and lengths take, if a run can be that short.
#[inline]
pub(super) fn overhead(literal_len: usize, run_len: usize) -> Option<usize> {
    let extension = |field: usize, max: usize| match field.saturating_sub(max) {
        0..0x80 => usize::from(field >= max),
        rest => varint(rest).len(),
    };
    let run_field = run_len.checked_sub(SHORTEST_RUN)? + 1;
    Some(1 + extension(literal_len, LITERALS_MAX) + extension(run_field, RUN_MAX))
}

/// The `width` bytes at `at` as a number, with zeros for those past the end.
#[inline(always)]
pub(super) fn pixel_at(data: &[u8], at: usize, width: usize) -> u32 {
    load_padded(&data[at..]) as u32 & u32::MAX >> (32 - 8 * width)
}

/// How many bytes a pixel has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Width(u8);

impl Width {
    pub(super) const ALL: [Self; 4] = [Self(1), Self(2), Self(3), Self(4)];

    /// From 1 to 4.
    pub fn bytes(self) -> usize {
        self.0.into()
    }

    pub(super) fn read(input: &mut ByteReader<'_>) -> Result<Self, Defect> {
        Some(Self(input.byte()?)).filter(|width| Self::ALL.contains(width)).ok_or(Defect::Field)
    }
}

/// One step of a payload.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packet<'a> {
    /// Bytes as they are, then a pixel repeated over `run_len` bytes.
    Run {
        /// May be empty.
        literals: &'a [u8],
        /// `None` keeps the pixel of the run before; the first is all zeros.
        new_pixel: Option<&'a [u8]>,
        /// May be zero, if there are literals.
        run_len: usize,
    },
    /// The output of the last [`Packet::Run`], this many times more.
    Repeat(usize),
}

impl<'a> Packet<'a> {
    #[inline(always)]
    pub(super) fn read(input: &mut ByteReader<'a>, width: usize) -> Result<Self, Defect> {
        let token = input.byte()?;
        if token == REPEAT {
            return Ok(Self::Repeat(input.varint()? + 1));
        }
        let literal_len = extended(input, usize::from(token) & LITERALS_MAX, LITERALS_MAX)?;
        let run_field = extended(input, usize::from(token >> RUN_SHIFT), RUN_MAX)?;
        let literals = input.take(literal_len)?;
        let new_pixel = match (token & NEW_PIXEL, run_field) {
            (0, _) => None,
            (_, 0) => return Err(Defect::Field),
            _ => Some(input.take(width)?),
        };
        let run_len = if run_field == 0 { 0 } else { run_field + SHORTEST_RUN - 1 };
        Ok(Self::Run { literals, new_pixel, run_len })
    }
}

#[inline(always)]
fn extended(input: &mut ByteReader<'_>, field: usize, max: usize) -> Result<usize, Defect> {
    Ok(if field == max { max + input.varint()? } else { field })
}

/// The packets of a payload, each with the number of bytes that it is stored in.
pub struct Packets<'a> {
    /// The block's pixel width.
    pub width: Width,
    input: ByteReader<'a>,
}

impl<'a> Packets<'a> {
    /// Reads the width at the start of `payload`.
    pub fn new(payload: &'a [u8]) -> Result<Self, Defect> {
        let mut input = ByteReader::new(payload);
        Ok(Self { width: Width::read(&mut input)?, input })
    }
}

impl<'a> Iterator for Packets<'a> {
    type Item = Result<(Packet<'a>, usize), Defect>;

    fn next(&mut self) -> Option<Self::Item> {
        let before = self.input.rest().len();
        let packet = (before > 0).then(|| Packet::read(&mut self.input, self.width.bytes()))?;
        Some(packet.map(|packet| (packet, before - self.input.rest().len())))
    }
}
