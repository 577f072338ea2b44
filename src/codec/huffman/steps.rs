//! What each kind of CPU provides: one step, of 64 symbols, of each of the pivot layout's loops.

pub const STEP: usize = 64;
/// A group's symbols fit one step's window.
pub const MAX_GROUP_BITS: usize = 6;

pub type Window = [u8; STEP];

#[inline(always)]
pub fn window(bytes: &[u8], at: usize) -> &Window {
    bytes[at..at + STEP].try_into().expect("a step of bytes")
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
    /// Replaces each byte by its entry in `table`.
    fn translate(self, bytes: &Window, table: &[u8; 256], output: &mut Window);

    /// Moves the ranks below `pivot` to the front of `left` and the others to the front of `right`,
    /// and returns a bit for each rank that is set if it went right.
    fn partition(
        self,
        ranks: &Window,
        pivot: u8,
        left: Option<&mut Window>,
        right: &mut Window,
    ) -> u64;

    /// The reverse of [`Self::partition`].
    fn merge(self, mask: u64, left: &Window, right: &Window, output: &mut Window);

    /// [`Self::merge`], when all on the left is one symbol.
    fn merge_symbol(self, mask: u64, left: u8, right: &Window, output: &mut Window);

    /// A step that stores each rank minus `first_rank` in `bits` bits.
    fn packer(self, first_rank: u8, bits: usize) -> impl Fn(&Window, &mut Window);

    /// A step that reads indices of `bits` bits and looks them up in `symbols`.
    fn unpacker(self, bits: usize, symbols: &Window) -> impl Fn(&Window, &mut Window);
}
