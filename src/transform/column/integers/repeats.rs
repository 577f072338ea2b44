//! A quick test for whether a stream of symbols is worth a search for repeats.

use crate::bits::load_u64;

/// Whether a good part of `stream`, which Huffman codes take to `coded_len` bytes, comes twice in
/// stretches that are long enough for a match to pay.
///
/// Only every `stride`-th place is remembered, but a probe tries `stride` places in a row, so it
/// finds an earlier copy at any distance.
pub fn may_repeat(stream: &[u8], coded_len: usize) -> bool {
    const SHORTEST_WORTH_IT: usize = 48;
    const PROBES: usize = 64;
    // A stretch is worth about four coded bytes.
    let words = (stream.len() / (2 * coded_len.max(1))).clamp(1, 4);
    let stride = (stream.len() / 1024).clamp(3, 16);
    let last = stream.len().saturating_sub(8 * words + stride);
    if coded_len < SHORTEST_WORTH_IT || last == 0 {
        return false;
    }
    let hash = |at: usize| {
        let add = |hash: u64, word| {
            (hash.rotate_left(23) ^ load_u64(stream, at + 8 * word))
                .wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        (0..words).fold(0, add)
    };
    let bits = (2 * last / stride + 2).next_power_of_two().ilog2();
    let mut tags = vec![0u16; 1 << bits];
    let place = |hash: u64| ((hash >> (u64::BITS - bits)) as usize, (hash >> 24) as u16 | 1);
    let (mut remembered, mut probes, mut hits) = (0, 0, 0);
    for start in (0..last).step_by((last / PROBES).max(2 * stride)) {
        while remembered + stride <= start {
            let (slot, tag) = place(hash(remembered));
            (tags[slot], remembered) = (tag, remembered + stride);
        }
        let mut places = (start..start + stride).map(|at| place(hash(at)));
        hits += usize::from(places.any(|(slot, tag)| tags[slot] == tag));
        probes += 1;
    }
    4 * hits > probes
}
