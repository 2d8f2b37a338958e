//! A canonical code laid out by length, from which each fast path makes its own tables.

/// One more than the longest code.
const LENGTHS: usize = 16;

/// A prefix code of up to 257 symbols and 15 bits. Codes here are numbers, first bit highest.
pub(super) struct Canonical {
    /// The symbols in order of their codes. A symbol's place here is its rank.
    pub(super) symbols: [u16; 257],
    /// The first rank of each length, and of the length after the last.
    ranks: [u16; LENGTHS + 1],
    /// The first code of each length.
    first_codes: [u16; LENGTHS],
}

impl Canonical {
    #[inline(always)]
    pub(super) fn new(lengths: &[u8]) -> Self {
        // Leaving out the absent symbols first spares a long chain of updates to one counter.
        let (mut present, mut count) = ([0; 257], 0);
        for (symbol, &length) in lengths.iter().enumerate() {
            present[count] = (symbol as u16) << 4 | u16::from(length);
            count += usize::from(length > 0);
        }
        let mut counts = [0; LENGTHS];
        for &entry in &present[..count] {
            counts[usize::from(entry) % LENGTHS] += 1;
        }
        let (mut ranks, mut first_codes) = ([0; LENGTHS + 1], [0u16; LENGTHS]);
        for length in 1..LENGTHS {
            ranks[length + 1] = ranks[length] + counts[length];
            first_codes[length] = (first_codes[length - 1] + counts[length - 1]) << 1;
        }
        let (mut symbols, mut next) = ([0; 257], ranks);
        for &entry in &present[..count] {
            let rank = &mut next[usize::from(entry) % LENGTHS];
            symbols[usize::from(*rank)] = entry >> 4;
            *rank += 1;
        }
        Self {
            symbols,
            ranks,
            first_codes,
        }
    }

    /// The length of the shortest code.
    #[inline(always)]
    pub(super) fn shortest(&self) -> u8 {
        (1..15).find(|&length| self.end(length) > 0).unwrap_or(15)
    }

    /// The symbols whose codes have this length, each with its code.
    #[inline(always)]
    pub(super) fn codes(&self, length: u8) -> impl Iterator<Item = (u16, u16)> {
        let length = usize::from(length);
        let ranks = self.ranks[length].into()..self.ranks[length + 1].into();
        let symbols: &[u16] = &self.symbols[ranks];
        symbols.iter().copied().zip(self.first_codes[length]..)
    }

    /// The code after the last of this length. Any prefix from it upwards opens a longer code.
    #[inline(always)]
    pub(super) fn end(&self, length: u8) -> u16 {
        let length = usize::from(length);
        self.first_codes[length] + (self.ranks[length + 1] - self.ranks[length])
    }

    /// What to add, wrapping, to a code of this length to get its rank.
    #[cfg(all(target_arch = "x86_64", feature = "std"))]
    #[inline(always)]
    pub(super) fn rank_offset(&self, length: u8) -> u16 {
        let length = usize::from(length);
        self.ranks[length].wrapping_sub(self.first_codes[length])
    }
}
