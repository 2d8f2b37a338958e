//! The tables of a DEFLATE block's two alphabets.

use super::entry::Entry;
use crate::Error;
use crate::format::inflate::length_counts;
use core::ops::Range;

/// The longest code.
const LONGEST: usize = 15;

/// The most symbols, which the fixed code has.
const SYMBOLS: usize = 288;

/// A canonical code, with a table of `SIZE` entries for its short codes.
#[derive(Debug)]
pub(super) struct Table<const SIZE: usize> {
    entries: [Entry; SIZE],
    /// The entries in the order of their codes.
    sorted: [Entry; SYMBOLS],
    /// For each length: the code after its last, first bit highest, and the rank of that.
    ends: [(usize, usize); LONGEST + 1],
}

impl<const SIZE: usize> Table<SIZE> {
    const BITS: usize = SIZE.ilog2() as usize;

    pub(super) const EMPTY: Self = Self {
        entries: [Entry::LONG; _],
        sorted: [Entry::LONG; _],
        ends: [(0, 0); _],
    };

    fn sort(&mut self, lengths: &[u8], entry: impl Fn(usize) -> Entry) -> Result<(), Error> {
        let counts = length_counts(lengths)?;
        let mut next = [0; LONGEST + 1];
        for length in 1..=LONGEST {
            let ((code, rank), count) = (self.ends[length - 1], usize::from(counts[length]));
            (self.ends[length], next[length]) = ((2 * code + count, rank + count), rank);
        }
        for (symbol, &length) in lengths.iter().enumerate().filter(|(_, bits)| **bits > 0) {
            let length = usize::from(length);
            self.sorted[next[length]] = entry(symbol).with_code(length);
            next[length] += 1;
        }
        self.entries[0] = Entry::LONG;
        Ok(())
    }

    /// Makes the table for `length` bits, which starts as two of that for one less. Returns the
    /// ranks of the codes that it has yet to get.
    fn widen(&mut self, length: usize) -> Range<usize> {
        let half = 1 << (length - 1);
        self.entries.copy_within(..half, half);
        self.ends[length - 1].1..self.ends[length].1
    }

    /// The code of this rank, as the stream has it.
    #[inline(always)]
    fn first_lowest(&self, rank: usize) -> usize {
        let length = self.sorted[rank].code_bits();
        let (end, end_rank) = self.ends[length];
        usize::from(((end + rank - end_rank) as u16).reverse_bits() >> (16 - length))
    }

    /// The entry of what opens `bits`, which [`Entry::is_other`] if its code is long.
    #[inline(always)]
    pub(super) fn peek(&self, bits: u64) -> Entry {
        self.entries[bits as usize % SIZE]
    }

    /// The entry of the one code that opens `bits`, and is no shorter than `shortest`.
    #[cold]
    #[inline(never)]
    fn search(&self, shortest: usize, bits: u64) -> Entry {
        let first_highest = usize::from((bits as u16).reverse_bits());
        for length in shortest..=LONGEST {
            let ((end, rank), code) = (self.ends[length], first_highest >> (16 - length));
            if code < end {
                return self.sorted[rank + code - end];
            }
        }
        Entry::UNUSED.with_code(1)
    }
}

pub(super) type Literals = Table<2048>;
pub(super) type Distances = Table<512>;

impl Distances {
    pub(super) fn fill(&mut self, lengths: &[u8]) -> Result<(), Error> {
        self.sort(lengths, Entry::of_distances)?;
        for length in 1..=Self::BITS {
            for rank in self.widen(length) {
                self.entries[self.first_lowest(rank)] = self.sorted[rank];
            }
        }
        Ok(())
    }

    /// The distance that opens `bits`, which [`Self::peek`] has not found.
    #[inline(always)]
    pub(super) fn finish(&self, bits: u64) -> Entry {
        match self.peek(bits) {
            Entry::LONG => self.search(Self::BITS + 1, bits),
            unused => unused,
        }
    }

    /// The distance that opens `bits`, or else an unused code.
    pub(super) fn one(&self, bits: u64) -> Entry {
        self.search(1, bits)
    }
}

impl Literals {
    /// Where they fit, a length's entry takes in its extra bits, and a literal's the literal or
    /// length after it. That spares many of the branches that no processor can foresee.
    pub(super) fn fill(&mut self, lengths: &[u8]) -> Result<(), Error> {
        self.sort(lengths, Entry::of_literals)?;
        // Every literal and length that fits, with its bits: shortest first, and literals first.
        let (mut pieces, mut count) = ([(0, Entry::LONG); 2 * SYMBOLS], 0);
        // For each number of bits: where its pieces start, its literals end, and its lengths end.
        let mut spans = [[0; 3]; LONGEST + 1];
        // The codes that extra bits follow.
        let (mut open, mut opened) = ([(0, Entry::LONG); SYMBOLS - 256], 0);
        for width in 1..=Self::BITS {
            let (start, mut literals) = (count, 0);
            for rank in self.widen(width) {
                let (code, entry) = (self.first_lowest(rank), self.sorted[rank]);
                if entry.total_bits() > width {
                    (open[opened], opened) = ((code, entry), opened + 1);
                    continue;
                }
                (self.entries[code], pieces[count]) = (entry, (code, entry));
                count += usize::from(!entry.is_other());
                literals += usize::from(entry.is_literal());
            }
            let now_whole = open[..opened]
                .iter()
                .filter(|(_, entry)| entry.total_bits() == width);
            for &(code, entry) in now_whole {
                for bits in (code..1 << width).step_by(1 << entry.code_bits()) {
                    let entry = entry.with_extra(bits as u64);
                    (self.entries[bits], pieces[count]) = (entry, (bits, entry));
                    count += 1;
                }
            }
            spans[width] = [start, start + literals, count];
            for split in 1..width {
                let ([start, end, _], [from, _, to]) = (spans[split], spans[width - split]);
                self.join(&pieces[start..end], split, &pieces[from..to]);
            }
        }
        Ok(())
    }

    /// Enters each of `literals`, which have `split` bits, before each of `seconds`.
    #[inline(always)]
    fn join(&mut self, literals: &[(usize, Entry)], split: usize, seconds: &[(usize, Entry)]) {
        if literals.is_empty() {
            return;
        }
        for &(next, second) in seconds {
            for &(code, literal) in literals {
                self.entries[(code | next << split) % (1 << Self::BITS)] = literal.before(second);
            }
        }
    }

    /// What opens `bits`, where [`Self::peek`] has found neither a literal nor a length.
    #[inline(always)]
    pub(super) fn finish(&self, bits: u64) -> Entry {
        const MOST_EXTRA_BITS: usize = 5;
        match self.peek(bits) {
            Entry::LONG => (self.search(Self::BITS + 1 - MOST_EXTRA_BITS, bits)).with_extra(bits),
            other => other,
        }
    }

    /// The one literal or length that opens `bits`, or else the end code or an unused one.
    #[inline(always)]
    pub(super) fn one(&self, bits: u64) -> Entry {
        self.search(1, bits).with_extra(bits)
    }
}
