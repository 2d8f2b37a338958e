//! Entropy along a stream whose length is not known ahead.

use super::Statistics;
use crate::Histogram;

/// A shorter window cannot hold each byte often enough, and would understate the entropy.
const FIRST_WINDOW: u64 = 1024;
const MAX_WINDOWS: usize = 256;

/// The entropy of each of at most 256 windows that lie end to end.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// The bytes in a window. The last has from a half to one and a half times as many.
    pub window: u64,
    /// Bits a byte in each window.
    pub entropy: Vec<f64>,
}

/// Counts for each window. When there are too many, neighbours merge.
#[derive(Debug)]
pub(super) struct Windows {
    size: u64,
    full: Vec<[u64; 256]>,
    open: Histogram,
}

impl Default for Windows {
    fn default() -> Self {
        Self {
            size: FIRST_WINDOW,
            full: Vec::new(),
            open: Histogram::default(),
        }
    }
}

impl Windows {
    pub(super) fn add(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            let room = self.size - self.open.total();
            let piece;
            (piece, bytes) = bytes.split_at(room.min(bytes.len() as u64) as usize);
            self.open.add(piece);
            if piece.len() as u64 == room {
                self.full.push(*std::mem::take(&mut self.open).counts());
            }
            if self.full.len() == MAX_WINDOWS {
                self.full = self.full.chunks(2).map(|w| sum(&w[0], &w[1])).collect();
                self.size *= 2;
            }
        }
    }

    pub(super) fn finish(mut self) -> Profile {
        let (rest, bytes) = (self.open.counts(), self.open.total());
        match self.full.last_mut() {
            // A few bytes alone would show as a dip that is not in the data.
            Some(last) if bytes < self.size / 2 => *last = sum(last, rest),
            _ if bytes > 0 => self.full.push(*rest),
            _ => {}
        }
        let entropy = self
            .full
            .iter()
            .map(|counts| Statistics::of(counts).entropy);
        Profile {
            window: self.size,
            entropy: entropy.collect(),
        }
    }
}

fn sum(a: &[u64; 256], b: &[u64; 256]) -> [u64; 256] {
    std::array::from_fn(|byte| a[byte] + b[byte])
}
