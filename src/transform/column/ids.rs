//! How a column's ids are stored, and how they are read back.

use std::hint::select_unpredictable as select;

use super::context::Reader;
use super::predict::{self, Keys, UNSEEN};
use crate::buffer::Buffer;
use crate::codec::DecodeError;
use crate::error::Defect;

/// What guesses an id.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Predictor {
    /// Nothing does.
    None,
    /// The id before.
    Previous,
    /// The id that last followed the id before.
    Successor,
    /// The id that last came with this record's value of the column with this number.
    Parent(usize),
}

/// How an id that was not guessed becomes an integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Naming {
    /// 0 for the next new entry, else the id plus 1.
    Index = 0,
    /// 0 for the next new entry, else how far back it was last named.
    Distance = 1,
    /// The id itself, which suits a sorted dictionary.
    Rank = 2,
}

/// The byte that holds both.
pub fn method_byte(predictor: Predictor, naming: Naming) -> u8 {
    let predictor = match predictor {
        Predictor::None => 0,
        Predictor::Previous => 1,
        Predictor::Successor => 2,
        Predictor::Parent(_) => 3,
    };
    predictor << 2 | naming as u8
}

/// A column's ids, and how many entries they name.
#[derive(Clone, Copy)]
pub struct Ids<'a> {
    pub ids: &'a [u32],
    pub distinct: usize,
    /// Each entry's first integer, or 0; none if the entries are text.
    pub numbers: &'a [u64],
}

/// The columns that one column may be predicted from.
pub trait Parents {
    /// The number of each entry of `parent`, if it has numbers.
    fn numbers(&self, _parent: usize) -> &[u64] {
        &[]
    }

    /// The key for each of the column's values, perhaps in `room`, and how many keys there can be.
    fn keys<'a>(
        &'a self,
        parent: usize,
        room: &'a mut Buffer<u32>,
    ) -> Result<(&'a [u32], usize), DecodeError>;
}

/// For ids that stand alone.
pub struct NoParents;

impl Parents for NoParents {
    fn keys<'a>(
        &'a self,
        _: usize,
        _: &'a mut Buffer<u32>,
    ) -> Result<(&'a [u32], usize), DecodeError> {
        Err(Defect::Field.into())
    }
}

impl Predictor {
    /// Its keys for a column of `distinct` entries, and how many there can be.
    pub(super) fn keys<'a>(
        self,
        distinct: usize,
        parents: &'a dyn Parents,
        room: &'a mut Buffer<u32>,
    ) -> Result<(Keys<'a>, usize), DecodeError> {
        Ok(match self {
            Self::None | Self::Previous => (Keys::Same, 0),
            Self::Successor => (Keys::Before, distinct),
            Self::Parent(parent) => {
                let (keys, count) = parents.keys(parent, room)?;
                (Keys::Given(keys), count)
            }
        })
    }
}

impl Reader<'_> {
    /// Fills `ids`, which is not empty, and returns how many entries their dictionary has.
    pub fn ids(&mut self, parents: &dyn Parents, ids: &mut [u32]) -> Result<usize, DecodeError> {
        let distinct = self.count(1..=ids.len())?;
        self.ids_below(distinct, parents, ids).map(|()| distinct)
    }

    fn ids_below(
        &mut self,
        distinct: usize,
        parents: &dyn Parents,
        ids: &mut [u32],
    ) -> Result<(), DecodeError> {
        if distinct == 1 {
            ids.fill(0);
            return Ok(());
        } else if distinct == ids.len() {
            ids.iter_mut().zip(0..).for_each(|(id, next)| *id = next);
            return Ok(());
        }
        let method = self.input.byte()?;
        let namings = [Naming::Index, Naming::Distance, Naming::Rank];
        let naming = *namings.get(usize::from(method & 3)).ok_or(Defect::Field)?;
        let predictor = match method >> 2 {
            0 => return self.names(naming, distinct, ids),
            1 => Predictor::Previous,
            2 => Predictor::Successor,
            3 => Predictor::Parent(self.input.varint()?),
            _ => return Err(Defect::Field.into()),
        };
        let guesses = self.count(0..=ids.len() - 1)?;
        let flags = self.integers(guesses)?;
        let (all, wrong) =
            flags.iter().fold((0, 0u64), |(all, sum), &it| (all | it, sum.wrapping_add(it)));
        if all > 1 {
            return Err(Defect::Field.into());
        }
        let mut misses = self.scratch.ids.try_take(ids.len() - guesses + wrong as usize)?;
        self.names(naming, distinct, &mut misses)?;

        let mut room = self.scratch.ids.try_take(0)?;
        let (keys, key_count) = predictor.keys(distinct, parents, &mut room)?;
        let mut table = self.scratch.ids.try_take(key_count)?;
        match keys {
            // Thousands of short columns may name one parent with a million entries.
            Keys::Given(keys) if keys.len() < key_count => {
                keys.iter().for_each(|&key| table[key as usize] = UNSEEN);
            }
            _ => table.fill(UNSEEN),
        }
        predict::merge(&flags, &misses, keys, &mut table, ids)?;
        self.scratch.integers.give(flags);
        [table, room, misses].into_iter().for_each(|it| self.scratch.ids.give(it));
        Ok(())
    }

    fn names(
        &mut self,
        naming: Naming,
        distinct: usize,
        ids: &mut [u32],
    ) -> Result<(), DecodeError> {
        let names = self.integers(ids.len())?;
        let (mut new, mut is_valid) = (0, true);
        match naming {
            Naming::Index => {
                for (id, &name) in ids.iter_mut().zip(&names[..]) {
                    is_valid &= name <= u64::from(new);
                    *id = select(name == 0, new, (name as u32).wrapping_sub(1));
                    new += u32::from(name == 0);
                }
            }
            Naming::Distance => {
                for (at, &name) in names.iter().enumerate() {
                    is_valid &= name <= at as u64;
                    ids[at] = new;
                    ids[at] = ids[at.saturating_sub(name as usize)];
                    new += u32::from(name == 0);
                }
            }
            Naming::Rank => {
                for (id, &name) in ids.iter_mut().zip(&names[..]) {
                    is_valid &= name < distinct as u64;
                    *id = name as u32;
                }
            }
        }
        self.scratch.integers.give(names);
        if is_valid && new as usize <= distinct { Ok(()) } else { Err(Defect::Offset.into()) }
    }
}

/// Names `ids`, in which new entries come in order from `first_new` on, by index.
pub fn name_by_index(ids: &[u32], first_new: u32, names: &mut [u64]) {
    let mut new = first_new;
    for (name, &id) in names.iter_mut().zip(ids) {
        *name = select(id == new, 0, u64::from(id) + 1);
        new = new.max(id + 1);
    }
}

/// Likewise by distance. `last_named` has a zero for each entry. If `ids` is only a stretch of the
/// column, an entry from before it gets some far distance.
pub fn name_by_distance(ids: &[u32], first_new: u32, last_named: &mut [u32], names: &mut [u64]) {
    for ((name, &id), place) in names.iter_mut().zip(ids).zip(1..) {
        let last = std::mem::replace(&mut last_named[id as usize], place);
        let far = place + (id.wrapping_mul(0x9e37_79b9) >> 19);
        *name = select(last == 0, select(id < first_new, far, 0), place - last).into();
    }
}
