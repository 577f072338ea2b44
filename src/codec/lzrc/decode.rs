//! Restores a block, step by step.

use super::model::{Context, Model, WEIGHTS};
use super::state::{MIN_MATCH, NEW_OFFSET, State};
use crate::bits::RangeDecoder;
use crate::codec::copy::repeat_from;
use crate::codec::{DecodeError, Workspace};
use crate::error::Defect;

pub fn decode(
    payload: &[u8],
    output: &mut [u8],
    workspace: &mut Workspace,
) -> Result<(), DecodeError> {
    let mut model = Model::new(workspace.weights.try_resize(WEIGHTS)?);
    let mut decoder = RangeDecoder::new(payload);
    let (mut done, mut state) = (0, State::START);
    while done < output.len() {
        decoder.check()?;
        let context = Context::after(&output[..done], &state);
        if !model.code_is_match(&mut decoder, &context, false) {
            output[done] = model.code_literal(&mut decoder, &context, 0);
            state.add_literal();
            done += 1;
            continue;
        }
        let source = model.code_source(&mut decoder, &context, 0);
        let len = model.numbers.code_len(&mut decoder, source, done, MIN_MATCH);
        let offset = match source {
            NEW_OFFSET => model.numbers.code_offset(&mut decoder, len, 1),
            _ => state.recent[source].into(),
        };
        if offset > done as u64 {
            return Err(Defect::Offset.into());
        }
        if len > output.len() - done {
            return Err(Defect::Length.into());
        }
        repeat_from(output, done, offset as usize, len);
        state.add_match(source, offset as u32);
        done += len;
    }
    Ok(decoder.finish()?)
}
