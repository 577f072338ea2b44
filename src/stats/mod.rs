//! Measurements of a file, as data. All of them come from one pass, in bounded memory.

pub mod encoding;
pub mod entropy;
mod json;
mod picture;
mod text;
mod trial;

use std::io::{self, Read};

pub use encoding::{Charset, encoding_named};
pub use json::harmless_json;
pub use picture::{PictureFacts, PictureFormat};
pub use text::TextCounts;
pub use trial::{Bench, Outcome};

use self::entropy::ByteCounts;
use self::text::TextCounter;
use self::trial::Trials;
use crate::container::{FrameReader, MAGIC};
use crate::error::Error;
use crate::select::{Algorithm, Level, Plan};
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
    /// How each algorithm did.
    pub outcomes: Vec<Outcome>,
}

/// Reads all of `input` and tries each of `algorithms` on it. Only reading can fail.
pub fn measure(
    mut input: impl Read,
    algorithms: &[Algorithm],
    level: Level,
    bench: &mut Bench,
) -> Result<Report, Error> {
    let mut start = Vec::new();
    let start_len = Plan::PROBE_LEN.max(encoding::SNIFF_LEN) as u64;
    input.by_ref().take(start_len).read_to_end(&mut start).map_err(Error::Read)?;
    // A terminal that is read again after its end waits for more.
    let rest = input.take(if start.len() as u64 == start_len { u64::MAX } else { 0 });

    let mut meter = Meter {
        input: start.chain(rest),
        ended: false,
        counts: ByteCounts::default(),
        text: TextCounter::new(&start, None),
        header: PictureFormat::suggested_by(&start).map(|_| Vec::new()),
        trials: Trials::new(bench, algorithms, level, &start),
    };
    let contents = start.starts_with(&MAGIC).then(|| FrameReader::open(&mut meter).and_then(skim));
    if let Some(Err(Error::Read(cause))) = contents {
        return Err(Error::Read(cause));
    }
    let mut buffered = io::BufReader::with_capacity(READ_LEN, &mut meter);
    io::copy(&mut buffered, &mut io::sink()).map_err(Error::Read)?;
    Ok(Report {
        bytes: meter.counts.0.iter().sum(),
        entropy: meter.counts.entropy(),
        text: meter.text.finish(),
        picture: meter.header.and_then(|header| PictureFacts::parse(&header)),
        contents,
        outcomes: meter.trials.finish(),
    })
}

/// Measures whatever is read through it.
struct Meter<'a, R> {
    input: R,
    ended: bool,
    counts: ByteCounts,
    text: TextCounter,
    /// The start of a file that has an image's signature.
    header: Option<Vec<u8>>,
    trials: Trials<'a>,
}

impl<R: Read> Read for Meter<'_, R> {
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
