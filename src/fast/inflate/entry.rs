//! An entry of a DEFLATE table, which says all that the decoding loop needs.

use crate::format::deflate::{DISTANCE_SYMBOLS, LITERAL_SYMBOLS, meaning};

/// What the next bits stand for: up to two literals, a length after at most one, or a distance.
///
/// | byte | holds |
/// |---|---|
/// | 0 | the bits that it takes, and above them the number of literals |
/// | 1 | the bits before the extra ones, and above them two flags |
/// | 2, 3 | the literals, with the length less 3 in byte 3; or the least distance |
///
/// A shift looks at only six bits of its count, so it takes both counts as they lie.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Entry(u32);

impl Entry {
    const ONE_LITERAL: u32 = 1 << 6;
    const ONLY_LITERALS: u32 = 1 << 15;
    const OTHER: u32 = 1 << 14;

    /// The start of a code, or of a length's code and extra bits, that the table is too narrow for.
    pub(super) const LONG: Self = Self(Self::OTHER);
    const END: Self = Self(1 << 16 | Self::OTHER);
    /// A reserved symbol, or bits that are no code.
    pub(super) const UNUSED: Self = Self(2 << 16 | Self::OTHER);

    pub(super) fn of_literals(symbol: usize) -> Self {
        match symbol {
            ..256 => Self((symbol as u32) << 16 | Self::ONLY_LITERALS | Self::ONE_LITERAL),
            256 => Self::END,
            LITERAL_SYMBOLS.. => Self::UNUSED,
            _ => {
                let (least, extra) = meaning(symbol);
                Self((least - 3) << 24 | extra)
            }
        }
    }

    pub(super) fn of_distances(symbol: usize) -> Self {
        match symbol {
            DISTANCE_SYMBOLS.. => Self::UNUSED,
            _ => {
                let (least, extra) = meaning(LITERAL_SYMBOLS + symbol);
                Self(least << 16 | extra)
            }
        }
    }

    pub(super) fn with_code(self, bits: usize) -> Self {
        Self(self.0 + 0x101 * bits as u32)
    }

    pub(super) fn code_bits(self) -> usize {
        (self.0 >> 8) as usize % 64
    }

    pub(super) fn total_bits(self) -> usize {
        self.0 as usize % 64
    }

    /// Of the lengths that share this code, the one that opens `bits`. A literal stays as it is.
    pub(super) fn with_extra(self, bits: u64) -> Self {
        Self(self.0.wrapping_add((self.extra(bits) as u32) << 24))
    }

    /// The entry of this literal and then `second`, which is a literal or a length.
    pub(super) fn before(self, second: Self) -> Self {
        Self(self.0.wrapping_add(match second.is_literal() {
            true => (second.0 & 0xff_0000) << 8 | second.0 & 0x3fff,
            false => second.0.wrapping_sub(Self::ONLY_LITERALS),
        }))
    }

    /// Whether it is nothing but literals.
    #[inline(always)]
    pub(super) fn is_literal(self) -> bool {
        self.0 & Self::ONLY_LITERALS != 0
    }

    /// Whether it is neither a literal, nor a length or a distance.
    #[inline(always)]
    pub(super) fn is_other(self) -> bool {
        self.0 & Self::OTHER != 0
    }

    pub(super) fn is_end(self) -> bool {
        self.is_other() && self.0 >> 16 == Self::END.0 >> 16
    }

    #[inline(always)]
    pub(super) fn literals(self) -> ([u8; 2], usize) {
        (
            ((self.0 >> 16) as u16).to_le_bytes(),
            usize::from(self.0 as u8 >> 6),
        )
    }

    /// The bits that it takes, in the low six of a word.
    #[inline(always)]
    pub(super) fn bits(self) -> u32 {
        self.0
    }

    /// Only after [`Self::with_extra`] are its extra bits counted.
    #[inline(always)]
    pub(super) fn length(self) -> usize {
        (self.0 >> 24) as usize + 3
    }

    #[inline(always)]
    pub(super) fn distance(self, bits: u64) -> usize {
        (self.0 >> 16) as usize + self.extra(bits)
    }

    /// At 32 bits, the mask that this needs of the count is not shared with the loop's own shift,
    /// which it would delay.
    #[inline(always)]
    fn extra(self, bits: u64) -> usize {
        (bits as u32 & !u32::MAX.wrapping_shl(self.0)).wrapping_shr(self.0 >> 8) as usize
    }
}
