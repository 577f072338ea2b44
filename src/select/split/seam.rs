//! Finds where one kind of content ends and another starts.
//!
//! Sorting unrelated data together mixes their contexts, and one codec must then serve both. A
//! sample of strings, picked by their bytes, links each to the place where it came last. In data
//! of one kind, the number of links that cross a place rises to the middle and falls again. A
//! *seam* is a deep valley in that number: little is lost by a cut there, however far repeats reach.

use crate::bits::load_u64;

/// Seams fall on multiples of this.
const CELL_LEN: usize = 128 << 10;
/// No seam is nearer than this many cells to either end, since a model needs time to learn.
const FEWEST_CELLS: usize = 8;
/// One string in `1 << SAMPLE_BITS` is sampled.
const SAMPLE_BITS: u32 = 5;
/// Fewer links are a matter of chance.
const LOWEST_PEAK: usize = 256;

/// The place of a seam in `data` that has no other before it. `data` has at most 32 MiB.
pub fn first_seam(data: &[u8]) -> Option<usize> {
    let cells = data.len() / CELL_LEN;
    if cells < 2 * FEWEST_CELLS {
        return None;
    }
    let links = count_links(&data[..cells * CELL_LEN]);
    let seams = std::iter::successors(deepest_valley(&links), |&it| deepest_valley(&links[..it]));
    seams.last().map(|cell| cell * CELL_LEN)
}

/// For each cell, how many of its sampled strings came last in each cell up to itself.
fn count_links(data: &[u8]) -> Vec<Vec<usize>> {
    let slot_bits = data.len().ilog2() - SAMPLE_BITS;
    // An entry is more bits of the hash, above the cell's number.
    let mut table = vec![0u32; 1 << slot_bits];
    let mut links = Vec::new();
    for (cell, bytes) in data.chunks(CELL_LEN).enumerate() {
        let mut sources = vec![0; cell + 1];
        for string in bytes.windows(8).map(|it| load_u64(it, 0)) {
            let hash = (string ^ string >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            if hash.leading_zeros() >= SAMPLE_BITS {
                let slot = (hash >> (u64::BITS - SAMPLE_BITS - slot_bits)) as usize;
                let tag = (hash >> 16) as u32 | 1;
                let entry = std::mem::replace(&mut table[slot], tag << 8 | cell as u32);
                if entry >> 8 << 8 == tag << 8 {
                    sources[usize::from(entry as u8)] += 1;
                }
            }
        }
        links.push(sources);
    }
    links
}

/// The cell whose start the fewest links cross, against the lower of the peaks on its two sides.
fn deepest_valley(links: &[Vec<usize>]) -> Option<usize> {
    let mut crossing = vec![0; links.len()];
    for (cell, sources) in links.iter().enumerate() {
        let mut from_before = 0;
        for start in 1..=cell {
            from_before += sources[start - 1];
            crossing[start] += from_before;
        }
    }
    let peak = |side: &[usize]| side.iter().copied().max().unwrap_or(0);
    let valleys = (FEWEST_CELLS..=links.len().checked_sub(FEWEST_CELLS)?).filter_map(|cell| {
        let peak = peak(&crossing[..cell]).min(peak(&crossing[cell..]));
        (peak >= LOWEST_PEAK && 5 * crossing[cell] < 2 * peak)
            .then(|| (1024 * crossing[cell] / peak, cell))
    });
    valleys.min().map(|(_, cell)| cell)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Words of eight bytes, drawn from a `vocabulary` that shares none with another.
    fn words(vocabulary: u64, cells: usize) -> Vec<u8> {
        let mix = |it: u64| (it ^ it >> 31).wrapping_mul(0xd6e8_feb8_6659_fd93).rotate_left(32);
        let word = |index: usize| mix(mix(mix(mix(index as u64)) % 20_000 + (vocabulary << 20)));
        (0..cells * CELL_LEN / 8).flat_map(|it| word(it).to_le_bytes()).collect()
    }

    #[test]
    fn the_first_of_several_seams_is_found() {
        let data = [words(1, 9), words(2, 12), words(3, 8)].concat();
        assert_eq!(first_seam(&data), Some(9 * CELL_LEN));
        assert_eq!(first_seam(&data[9 * CELL_LEN..]), Some(12 * CELL_LEN));
    }

    #[test]
    fn content_that_goes_on_or_comes_back_has_no_seam() {
        assert_eq!(first_seam(&words(1, 24)), None);
        assert_eq!(first_seam(&[words(1, 9), words(2, 9), words(1, 9)].concat()), None);
        assert_eq!(first_seam(&vec![0; 24 * CELL_LEN]), None);
    }
}
