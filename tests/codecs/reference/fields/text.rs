//! `format/fields.md`, section 2.

use super::super::input::Input;
use super::super::{Invalid, Result, require};

/// The strings that are still to be taken.
pub struct Strings<'a> {
    text: Input<'a>,
    /// None if zero bytes end the strings.
    lengths: Option<std::vec::IntoIter<u64>>,
}

impl<'a> Strings<'a> {
    pub fn new(text: &'a [u8], lengths: Vec<u64>) -> Self {
        Self { text: Input::new(text), lengths: (!lengths.is_empty()).then(|| lengths.into_iter()) }
    }

    pub fn take(&mut self, count: usize) -> Result<Vec<&'a [u8]>> {
        (0..count).map(|_| self.string()).collect()
    }

    fn string(&mut self) -> Result<&'a [u8]> {
        let length = match &mut self.lengths {
            None => self.text.left.iter().position(|&byte| byte == 0),
            Some(lengths) => lengths.next().and_then(|length| length.try_into().ok()),
        };
        let string = self.text.bytes(length.ok_or(Invalid::EndsEarly)?)?;
        self.text.byte()?;
        Ok(string)
    }

    pub fn finish(self) -> Result<()> {
        require(self.lengths.is_none_or(|lengths| lengths.len() == 0), Invalid::LeftOver)?;
        self.text.require_used_up()
    }
}
