//! Turns runs into packets.

use fearless_simd::Simd;

use super::Width;
use super::packet::{LITERALS_MAX, NEW_PIXEL, REPEAT, RUN_MAX, RUN_SHIFT, SHORTEST_RUN};
use super::search::{FEWEST_REPEATS, MIN_REPEATS, RunEdges, estimate};
use crate::bits::{MAX_VARINT_LEN, varint};
use crate::buffer::Buffer;
use crate::codec::Workspace;
use crate::simd::with_simd;

/// Literals up to this long are copied as one vector, whatever their length.
const WIDE_COPY: usize = 32;
/// A short run deep in literals saves a byte or two, but takes longer to decode than hundreds of
/// literals. So the longer the literals before it, the longer a run must be.
const LITERALS_PER_RUN_BYTE: usize = 4;
const ALWAYS_WORTH_A_PACKET: usize = 32;

/// The most bytes that the packets for `len` bytes take.
///
/// A run is found if it has a pixel and three bytes more, which pay for the packet's pixel, token
/// and lengths: a length needs a third byte only beside a run of 32 or more. But runs can overlap by
/// a pixel less a byte, and then as few as four bytes are left to take a token and a pixel of four.
/// A table of 32-bit numbers that differ in one byte does this every time. The last packet may have
/// no run to pay for its token and length. With [`Runs::All`], every run pays for its packet.
const fn max_packets_len(len: usize) -> usize {
    len + len / 4 + 1 + MAX_VARINT_LEN
}

/// Which runs get a packet.
#[derive(Clone, Copy)]
pub enum Runs {
    /// Those that are worth the time that they take to decode.
    Long,
    /// All that are longer than their packet's token and pixel, at the best of all widths.
    All,
}

pub fn encode(data: &[u8], runs: Runs, workspace: &mut Workspace, payload: &mut Buffer) {
    let simd = workspace.simd;
    let room = payload.spare(1 + max_packets_len(data.len()) + WIDE_COPY);
    let mut write = |width: Width| {
        let (width, packets) = (width.bytes(), &mut room[1..]);
        let len = match runs {
            Runs::Long => {
                with_simd!(simd, simd => write_packets::<_, MIN_REPEATS>(simd, data, width, packets))
            }
            Runs::All => {
                with_simd!(simd, simd => write_packets::<_, FEWEST_REPEATS>(simd, data, width, packets))
            }
        };
        room[0] = width as u8;
        1 + len
    };
    let width = match runs {
        Runs::Long => estimate(data, simd).0,
        Runs::All => {
            Width::ALL.into_iter().min_by_key(|&width| write(width)).expect("there are widths")
        }
    };
    let len = write(width);
    payload.advance(len);
}

#[inline(always)]
fn write_packets<S: Simd, const REPEATS: usize>(
    simd: S,
    data: &[u8],
    width: usize,
    room: &mut [u8],
) -> usize {
    let mut writer = PacketWriter { data, width, room, written: 0, done: 0, pixel: 0 };
    let mut search = RunEdges::<REPEATS>::new();
    // The literal and run lengths of the last packet, and how often it has come again since.
    let (mut last_shape, mut repeats) = ((0, 0), 0);
    while let Some(runs) = search.scan(simd, data, width) {
        for (start, end) in runs {
            let start = start.max(writer.done);
            let shape = (start - writer.done, end - start);
            let shortest = match REPEATS {
                FEWEST_REPEATS => writer.packet_overhead(start) + 1,
                _ => (shape.0 / LITERALS_PER_RUN_BYTE).min(ALWAYS_WORTH_A_PACKET),
            };
            if shape.1 < shortest {
                continue;
            }
            if shape == last_shape && writer.comes_again(end) {
                (writer.done, repeats) = (end, repeats + 1);
                continue;
            }
            if repeats > 0 {
                writer.repeat(std::mem::take(&mut repeats));
            }
            writer.packet(start, end);
            last_shape = shape;
        }
    }
    if repeats > 0 {
        writer.repeat(repeats);
    }
    if writer.done < data.len() {
        writer.packet(data.len(), data.len());
    }
    writer.written
}

struct PacketWriter<'a> {
    data: &'a [u8],
    width: usize,
    room: &'a mut [u8],
    written: usize,
    /// How much of `data` the packets so far stand for.
    done: usize,
    pixel: u32,
}

impl PacketWriter<'_> {
    /// The bytes that a packet for a short run at `start` takes besides its literals.
    #[inline(always)]
    fn packet_overhead(&self, start: usize) -> usize {
        let extension =
            (start - self.done).checked_sub(LITERALS_MAX).map_or(0, |it| varint(it).len());
        1 + extension + usize::from(self.pixel_at(start) != self.pixel) * self.width
    }

    /// Whether the bytes up to `end` are the same as those just before them.
    #[inline(always)]
    fn comes_again(&self, end: usize) -> bool {
        let (before, again) = self.data[2 * self.done - end..end].split_at(end - self.done);
        before[0] == again[0] && before == again
    }

    #[inline(always)]
    fn repeat(&mut self, times: usize) {
        self.room[self.written] = REPEAT;
        self.written += 1;
        self.extension(times - 1, true);
    }

    /// Writes the literals up to `start` and the run from there to `end`, if that is not empty.
    #[inline(always)]
    fn packet(&mut self, start: usize, end: usize) {
        let literal_len = start - self.done;
        let run_field = (end - start).saturating_sub(SHORTEST_RUN - 1);
        let pixel = self.pixel_at(start);
        let is_new = (pixel != self.pixel) & (run_field > 0);

        self.room[self.written] = literal_len.min(LITERALS_MAX) as u8
            | (u8::from(is_new) * NEW_PIXEL)
            | (run_field.min(RUN_MAX) as u8) << RUN_SHIFT;
        self.written += 1;
        self.extension(literal_len.saturating_sub(LITERALS_MAX), literal_len >= LITERALS_MAX);
        self.extension(run_field.saturating_sub(RUN_MAX), run_field >= RUN_MAX);

        // The pixel is the start of the run, so it is copied along with the literals.
        let len = literal_len + usize::from(is_new) * self.width;
        let (source, target) = (&self.data[self.done..], &mut self.room[self.written..]);
        match source.first_chunk::<WIDE_COPY>() {
            Some(wide) if len <= WIDE_COPY => target[..WIDE_COPY].copy_from_slice(wide),
            _ => target[..len].copy_from_slice(&source[..len]),
        }
        (self.written, self.done, self.pixel) = (self.written + len, end, pixel);
    }

    #[inline(always)]
    fn pixel_at(&self, at: usize) -> u32 {
        let bytes = &self.data[at..];
        let word = match bytes.first_chunk() {
            Some(&word) => u32::from_le_bytes(word),
            None => bytes.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte)),
        };
        word & u32::MAX >> (32 - 8 * self.width)
    }

    /// Writes a varint if it is `needed`, without branching on that while it is short.
    #[inline(always)]
    fn extension(&mut self, value: usize, needed: bool) {
        if value < 1 << 14 {
            let is_long = value >= 0x80;
            let bytes = [value as u8 | u8::from(is_long) << 7, (value >> 7) as u8];
            self.room[self.written..][..2].copy_from_slice(&bytes);
            self.written += usize::from(needed) + usize::from(is_long);
        } else {
            let bytes = varint(value);
            self.room[self.written..][..bytes.len()].copy_from_slice(&bytes);
            self.written += bytes.len();
        }
    }
}
