//! Which of `lz`'s parsers a block gets.
//!
//! A parser judges a match by what its bytes cost on average. That misleads on two kinds of data. In
//! a tiny block, the code tables cost more than the bytes. In counters, the offset that pays is
//! one that keeps whole streams constant, which makes them free, and a parser that has more
//! candidates strays from it more often. These get the parsers of the lower levels too.

use super::level::Level;
use super::row::{Block, Workspace};
use crate::buffer::Buffer;
use crate::codec::lz::{self, Attempt};

const TINY_LEN: usize = 1024;
const LONGEST_RECORD: usize = 64;
/// Counters are looked for in this many windows, and all but one must have them.
const WINDOWS: usize = 5;
const WINDOW_LEN: usize = 256;

/// Appends the block's `lz` payload, and returns how many sequences and literals it has.
pub fn encode_lz(block: Block<'_>, workspace: &mut Workspace, payload: &mut Buffer) -> usize {
    let (data, level) = (block.data, block.level.with_lz());
    let lowest = match data.len() {
        // Up to this level, a tiny block gets one and the same parser.
        ..=TINY_LEN => level.min(Level::FIRST_LAZY),
        _ if level > Level::FAST && has_counters(data) => Level::FAST,
        _ => level,
    };
    if lowest == level {
        return lz::encode(data, level.config().parser, &mut workspace.codecs, payload);
    }
    let configs = (lowest.get()..=level.get()).filter_map(Level::new).map(Level::config);
    let attempts = configs.map(|it| Attempt { parser: it.parser, part_len: it.lz_block_len });
    lz::encode_shortest(data, &Vec::from_iter(attempts), &mut workspace.codecs, payload)
}

/// Whether `data` is short records that each differ from the last by the same few steps.
fn has_counters(data: &[u8]) -> bool {
    let last_start = data.len() - WINDOW_LEN - 2 * LONGEST_RECORD;
    let windows = (0..WINDOWS).map(|it| &data[last_start / (2 * WINDOWS) * (2 * it + 1)..]);
    let counts = |window: &[u8]| (3..=LONGEST_RECORD).any(|len| counts_in_records(window, len));
    windows.filter(|window| !counts(window)).nth(1).is_none()
}

fn counts_in_records(window: &[u8], record_len: usize) -> bool {
    let [first, second, third] = [0, 1, 2].map(|it| &window[it * record_len..][..WINDOW_LEN]);
    let changes: u16 = first.iter().zip(second).map(|(a, b)| u16::from(a != b)).sum();
    let changes = usize::from(changes);
    if 16 * changes > 7 * WINDOW_LEN || changes < WINDOW_LEN / record_len {
        return false;
    }
    let (mut again, mut even) = (0u16, 0u16);
    for ((&a, &b), &c) in first.iter().zip(second).zip(third) {
        let changes_again = (a != b) & (b != c);
        // Noisy readings change in the same places too, but not by equal steps. A digit wraps at ten.
        let bend = b.wrapping_sub(a).wrapping_sub(c.wrapping_sub(b)).cast_signed();
        again += u16::from(changes_again);
        even += u16::from(changes_again & ((bend == 0) | (bend == 10) | (bend == -10)));
    }
    // A carry changes a place only now and then, hence the allowance.
    3 * usize::from(again) >= 2 * changes && 3 * usize::from(even) >= changes
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(line: impl Fn(u32) -> String) -> Vec<u8> {
        (0..5000).flat_map(|it| line(it).into_bytes()).collect()
    }

    #[test]
    fn counters_are_found_in_text_and_in_binary() {
        for step in [1, 3, 7, 25, 1000] {
            assert!(has_counters(&lines(|it| format!("{}\n", 100_000 + it * step))), "{step}");
        }
        assert!(has_counters(&lines(|it| format!("photos/holiday-{it:05}.jpg\n"))));
        assert!(has_counters(&Vec::from_iter((0..5000u32).flat_map(u32::to_le_bytes))));
    }

    #[test]
    fn runs_cycles_and_scattered_changes_are_not_counters() {
        let scrambled = |it: u32| it.wrapping_mul(it).wrapping_mul(0x9e37_79b1);
        assert!(!has_counters(&[7; TINY_LEN + 1]));
        assert!(!has_counters(&b"one two ".repeat(500)));
        assert!(!has_counters(&lines(|it| format!("{:08x}\n", scrambled(it)))));
        assert!(!has_counters(&lines(|it| format!(
            "reading 20.{:02}\n",
            (scrambled(it) >> 9) % 100
        ))));
        assert!(!has_counters(&lines(|it| "0".repeat(scrambled(it) as usize >> 28) + "1")));
    }
}
