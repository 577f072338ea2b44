//! Measurements of a file, as data. All of them come from one pass, in bounded memory.

pub mod encoding;
pub mod entropy;
mod guess;
mod json;
mod picture;
mod score;
mod text;
mod trial;

use std::io::{self, Read};

use encoding_rs::Encoding;

pub use encoding::{Charset, encoding_named};
pub use json::harmless_json;
pub use picture::{PictureFacts, PictureFormat};
pub use score::{Contender, Score};
pub use text::TextCounts;
pub use trial::Bench;

use self::entropy::ByteCounts;
use self::text::TextCounter;
use self::trial::Trials;
use crate::container::{FrameReader, MAGIC};
use crate::error::Error;
use crate::stream::{Summary, skim};

const READ_LEN: usize = 128 << 10;

/// All that was found out about one file.
#[derive(Debug)]
pub struct Report {
    /// Its length.
    pub bytes: u64,
    /// Its order-0 entropy, in bits a byte.
    pub entropy: f64,
    /// Its encoding and counts, if it is text.
    pub text: Option<(Charset, TextCounts)>,
    /// Its header's facts, if it is an image.
    pub picture: Option<PictureFacts>,
    /// What it holds or what is wrong with it, if it is a `.dcd` file.
    pub contents: Option<Result<Summary, Error>>,
    /// How each contender did.
    pub scores: Vec<Score>,
}

/// What to find out about each file.
#[derive(Default)]
pub struct Survey {
    /// What to try on it.
    pub contenders: Vec<Contender>,
    /// The encoding of text, unless that is to be found out.
    pub encoding: Option<&'static Encoding>,
}

impl Survey {
    /// Reads all of `input`. Only reading can fail.
    pub fn measure(&self, mut input: impl Read, bench: &mut Bench) -> Result<Report, Error> {
        let mut start = Vec::new();
        let start_len = encoding::SNIFF_LEN as u64;
        input.by_ref().take(start_len).read_to_end(&mut start).map_err(Error::Read)?;
        // A terminal that is read again after its end waits for more.
        let rest = input.take(if start.len() as u64 == start_len { u64::MAX } else { 0 });

        let mut gauges = Gauges {
            input: start.chain(rest),
            ended: false,
            counts: ByteCounts::default(),
            text: TextCounter::new(&start, self.encoding),
            header: PictureFormat::suggested_by(&start).map(|_| Vec::new()),
            trials: Trials::new(bench, &self.contenders),
        };
        let contents =
            start.starts_with(&MAGIC).then(|| FrameReader::open(&mut gauges).and_then(skim));
        if let Some(Err(Error::Read(cause))) = contents {
            return Err(Error::Read(cause));
        }
        let mut buffered = io::BufReader::with_capacity(READ_LEN, &mut gauges);
        io::copy(&mut buffered, &mut io::sink()).map_err(Error::Read)?;
        Ok(Report {
            bytes: gauges.counts.0.iter().sum(),
            entropy: gauges.counts.entropy(),
            text: gauges.text.finish(),
            picture: gauges.header.and_then(|header| PictureFacts::parse(&header)),
            contents,
            scores: gauges.trials.finish(),
        })
    }
}

/// Measures whatever is read through it.
struct Gauges<'a, R> {
    input: R,
    ended: bool,
    counts: ByteCounts,
    text: TextCounter,
    /// The start of a file that has an image's signature.
    header: Option<Vec<u8>>,
    trials: Trials<'a>,
}

impl<R: Read> Read for Gauges<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ended || buffer.is_empty() {
            return Ok(0);
        }
        let len = self.input.read(buffer)?;
        let bytes = &buffer[..len];
        self.ended = len == 0;
        self.counts.add(bytes);
        self.text.add(bytes);
        if let Some(header) = &mut self.header {
            header
                .extend_from_slice(&bytes[..len.min(PictureFacts::MAX_HEADER_LEN - header.len())]);
        }
        self.trials.add(bytes);
        Ok(len)
    }
}
