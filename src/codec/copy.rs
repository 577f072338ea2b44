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
#[inline]
pub fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let mut len = 0;
    for (&a, &b) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
        let different = u64::from_le_bytes(a) ^ u64::from_le_bytes(b);
        if different != 0 {
            return len + different.trailing_zeros() as usize / 8;
        }
        len += 8;
    }
    len + a[len..].iter().zip(&b[len..]).take_while(|(a, b)| a == b).count()
}
