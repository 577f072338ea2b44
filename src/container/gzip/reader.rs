//! Reads the members of a gzip file.

use std::io::Read;

use crc32fast::Hasher;
use zlib_rs::{Inflate, InflateFlush, Status};

use super::header::{HeaderParser, MAGIC};
use crate::bits::load_u32;
use crate::container::input::Input;
use crate::error::{Defect, Error};

const TRAILER_LEN: usize = 8;

enum State {
    BetweenMembers,
    Header(HeaderParser),
    Data,
    Trailer,
    /// Tapes and some tools fill up the last record with zeros.
    Padding {
        offset: u64,
    },
    Ended,
    Damaged(Defect),
}

/// Inflates one member after another. A call that fails with `WouldBlock` can be made again.
pub struct GzipReader {
    state: State,
    inflate: Inflate,
    crc: Hasher,
    /// Where the current member starts.
    member_offset: u64,
    members: u64,
}

impl GzipReader {
    pub fn new() -> Self {
        let (inflate, crc) = (Inflate::new(false, 15), Hasher::new());
        Self { state: State::BetweenMembers, inflate, crc, member_offset: 0, members: 0 }
    }

    /// How many members have been met.
    pub fn members(&self) -> u64 {
        self.members
    }

    /// Fills the start of `content` and says how much; 0 means that the input has ended. It stops
    /// early rather than wait for input, and holds back what it has of a member that is damaged.
    pub fn read(
        &mut self,
        input: &mut Input<impl Read>,
        content: &mut [u8],
    ) -> Result<usize, Error> {
        let (mut filled, mut checked, mut is_flowing) = (0, 0, input.is_flowing());
        while filled < content.len() || matches!(self.state, State::Trailer | State::Damaged(_)) {
            let outcome = match self.step(input, content, &mut filled) {
                Ok(false) if matches!(self.state, State::Ended) || filled > 0 && !is_flowing => {
                    break;
                }
                Ok(false) => self.wait(input).map(|()| is_flowing = input.is_flowing()),
                moved => moved.map(drop),
            };
            match self.state {
                State::BetweenMembers => checked = filled,
                State::Damaged(_) => filled = checked,
                _ => {}
            }
            match outcome {
                Ok(()) => {}
                Err(error @ Error::Read(_)) if !error.would_block() => return Err(error),
                // The next call meets it again.
                Err(_) if filled > 0 => break,
                Err(error) => return Err(error),
            }
        }
        Ok(filled)
    }

    /// Reads more, or finds that the input has ended where it may.
    fn wait(&mut self, input: &mut Input<impl Read>) -> Result<(), Error> {
        let may_end = matches!(self.state, State::BetweenMembers | State::Padding { .. });
        if !may_end || !input.buffered().is_empty() {
            input.fill_or_fail()?;
        } else if !input.fill()? {
            self.state = State::Ended;
        }
        Ok(())
    }

    /// Goes on with what is buffered. False if that is not enough.
    fn step(
        &mut self,
        input: &mut Input<impl Read>,
        content: &mut [u8],
        filled: &mut usize,
    ) -> Result<bool, Error> {
        let (bytes, offset) = (input.buffered(), input.offset());
        let (len, state) = match (&mut self.state, bytes) {
            (&mut State::Damaged(defect), _) => {
                return Err(Error::DamagedGzip { offset: self.member_offset, defect });
            }
            (State::BetweenMembers, _) if bytes.starts_with(&MAGIC) => {
                (self.member_offset, self.members) = (offset, self.members + 1);
                self.inflate.reset(false);
                self.crc.reset();
                (0, Some(State::Header(HeaderParser::default())))
            }
            (State::BetweenMembers, _) if MAGIC.starts_with(bytes) => (0, None),
            (State::BetweenMembers, _) => (0, Some(State::Padding { offset })),
            (&mut State::Padding { offset }, _) if bytes.iter().any(|&byte| byte != 0) => {
                return Err(Error::TrailingBytes { offset });
            }
            (State::Padding { .. }, _) => (bytes.len(), None),
            (State::Header(parser), _) => match parser.step(bytes) {
                Ok(len) => (len, parser.is_whole().then_some(State::Data)),
                Err(defect) => (0, Some(State::Damaged(defect))),
            },
            (State::Data, _) => {
                let (len, content_len, state) = self.inflate(bytes, &mut content[*filled..]);
                *filled += content_len;
                (len, state.or((content_len > 0).then_some(State::Data)))
            }
            (State::Trailer, _) if bytes.len() >= TRAILER_LEN => (
                TRAILER_LEN,
                Some(self.check(bytes).map_or_else(State::Damaged, |()| State::BetweenMembers)),
            ),
            (State::Trailer | State::Ended, _) => (0, None),
        };
        input.consume(len);
        let has_moved = len > 0 || state.is_some();
        if let Some(state) = state {
            self.state = state;
        }
        Ok(has_moved)
    }

    /// How much it took and gave, and the next state if the data has ended.
    fn inflate(&mut self, bytes: &[u8], content: &mut [u8]) -> (usize, usize, Option<State>) {
        let (taken, given) = (self.inflate.total_in(), self.inflate.total_out());
        let state = match self.inflate.decompress(bytes, content, InflateFlush::NoFlush) {
            Ok(Status::StreamEnd) => Some(State::Trailer),
            Ok(Status::Ok | Status::BufError) => None,
            Err(_) => Some(State::Damaged(Defect::Deflate)),
        };
        let given = (self.inflate.total_out() - given) as usize;
        self.crc.update(&content[..given]);
        ((self.inflate.total_in() - taken) as usize, given, state)
    }

    fn check(&self, trailer: &[u8]) -> Result<(), Defect> {
        if load_u32(trailer, 0) != self.crc.clone().finalize() {
            return Err(Defect::Checksum);
        }
        // The trailer holds only the length's low 32 bits.
        (load_u32(trailer, 4) == self.inflate.total_out() as u32)
            .then_some(())
            .ok_or(Defect::Length)
    }
}
