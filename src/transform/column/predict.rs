//! Predicts each id of a column to be the one that came the last time that its key did.
//!
//! A key is an id of another column in the same record, the id before, or always the same. Where a
//! key is new there is nothing to predict, so no flag is spent on it. Neither direction branches on
//! whether a guess was right, which the CPU could not foresee either.

use std::hint::select_unpredictable as select;

use crate::error::Defect;

/// What the table holds for a key that has not come yet.
pub const UNSEEN: u32 = u32::MAX;

/// Where keys come from.
#[derive(Clone, Copy)]
pub enum Keys<'a> {
    /// There is one key, so the guess is the id before.
    Same,
    /// The id before.
    Before,
    Given(&'a [u32]),
}

/// Writes a flag for each guess, 1 if it is wrong, and the ids that are not guessed. Returns how
/// many of each there are. Both outputs have the length of `ids`; `table` is all [`UNSEEN`].
pub fn split(
    ids: &[u32],
    keys: Keys<'_>,
    table: &mut [u32],
    flags: &mut [u64],
    misses: &mut [u32],
) -> (usize, usize) {
    let (mut flagged, mut missed) = (0, 0);
    let mut step = |guess: u32, id: u32| {
        (flags[flagged], misses[missed]) = (u64::from(guess != id), id);
        flagged += usize::from(guess != UNSEEN);
        missed += usize::from(guess != id);
    };
    let mut guess = |key: u32, id: u32| std::mem::replace(&mut table[key as usize], id);
    match keys {
        Keys::Given(keys) => keys.iter().zip(ids).for_each(|(&key, &id)| step(guess(key, id), id)),
        Keys::Before => {
            step(UNSEEN, ids[0]);
            ids.windows(2).for_each(|pair| step(guess(pair[0], pair[1]), pair[1]));
        }
        Keys::Same => return split_runs(ids, flags, misses),
    }
    (flagged, missed)
}

/// The same for [`Keys::Same`], which can pass over long runs.
fn split_runs(ids: &[u32], flags: &mut [u64], misses: &mut [u32]) -> (usize, usize) {
    let mut missed = 1;
    misses[0] = ids[0];
    for ((before, ids), flags) in ids.chunks(16).zip(ids[1..].chunks(16)).zip(flags.chunks_mut(16))
    {
        let mut changes = 0;
        for ((&before, &id), flag) in before.iter().zip(ids).zip(flags) {
            (*flag, changes) = (u64::from(before != id), changes | (before ^ id));
        }
        for (&before, &id) in before.iter().zip(ids).take_while(|_| changes != 0) {
            misses[missed] = id;
            missed += usize::from(before != id);
        }
    }
    (ids.len() - 1, missed)
}

/// Undoes [`split`]. Flags are 0 or 1, there is a miss for each that is 1 and for each id without
/// one, and both inputs must be used up.
pub fn merge(
    flags: &[u64],
    misses: &[u32],
    keys: Keys<'_>,
    table: &mut [u32],
    ids: &mut [u32],
) -> Result<(), Defect> {
    let (mut flagged, mut missed) = (0, 0);
    let mut step = |guess: u32| {
        let is_wrong = flags.get(flagged).is_some_and(|&flag| flag != 0) | (guess == UNSEEN);
        let id = select(is_wrong, misses.get(missed).copied().unwrap_or(0), guess);
        flagged += usize::from(guess != UNSEEN);
        missed += usize::from(is_wrong);
        id
    };
    match keys {
        Keys::Given(keys) => {
            for (id, &key) in ids.iter_mut().zip(keys) {
                *id = step(table[key as usize]);
                table[key as usize] = *id;
            }
        }
        Keys::Before => {
            ids[0] = step(UNSEEN);
            for at in 1..ids.len() {
                let guess = &mut table[ids[at - 1] as usize];
                *guess = step(*guess);
                ids[at] = *guess;
            }
        }
        Keys::Same => return merge_runs(flags, misses, ids),
    }
    if (flagged, missed) == (flags.len(), misses.len()) { Ok(()) } else { Err(Defect::Length) }
}

fn merge_runs(flags: &[u64], misses: &[u32], ids: &mut [u32]) -> Result<(), Defect> {
    // Then there is one miss more than there are flags that are set.
    if flags.len() + 1 != ids.len() {
        return Err(Defect::Length);
    }
    let mut missed = 0;
    ids[0] = misses[0];
    for (ids, flags) in ids[1..].chunks_mut(16).zip(flags.chunks(16)) {
        if flags.iter().fold(0, |all, &flag| all | flag) == 0 {
            ids.fill(misses[missed]);
            continue;
        }
        for (id, &flag) in ids.iter_mut().zip(flags) {
            missed += flag as usize;
            *id = misses[missed];
        }
    }
    Ok(())
}
