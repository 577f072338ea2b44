//! Measuring and making copies of earlier bytes.

/// Writes `len` bytes at `at`, each a copy of the byte `distance` before it.
pub fn repeat_from(bytes: &mut [u8], at: usize, distance: usize, len: usize) {
    let (start, end) = (at - distance, at + len);
    let mut filled = at;
    // What has been written is a whole number of periods, so each copy can be twice as long.
    while filled < end {
        let count = (filled - start).min(end - filled);
        bytes.copy_within(start..start + count, filled);
        filled += count;
    }
}

/// How many bytes the two slices start with in common.
pub fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let words = a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0);
    let whole = 8 * words.take_while(|(a, b)| a == b).count();
    whole + a[whole..].iter().zip(&b[whole..]).take_while(|(a, b)| a == b).count()
}
