//! Block sorting: the Burrows-Wheeler transform groups bytes by what follows them, which makes
//! runs, and a context-mixing model codes each run's byte and length with the range coder.
//!
//! The format is in `docs/format/bwt.md`.

mod length;
mod mixer;
mod repeats;
mod runs;
mod sort;
mod symbol;
#[cfg(test)]
mod tests;
mod unsort;

pub use runs::{Run, runs};
pub use sort::Rotations;

use super::{DecodeError, Workspace};
use crate::bits::{ByteReader, varint};
use crate::buffer::Buffer;
use crate::error::Defect;
use crate::simd::with_simd;
use sort::Chains;
use unsort::Links;

/// A byte and its rank among equal bytes must fit in 32 bits.
pub const MAX_BLOCK_LEN: usize = 1 << 24;

/// Which contexts predict the runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    Quick = 0,
    Full = 1,
}

impl Model {
    fn from_byte(byte: u8) -> Result<Self, Defect> {
        [Self::Quick, Self::Full].into_iter().find(|&it| it as u8 == byte).ok_or(Defect::Field)
    }
}

/// A word and a byte for each byte of the block, and the model.
pub fn working_memory(len: usize) -> usize {
    5 * len + (1 << 20)
}

/// Appends the payload. It grows as it is written, so no bound is relied on; noise, which the model
/// chases in vain, comes out up to 5% longer.
pub fn encode(data: &[u8], model: Model, workspace: &mut Workspace, payload: &mut Buffer) {
    let Workspace { spare: column, words, .. } = workspace;
    // Reserving everything at once avoids copies, and pages that stay unused cost nothing.
    payload.spare(data.len() + data.len() / 16);
    words.clear();
    let words = words.resize(data.len());

    payload.push(model as u8);
    repeats::remove(data, words, column, payload);
    for row in sort::transform(column, words) {
        payload.extend_from_slice(&varint(row as usize));
    }
    match model {
        Model::Quick => {
            with_simd!(workspace.simd, simd => runs::encode::<false>(simd, column, payload))
        }
        Model::Full => {
            with_simd!(workspace.simd, simd => runs::encode::<true>(simd, column, payload))
        }
    }
}

pub fn decode(
    payload: &[u8],
    output: &mut [u8],
    workspace: &mut Workspace,
) -> Result<(), DecodeError> {
    if output.len() > MAX_BLOCK_LEN {
        return Err(Defect::Length.into());
    }
    let mut fields = ByteReader::new(payload);
    let model = Model::from_byte(fields.byte()?)?;
    let repeats = repeats::List::read(&mut fields, output.len())?;
    let chains = Chains::read(&mut fields, repeats.text_len())?;
    let mut links = Links::new(&mut workspace.words, repeats.text_len())?;
    match model {
        Model::Quick => {
            with_simd!(workspace.simd, simd => runs::decode::<false>(simd, fields.rest(), &mut links))
        }
        Model::Full => {
            with_simd!(workspace.simd, simd => runs::decode::<true>(simd, fields.rest(), &mut links))
        }
    }?;
    let text_start = output.len() - repeats.text_len();
    with_simd!(workspace.simd, simd => links.walk(simd, &chains, &mut output[text_start..]));
    Ok(repeats.restore(output)?)
}
