//! The tables that decode a single stream: several short codes a lookup, or any one code.

use crate::fast::canonical::Canonical;
use crate::{Error, Table};
use alloc::{boxed::Box, vec};

/// The bits that one lookup sees.
pub(super) const WINDOW: u8 = 11;
/// The most bytes that one lookup gives.
pub(super) const MOST_BYTES: usize = 6;

/// The whole codes of bytes that open a window. From the lowest byte: their bits in all, the bytes,
/// and at the top how many. It is zero if the first code is too long, the end code, or unused.
#[derive(Clone, Copy)]
pub(super) struct Entry(u64);

impl Entry {
    const BYTES: u64 = 0x00ff_ffff_ffff_ff00;
    const ONE: u64 = 1 << 56;

    #[inline(always)]
    pub(super) fn bits(self) -> u32 {
        (self.0 as u8).into()
    }

    /// The bytes, then filler.
    #[inline(always)]
    pub(super) fn bytes(self) -> [u8; 8] {
        (self.0 >> 8).to_le_bytes()
    }

    #[inline(always)]
    pub(super) fn count(self) -> usize {
        (self.0 >> 56) as usize
    }

    /// This entry with room for one more byte at its front.
    #[inline(always)]
    fn moved_up(mut self, lengths: &[u8]) -> u64 {
        if self.count() == MOST_BYTES {
            let dropped = self.bytes()[MOST_BYTES - 1];
            self.0 -= Self::ONE + u64::from(lengths[usize::from(dropped)]);
        }
        ((self.0 & Self::BYTES) << 8 & Self::BYTES | self.0 & !Self::BYTES) + Self::ONE
    }
}

pub(super) struct Lookup {
    /// The entries for a window of `n` bits start at `1 << n`. Narrow ones build the wide ones.
    entries: Box<[u64; 2 << WINDOW]>,
    canonical: Canonical,
    /// For each length, the first 15-bit pattern above all the codes no longer than it.
    ends: [u16; 16],
}

impl Lookup {
    #[inline(always)]
    pub(super) fn new(table: &Table) -> Self {
        let (lengths, codewords) = (table.lengths(), table.codewords());
        let canonical = Canonical::new(lengths);
        let mut entries: Box<[u64; 2 << WINDOW]> =
            vec![0; 2 << WINDOW].try_into().expect("the same size");
        let shortest = (1..WINDOW).find(|&length| canonical.end(length) > 0);
        let shortest = shortest.unwrap_or(WINDOW);
        for width in (0..=WINDOW - shortest).chain([WINDOW]) {
            let (narrower, this) = entries[..2 << width].split_at_mut(1 << width);
            // Codes are added shortest first, each before the codes that follow it in the window.
            for length in shortest..=width {
                let tails = &narrower[1 << (width - length)..2 << (width - length)];
                for (symbol, _) in canonical.codes(length) {
                    if usize::from(symbol) == Table::END {
                        continue;
                    }
                    let head = u64::from(symbol) << 8 | u64::from(length);
                    let code = codewords[usize::from(symbol)].packed() as usize;
                    for (index, tail) in tails.iter().enumerate() {
                        this[index << length | code] = head + tail;
                    }
                }
            }
            if width < WINDOW {
                for entry in this {
                    *entry = Entry(*entry).moved_up(lengths);
                }
            }
        }
        let end = |length: usize| canonical.end(length as u8) << (15 - length);
        Self {
            entries,
            ends: core::array::from_fn(end),
            canonical,
        }
    }

    #[inline(always)]
    pub(super) fn entry(&self, bits: u64) -> Entry {
        Entry(self.entries[(1 << WINDOW) + bits as usize % (1 << WINDOW)])
    }

    /// The symbol whose code opens `bits`, and its length.
    #[inline(always)]
    pub(super) fn symbol(&self, bits: u64) -> Result<(u16, usize), Error> {
        let pattern = (bits as u16).reverse_bits() >> 1;
        let length: u8 = self.ends.iter().map(|&end| u8::from(end <= pattern)).sum();
        if length > Table::MAX_LENGTH {
            return Err(Error::Corrupt("a code that the table does not use"));
        }
        let rank = (pattern >> (15 - length)).wrapping_add(self.canonical.rank_offset(length));
        Ok((self.canonical.symbols[usize::from(rank)], length.into()))
    }
}
