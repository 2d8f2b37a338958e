//! What the half-byte, run-length and diatomic methods have to work with.

use crate::methods::diatomic::PairCounts;
use crate::methods::{half_byte, rle};

const LISTED_PAIRS: usize = 20;

/// Numeric strings, runs and pairs, cut as the methods cut them.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Patterns {
    /// The bytes that are digits or one of `$*/-.,`.
    pub numerals: u64,
    /// Strings of those that are long enough to pack: 6 or more.
    pub numeric_strings: Strings,
    /// Runs of 3 or more blanks.
    pub blank_runs: Strings,
    /// Runs of 4 or more of any other byte.
    pub other_runs: Strings,
    /// How many different pairs of neighbouring bytes occur.
    pub distinct_pairs: usize,
    /// The 20 commonest pairs and their counts, overlaps included.
    pub pairs: Vec<([u8; 2], u64)>,
}

/// The strings of one kind that a method shortens.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Strings {
    /// How many there are.
    pub count: u64,
    /// The bytes in them.
    pub bytes: u64,
    /// The bytes that coding them saves.
    pub saved: u64,
}

impl Strings {
    fn add(&mut self, length: usize, coded: usize) {
        if coded < length {
            self.count += 1;
            self.bytes += length as u64;
            self.saved += (length - coded) as u64;
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Counter {
    patterns: Patterns,
    pairs: PairCounts,
    previous: Option<u8>,
}

impl Counter {
    pub(super) fn add(&mut self, block: &[u8]) {
        let patterns = &mut self.patterns;
        for string in half_byte::strings(block).filter(|string| half_byte::is_numeral(string[0])) {
            let length = string.len();
            patterns.numerals += length as u64;
            patterns
                .numeric_strings
                .add(length, half_byte::coded_size(length));
        }
        for run in rle::runs(block) {
            let runs = match run[0] {
                rle::BLANK => &mut patterns.blank_runs,
                _ => &mut patterns.other_runs,
            };
            runs.add(run.len(), rle::coded_size(run[0]));
        }
        if let (Some(previous), Some(&first)) = (self.previous, block.first()) {
            self.pairs.add(&[previous, first]);
        }
        self.pairs.add(block);
        self.previous = block.last().copied();
    }

    pub(super) fn finish(self) -> Patterns {
        let pairs = self.pairs.commonest(usize::MAX);
        Patterns {
            distinct_pairs: pairs.len(),
            pairs: pairs.into_iter().take(LISTED_PAIRS).collect(),
            ..self.patterns
        }
    }
}
