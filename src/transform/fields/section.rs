//! What the format fixes about a section.

/// In a template it marks a value's spot, and in a shape a number's or a digit's.
pub const MARK: u8 = 1;
/// It follows each string of the text.
pub const TERMINATOR: u8 = 0;

pub const MAX_VALUES: usize = 1 << 22;
/// The most records, and the most values in one column.
pub const MAX_COLUMN_LEN: usize = 1 << 20;
/// In all templates together.
pub const MAX_TEMPLATE_SPOTS: usize = 1 << 20;
/// Not counting column 0, which holds each record's template.
pub const MAX_COLUMNS: usize = 4095;
/// The text is coded in streams of this length, and a shorter last one.
pub const TEXT_STREAM_LEN: usize = 16 << 20;

/// The longest text: the section's own bytes, and what each value and record can add to them.
pub fn max_text_len(len: usize, values: usize, records: usize) -> usize {
    len + 8 * values + records
}
