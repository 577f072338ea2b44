//! Turns runs into packets.

use fearless_simd::Simd;

use super::Width;
use super::choice::Chooser;
use super::packet::{LITERALS_MAX, NEW_PIXEL, REPEAT, RUN_MAX, RUN_SHIFT, SHORTEST_RUN, pixel_at};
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
/// From this length on, the widths are tried on pieces only. The stride is prime, so that it does
/// not fall in step with rows or records.
const SAMPLED_FROM: usize = 64 << 10;
const PIECE_LEN: usize = 512;
const PIECE_STRIDE: usize = 4099;

/// The most bytes that the packets for `len` bytes take.
///
/// A run is found if it has a pixel and three bytes more, which pay for the packet's pixel, token
/// and lengths: a length needs a third byte only beside a run of 32 or more. But runs can overlap by
/// a pixel less a byte, and then as few as four bytes are left to take a token and a pixel of four.
/// A table of 32-bit numbers that differ in one byte does this every time. The last packet may have
/// no run to pay for its token and length. With [`Runs::All`], runs are taken only if they pay.
const fn max_packets_len(len: usize) -> usize {
    len + len / 4 + 1 + MAX_VARINT_LEN
}

/// Which runs get a packet.
#[derive(Clone, Copy)]
pub enum Runs {
    /// Those that are worth the time that they take to decode.
    Long,
    /// All that make the payload shorter, at the width that does best in a trial.
    All,
}

pub fn encode(data: &[u8], runs: Runs, workspace: &mut Workspace, payload: &mut Buffer) {
    let simd = workspace.simd;
    let room = payload.spare(1 + max_packets_len(data.len()) + WIDE_COPY);
    let mut write = |data: &[u8], width: Width| {
        let (width, packets) = (width.bytes(), &mut room[1..]);
        let len = match runs {
            Runs::Long => with_simd!(simd, simd => write_long_runs(simd, data, width, packets)),
            Runs::All => with_simd!(simd, simd => write_paying_runs(simd, data, width, packets)),
        };
        room[0] = width as u8;
        1 + len
    };
    let width = match runs {
        Runs::Long => estimate(data, simd).0,
        Runs::All => {
            let stride = if data.len() < SAMPLED_FROM { PIECE_LEN } else { PIECE_STRIDE };
            let pieces = data.chunks(stride).map(|it| &it[..it.len().min(PIECE_LEN)]);
            let sample = Vec::from_iter(pieces).concat();
            let best = Width::ALL.into_iter().min_by_key(|&width| write(&sample, width));
            best.expect("there are widths")
        }
    };
    let len = write(data, width);
    payload.advance(len);
}

#[inline(always)]
fn write_long_runs<S: Simd>(simd: S, data: &[u8], width: usize, room: &mut [u8]) -> usize {
    let mut writer = PacketWriter::new(data, width, room);
    let mut search = RunEdges::<MIN_REPEATS>::new();
    while let Some(runs) = search.scan(simd, data, width) {
        for (start, end) in runs {
            let start = start.max(writer.done);
            let shortest = (start - writer.done) / LITERALS_PER_RUN_BYTE;
            if end - start >= shortest.min(ALWAYS_WORTH_A_PACKET) {
                writer.run(start, end);
            }
        }
    }
    writer.finish()
}

#[inline(always)]
fn write_paying_runs<S: Simd>(simd: S, data: &[u8], width: usize, room: &mut [u8]) -> usize {
    let mut writer = PacketWriter::new(data, width, room);
    let (mut search, mut chooser) = (RunEdges::<FEWEST_REPEATS>::new(), Chooser::default());
    while let Some(runs) = search.scan(simd, data, width) {
        for &(start, end) in chooser.choose(data, width, (writer.done, writer.pixel), runs) {
            writer.run(start, end);
        }
    }
    writer.finish()
}

struct PacketWriter<'a> {
    data: &'a [u8],
    width: usize,
    room: &'a mut [u8],
    written: usize,
    /// How much of `data` the packets so far stand for.
    done: usize,
    pixel: u32,
    /// The literal and run lengths of the last packet, and how often it has come again since.
    last_shape: (usize, usize),
    repeats: usize,
}

impl<'a> PacketWriter<'a> {
    fn new(data: &'a [u8], width: usize, room: &'a mut [u8]) -> Self {
        Self { data, width, room, written: 0, done: 0, pixel: 0, last_shape: (0, 0), repeats: 0 }
    }

    /// Takes the literals up to `start` and the run from there to `end`.
    #[inline(always)]
    fn run(&mut self, start: usize, end: usize) {
        let shape = (start - self.done, end - start);
        if shape == self.last_shape && self.comes_again(end) {
            (self.done, self.repeats) = (end, self.repeats + 1);
            return;
        }
        self.write_repeats();
        self.packet(start, end);
        self.last_shape = shape;
    }

    /// Writes what is left, and returns the length of all packets.
    #[inline(always)]
    fn finish(mut self) -> usize {
        self.write_repeats();
        if self.done < self.data.len() {
            self.packet(self.data.len(), self.data.len());
        }
        self.written
    }

    /// Whether the bytes up to `end` are the same as those just before them.
    #[inline(always)]
    fn comes_again(&self, end: usize) -> bool {
        let (before, again) = self.data[2 * self.done - end..end].split_at(end - self.done);
        before[0] == again[0] && before == again
    }

    #[inline(always)]
    fn write_repeats(&mut self) {
        if self.repeats > 0 {
            self.room[self.written] = REPEAT;
            self.written += 1;
            self.extension(self.repeats - 1, true);
            self.repeats = 0;
        }
    }

    /// Writes the literals up to `start` and the run from there to `end`, if that is not empty.
    #[inline(always)]
    fn packet(&mut self, start: usize, end: usize) {
        let literal_len = start - self.done;
        let run_field = (end - start).saturating_sub(SHORTEST_RUN - 1);
        let pixel = pixel_at(self.data, start, self.width);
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
