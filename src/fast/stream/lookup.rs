//! The tables that decode a single stream: several short codes a lookup, or any one code in two.

use crate::Table;
use crate::fast::canonical::Canonical;
use alloc::{boxed::Box, vec, vec::Vec};

/// The bits that one lookup sees.
pub(super) const WINDOW: u8 = 11;
/// The most bytes that one lookup gives.
pub(super) const MOST_BYTES: usize = 6;
/// The patterns that the rest of a code can have, after the window.
const SUFFIXES: usize = 1 << (Table::MAX_LENGTH - WINDOW);

/// The whole codes of bytes that open a window. From the lowest byte: their bits in all, the bytes,
/// and in the top three bits how many. If there are none, a page number takes the bytes' place.
#[derive(Clone, Copy)]
pub(super) struct Entry(u64);

impl Entry {
    const BYTES: u64 = 0x00ff_ffff_ffff_ff00;
    const ONE: u64 = 1 << 61;

    #[inline(always)]
    pub(super) fn bits(self) -> u32 {
        (self.0 as u8).into()
    }

    /// The bytes, then filler.
    #[inline(always)]
    pub(super) fn bytes(self) -> [u8; 8] {
        self.0.rotate_right(8).to_le_bytes()
    }

    #[inline(always)]
    pub(super) fn count(self) -> usize {
        (self.0 / Self::ONE) as usize
    }

    #[inline(always)]
    fn page(self) -> usize {
        (self.0 >> 8) as usize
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

pub(super) struct Lookup<'a> {
    lengths: &'a [u8],
    entries: Box<[u64; 1 << WINDOW]>,
    /// For the end code and the long codes: the symbol for each suffix. Page 0 is for unused codes.
    pages: Vec<[Option<u16>; SUFFIXES]>,
    /// No code is shorter than this.
    pub(super) shortest: u8,
}

impl<'a> Lookup<'a> {
    #[inline(always)]
    pub(super) fn new(table: &'a Table, canonical: &Canonical) -> Self {
        let shortest = canonical.shortest().min(WINDOW);

        // What follows a code in a window is an entry for a narrower window, so those come first.
        // The ones for a width of `n` bits start at `1 << n`.
        let mut tails = vec![0; 2 << (WINDOW - shortest)];
        for width in 0..=WINDOW - shortest {
            let (narrower, entries) = tails[..2 << width].split_at_mut(1 << width);
            fill(table, canonical, narrower, entries);
            for entry in entries {
                *entry = Entry(*entry).moved_up(table.lengths());
            }
        }
        let mut entries = vec![0; 1 << WINDOW];
        fill(table, canonical, &tails, &mut entries);

        let mut lookup = Self {
            lengths: table.lengths(),
            entries: entries.try_into().expect("the same size"),
            pages: vec![[None; SUFFIXES]],
            shortest,
        };
        lookup.add_to_pages(table, Table::END as u16);
        for length in WINDOW + 1..=Table::MAX_LENGTH {
            for (symbol, _) in canonical.codes(length) {
                lookup.add_to_pages(table, symbol);
            }
        }
        lookup
    }

    #[inline(always)]
    fn add_to_pages(&mut self, table: &Table, symbol: u16) {
        let codeword = table.codewords()[usize::from(symbol)];
        let (code, length) = (codeword.packed() as usize, codeword.length());
        let mut entry = Entry(self.entries[code % (1 << WINDOW)]);
        if entry.page() == 0 {
            entry = Entry((self.pages.len() as u64) << 8);
            self.pages.push([None; SUFFIXES]);
        }
        let page = &mut self.pages[entry.page()];
        let mut pattern = code;
        while pattern < 1 << Table::MAX_LENGTH {
            self.entries[pattern % (1 << WINDOW)] = entry.0;
            page[pattern >> WINDOW] = Some(symbol);
            pattern += 1 << length;
        }
    }

    #[inline(always)]
    pub(super) fn entry(&self, bits: u64) -> Entry {
        Entry(self.entries[bits as usize % (1 << WINDOW)])
    }

    /// The symbol whose code opens `bits`, and its length; none if that code is unused.
    #[inline(always)]
    pub(super) fn symbol(&self, bits: u64) -> Option<(u16, usize)> {
        let entry = self.entry(bits);
        let symbol = match entry.count() {
            0 => self.pages[entry.page()][(bits >> WINDOW) as usize % SUFFIXES]?,
            _ => entry.bytes()[0].into(),
        };
        Some((symbol, self.lengths[usize::from(symbol)].into()))
    }
}

/// Sets the entries of one width that open with the code of a byte.
#[inline(always)]
fn fill(table: &Table, canonical: &Canonical, tails: &[u64], entries: &mut [u64]) {
    let width = entries.len().ilog2() as u8;
    for length in 1..=width {
        for (symbol, _) in canonical.codes(length) {
            if usize::from(symbol) == Table::END {
                continue;
            }
            let head = u64::from(symbol) << 8 | u64::from(length);
            let mut index = table.codewords()[usize::from(symbol)].packed() as usize;
            for tail in &tails[1 << (width - length)..2 << (width - length)] {
                entries[index] = head + tail;
                index += 1 << length;
            }
        }
    }
}
