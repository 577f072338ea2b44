//! Finds the instructions that hold an address relative to their own, and rewrites it.
//!
//! What is an instruction is decided only from bits that are never rewritten, so the decoder finds
//! the same ones. Nothing is disassembled: other bytes that look alike are rewritten too, and
//! restored just as exactly.

use fearless_simd::prelude::*;
use fearless_simd::u8x64;

use crate::bits::load_u32;

/// An instruction set. The number is what a payload calls it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Machine {
    /// 32-bit x86: `call`.
    X86 = 0,
    /// x86-64: `call`, and `mov` and `lea` relative to the instruction pointer.
    X64 = 1,
    /// ARM64: `bl` and `adrp`.
    Arm64 = 2,
}

impl Machine {
    pub(super) fn from_byte(byte: u8) -> Option<Self> {
        [Self::X86, Self::X64, Self::Arm64].into_iter().find(|&it| it as u8 == byte)
    }

    /// What people call it.
    pub fn name(self) -> &'static str {
        ["x86", "x86-64", "ARM64"][self as usize]
    }
}

/// An address in an instruction. Only the bits that the field has count, so sums wrap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference {
    /// Where in the block the four bytes that hold it start.
    pub at: usize,
    /// The number in the instruction, with its sign extended.
    pub field: i32,
    /// What the field is relative to, in the field's own unit.
    pub origin: i32,
}

impl Reference {
    /// The field, made absolute.
    #[inline(always)]
    pub fn target(self) -> i32 {
        self.field.wrapping_add(self.origin)
    }
}

/// Gives each reference in `code`, which lies at `start` in its block, the field that `change` says.
#[inline(always)]
pub fn rewrite<S: Simd>(
    simd: S,
    machine: Machine,
    code: &mut [u8],
    start: usize,
    change: impl FnMut(Reference) -> i32,
) {
    match machine {
        Machine::Arm64 => rewrite_arm64(code, start, change),
        _ => rewrite_x86(simd, machine == Machine::X64, code, start, change),
    }
}

/// The low `bits` of `value`, as a signed number.
#[inline(always)]
fn signed(value: u32, bits: u32) -> i32 {
    (value << (32 - bits)).cast_signed() >> (32 - bits)
}

#[inline(always)]
fn rewrite_arm64(code: &mut [u8], start: usize, mut change: impl FnMut(Reference) -> i32) {
    const BL_FIELD: u32 = (1 << 26) - 1;
    // An `adrp` has its field's two low bits at 29, and the other nineteen at 5.
    const ADRP_FIELD: u32 = 3 << 29 | 0x7_ffff << 5;
    for (index, bytes) in code.as_chunks_mut().0.iter_mut().enumerate() {
        let (at, mut word) = (start + 4 * index, u32::from_le_bytes(*bytes));
        if word >> 26 == 0b10_0101 {
            let new = change(Reference { at, field: signed(word, 26), origin: at as i32 >> 2 });
            word = word & !BL_FIELD | new as u32 & BL_FIELD;
        } else if word >> 24 & 0x9f == 0x90 {
            let field = signed(word >> 29 & 3 | word >> 5 << 2, 21);
            let new = change(Reference { at, field, origin: at as i32 >> 12 }) as u32;
            word = word & !ADRP_FIELD | (new & 3) << 29 | (new >> 2 & 0x7_ffff) << 5;
        }
        *bytes = word.to_le_bytes();
    }
}

const CALL: u8 = 0xe8;
/// A field that needs more bits than this points outside any block, and is probably no address.
const X86_FIELD_BITS: u32 = 25;

/// Opcodes are looked for 64 bytes at a time. The four bytes after one are passed over whether they
/// are rewritten or not, so no opcode is ever taken from bytes that may change.
#[inline(always)]
fn rewrite_x86<S: Simd>(
    simd: S,
    is_64_bit: bool,
    code: &mut [u8],
    start: usize,
    mut change: impl FnMut(Reference) -> i32,
) {
    // The first byte that is not part of an instruction already found.
    let mut free = 0;
    for base in (0..code.len()).step_by(64) {
        let mut window = [0; 65];
        match code[base..].first_chunk() {
            Some(whole) => window = *whole,
            None => window[..code.len() - base].copy_from_slice(&code[base..]),
        }
        let (first, second) =
            (u8x64::from_slice(simd, &window[..64]), u8x64::from_slice(simd, &window[1..]));
        let calls = first.simd_eq(CALL).to_bitmask();
        let moves = ((first & 0xf9).simd_eq(0x89) & (second & 0xc7).simd_eq(0x05)).to_bitmask();
        let mut opcodes = calls | if is_64_bit { moves } else { 0 };
        while opcodes != 0 {
            let lane = opcodes.trailing_zeros() as usize;
            opcodes &= opcodes - 1;
            let at = base + lane + 2 - (calls >> lane & 1) as usize;
            if base + lane < free || at + 4 > code.len() {
                continue;
            }
            free = at + 4;
            let field = load_u32(code, at).cast_signed();
            if field == signed(field as u32, X86_FIELD_BITS) {
                let new =
                    change(Reference { at: start + at, field, origin: (start + free) as i32 });
                code[at..free].copy_from_slice(&signed(new as u32, X86_FIELD_BITS).to_le_bytes());
            }
        }
    }
}
