//! Tar headers: ustar, with GNU's long names, and a pax record for a time that needs one.

use std::time::{SystemTime, UNIX_EPOCH};

use tar::{EntryType, Header};

use crate::sys::Attributes;

pub const RECORD_LEN: usize = 512;
/// The zeros that end a stream.
pub const END_LEN: usize = 2 * RECORD_LEN;
/// The room in a header for a name or a link's target.
pub const NAME_LEN: usize = 100;

/// All that precedes an entry's content.
pub struct Description<'a> {
    pub name: &'a [u8],
    pub kind: EntryType,
    pub len: u64,
    pub target: &'a [u8],
    pub attributes: Attributes,
}

impl Description<'_> {
    pub fn append_to(&self, stream: &mut Vec<u8>) {
        let Attributes { mode, user, group, modified } = self.attributes;
        if let Some(record) = exact_time(modified) {
            append_extension(stream, EntryType::XHeader, record.as_bytes());
        }
        for (kind, text) in
            [(EntryType::GNULongLink, self.target), (EntryType::GNULongName, self.name)]
        {
            if text.len() > NAME_LEN {
                append_extension(stream, kind, &[text, b"\0"].concat());
            }
        }
        let mut header = new_header(self.kind, self.name, self.len);
        copy_start(self.target, &mut header.as_old_mut().linkname);
        header.set_mode(mode);
        header.set_uid(user.into());
        header.set_gid(group.into());
        header.set_mtime(modified.duration_since(UNIX_EPOCH).map_or(0, |it| it.as_secs()));
        append_header(stream, header);
    }
}

/// The zeros that follow content of this length.
pub fn padding(len: u64) -> &'static [u8] {
    &[0; RECORD_LEN][..(len.wrapping_neg() % RECORD_LEN as u64) as usize]
}

/// Whether `record` has the magic and the checksum of a header.
pub fn is_header(record: &[u8; RECORD_LEN]) -> bool {
    const MAGIC_AT: usize = 257;
    record[MAGIC_AT..].starts_with(b"ustar") && {
        let mut header = Header::from_byte_slice(record).clone();
        let stated = header.cksum().ok();
        header.set_cksum();
        stated == header.cksum().ok()
    }
}

/// The pax record for `time`, if it has a fraction or lies before 1970.
fn exact_time(time: SystemTime) -> Option<String> {
    let (sign, distance) = match time.duration_since(UNIX_EPOCH) {
        Ok(after) if after.subsec_nanos() == 0 => return None,
        Ok(after) => ("", after),
        Err(before) => ("-", before.duration()),
    };
    let rest = format!(" mtime={sign}{}.{:09}\n", distance.as_secs(), distance.subsec_nanos());
    // A record starts with its own length, which here always has two digits.
    Some(format!("{}{rest}", rest.len() + 2))
}

fn append_extension(stream: &mut Vec<u8>, kind: EntryType, content: &[u8]) {
    let name: &[u8] = if kind == EntryType::XHeader { b"././@PaxHeader" } else { b"././@LongLink" };
    append_header(stream, new_header(kind, name, content.len() as u64));
    stream.extend_from_slice(content);
    stream.extend_from_slice(padding(content.len() as u64));
}

fn new_header(kind: EntryType, name: &[u8], len: u64) -> Header {
    let mut header = Header::new_ustar();
    copy_start(name, &mut header.as_old_mut().name);
    header.set_entry_type(kind);
    header.set_size(len);
    header
}

fn append_header(stream: &mut Vec<u8>, mut header: Header) {
    header.set_cksum();
    stream.extend_from_slice(header.as_bytes());
}

fn copy_start(text: &[u8], field: &mut [u8; NAME_LEN]) {
    let len = text.len().min(NAME_LEN);
    field[..len].copy_from_slice(&text[..len]);
}
