//! What each kind of CPU provides: one step, of 64 symbols, of each of the pivot layout's loops.

pub const STEP: usize = 64;
/// The most symbols that are counted at once.
pub const MAX_PIECE_LEN: usize = 16 << 10;
/// A group's symbols fit one step's window.
pub const MAX_GROUP_BITS: usize = 6;

/// A place in a list. It is narrow, so that the compiler sees that a window's end cannot overflow.
pub type Place = u32;
pub type Window = [u8; STEP];
/// A bit for each symbol of a step, the first lowest.
pub type Mask = [u8; STEP / 8];

#[inline(always)]
pub fn window(bytes: &[u8], at: usize) -> &Window {
    bytes[at..at + STEP].try_into().expect("a step of bytes")
}

#[inline(always)]
pub fn window_mut(bytes: &mut [u8], at: usize) -> &mut Window {
    (&mut bytes[at..at + STEP]).try_into().expect("a step of bytes")
}

/// The two lists that a partition fills, and how far it has come in each.
pub struct Sides<'a> {
    left: Option<&'a mut [u8]>,
    right: &'a mut [u8],
    left_at: Place,
    right_at: Place,
}

impl<'a> Sides<'a> {
    /// Without a `left`, that side is dropped.
    #[inline(always)]
    pub fn new(left: Option<&'a mut [u8]>, right: &'a mut [u8]) -> Self {
        Self { left, right, left_at: 0, right_at: 0 }
    }

    /// Has `split` write one step to the left and the right list, and say how many went right.
    #[inline(always)]
    pub fn push(&mut self, split: impl FnOnce(&mut Window, &mut Window) -> Place) {
        let (dropped, left_at) = (&mut [0; STEP], self.left_at as usize);
        let left = self.left.as_deref_mut().map_or(dropped, |left| window_mut(left, left_at));
        let rights = split(left, window_mut(self.right, self.right_at as usize));
        self.left_at += STEP as Place - rights;
        self.right_at += rights;
    }
}

/// [`Steps::partition`], by a `step` that moves a window of ranks and returns its mask.
#[inline(always)]
pub fn partition_by_steps(
    ranks: &[Window],
    masks: &mut [Mask],
    mut sides: Sides<'_>,
    step: impl Fn(&Window, &mut Window, &mut Window) -> u64,
) {
    for (ranks, mask) in ranks.iter().zip(masks) {
        sides.push(
            #[inline(always)]
            |left, right| {
                let bits = step(ranks, left, right);
                *mask = bits.to_le_bytes();
                bits.count_ones()
            },
        );
    }
}

/// Every byte value, in order.
pub static IDENTITY: [u8; 256] = {
    let mut bytes = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        bytes[byte] = byte as u8;
        byte += 1;
    }
    bytes
};

/// One step of each loop, for one kind of CPU.
pub trait Steps: Copy {
    /// A step that replaces each byte by its entry in `table`.
    fn translator(self, table: &[u8; 256]) -> impl Fn(&Window, &mut Window);

    /// Moves the ranks below `pivot` to the left side and the others to the right. Each mask gets a
    /// bit for each rank of its step, set if that went right.
    fn partition(self, ranks: &[Window], pivot: u8, masks: &mut [Mask], sides: Sides<'_>);

    /// A step of the reverse of [`Self::partition`].
    fn merge(self, mask: &Mask, left: &Window, right: &Window, output: &mut Window);

    /// [`Self::merge`], when all on the left is one symbol.
    fn merge_symbol(self, mask: &Mask, left: u8, right: &Window, output: &mut Window);

    /// A step that stores each rank minus `first_rank` in `bits` bits.
    fn packer(self, first_rank: u8, bits: usize) -> impl Fn(&Window, &mut Window);

    /// A step that reads indices of `bits` bits and looks them up in `symbols`.
    fn unpacker(self, bits: usize, symbols: &Window) -> impl Fn(&Window, &mut Window);
}
