//! Copies that overlap their own output.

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
