//! Checks and passes over a member's header. Nothing in it is kept: not even the name is trusted.
//!
//! A name or a comment may have any length, so the header is taken in as it arrives.

use crc32fast::Hasher;

use crate::error::Defect;

pub const MAGIC: [u8; 2] = [0x1f, 0x8b];
pub const DEFLATE: u8 = 8;
const FIXED_LEN: usize = 10;

const HAS_CHECKSUM: u8 = 2;
const HAS_EXTRA: u8 = 4;
const HAS_NAME: u8 = 8;
const HAS_COMMENT: u8 = 16;
const RESERVED: u8 = 0xe0;

/// A header of which the start may have been read.
#[derive(Default)]
pub struct HeaderParser {
    /// The flags of the optional fields that are still to come; `None` before the fixed ones.
    flags: Option<u8>,
    /// How much is left of the extra field.
    extra_len: usize,
    crc: Hasher,
}

impl HeaderParser {
    pub fn is_whole(&self) -> bool {
        self.flags == Some(0) && self.extra_len == 0
    }

    /// Takes in one field, or a part of a long one, from the start of `bytes`, and returns its
    /// length. 0 means that it needs more bytes.
    pub fn step(&mut self, bytes: &[u8]) -> Result<usize, Defect> {
        let len = match &mut self.flags {
            None => match bytes.first_chunk::<FIXED_LEN>() {
                Some(&[_, _, DEFLATE, flags, ..]) if flags & RESERVED == 0 => {
                    self.flags = Some(flags & (HAS_CHECKSUM | HAS_EXTRA | HAS_NAME | HAS_COMMENT));
                    FIXED_LEN
                }
                Some(_) => return Err(Defect::Field),
                None => 0,
            },
            Some(flags) if *flags & HAS_EXTRA != 0 => bytes.first_chunk().map_or(0, |&len| {
                *flags &= !HAS_EXTRA;
                self.extra_len = u16::from_le_bytes(len).into();
                len.len()
            }),
            Some(_) if self.extra_len > 0 => {
                let len = self.extra_len.min(bytes.len());
                self.extra_len -= len;
                len
            }
            Some(flags) if *flags & (HAS_NAME | HAS_COMMENT) != 0 => {
                bytes.iter().position(|&byte| byte == 0).map_or(bytes.len(), |end| {
                    *flags &= if *flags & HAS_NAME != 0 { !HAS_NAME } else { !HAS_COMMENT };
                    end + 1
                })
            }
            Some(flags) => match bytes.first_chunk() {
                Some(&found) if u16::from_le_bytes(found) == self.crc.clone().finalize() as u16 => {
                    *flags &= !HAS_CHECKSUM;
                    found.len()
                }
                Some(_) => return Err(Defect::Checksum),
                None => 0,
            },
        };
        self.crc.update(&bytes[..len]);
        Ok(len)
    }
}
