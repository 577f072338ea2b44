//! Shuffle indices that split or merge lanes, by the bytes of a mask.

/// An entry for each mask of eight lanes.
#[repr(align(64))]
struct ByMask([[u8; 16]; 256]);

struct Tables {
    split: ByMask,
    merge_low: ByMask,
    merge_high: ByMask,
}

static TABLES: Tables = {
    let [mut split, mut low, mut high] = [[[0; 16]; 256]; 3];
    let mut entry = 0;
    while entry < 256 * 8 {
        let (mask, lane): (usize, usize) = (entry / 8, entry % 8);
        let rights = (mask & ((1 << lane) - 1)).count_ones() as usize;
        let lefts = lane - rights;
        let goes_right = mask >> lane & 1 == 1;
        split[mask][if goes_right { 8 + rights } else { lefts }] = lane as u8;
        low[mask][lane] = if goes_right { rights } else { !lefts } as u8;
        low[mask][8 + lane] = mask.count_ones() as u8;
        high[mask][8 + lane] = if goes_right { rights } else { !(lefts + 8) } as u8;
        entry += 1;
    }
    Tables { split: ByMask(split), merge_low: ByMask(low), merge_high: ByMask(high) }
};

/// The lanes whose bit is clear, then from lane 8 on those whose bit is set.
#[inline(always)]
pub fn split(mask: u8) -> &'static [u8; 16] {
    &TABLES.split.0[usize::from(mask)]
}

/// Two vectors whose sum has `n` for the right list's nth byte, and `!n` for the left list's.
#[inline(always)]
pub fn merge([low, high]: [u8; 2]) -> [&'static [u8; 16]; 2] {
    [&TABLES.merge_low.0[usize::from(low)], &TABLES.merge_high.0[usize::from(high)]]
}

/// How many of the first `lanes` bits are set. The compiler sees that it is at most `lanes`.
#[inline(always)]
pub fn ones_before(mask: u64, lanes: usize) -> usize {
    (mask & ((1 << lanes) - 1)).count_ones() as usize
}
