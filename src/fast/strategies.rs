//! Seeded inputs for the properties that hold the fast paths to the model.

use crate::{Coding, Table};
use fanocore_testkit::{fibonacci, noise, skewed, sparse};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

pub(crate) fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 50,
        ..ProptestConfig::default()
    }
}

/// Up to four pieces, each of its own shape and up to `longest` bytes; some are very short.
pub(crate) fn patchwork(longest: usize) -> impl Strategy<Value = Vec<u8>> {
    let length = prop_oneof![1 => 0..40usize, 3 => 0..=longest];
    let piece = |(shape, length, seed): (u8, usize, u64)| -> Vec<u8> {
        let repeated = |bytes: Vec<u8>| bytes.into_iter().cycle().take(length).collect();
        let noise_by = |f: &dyn Fn(u8) -> u8| noise(length, seed).into_iter().map(f).collect();
        match shape {
            0 => noise(length, seed),
            1 => skewed(length, seed),
            2 => sparse(length, seed),
            3 => repeated(vec![0]),
            4 => repeated(vec![seed as u8]),
            5 => repeated(fibonacci(20, seed)),
            6 => noise_by(&|byte| byte >> (seed % 8)),
            // Bursts of the rarest bytes put the longest codes side by side.
            _ => [noise(length / 64, seed), skewed(length - length / 64, seed)].concat(),
        }
    };
    let pieces = vec((0..8u8, length, any::<u64>()), 1..=4);
    pieces.prop_map(move |pieces| pieces.into_iter().flat_map(piece).collect())
}

/// A table, and bytes that it has codes for. It may suit them or not, and may leave codes unused.
pub(crate) fn table_and_bytes() -> impl Strategy<Value = (Table, Vec<u8>)> {
    (patchwork(15_000), 0..4u8, 9..=14u8).prop_map(|(bytes, kind, limit)| {
        let mut counts = [u64::from(kind == 0); 257];
        counts[Table::END] = 1;
        let sample = if kind == 0 {
            bytes.len() / 3
        } else {
            bytes.len()
        };
        for &byte in &bytes[..sample] {
            counts[usize::from(byte)] += 1;
        }
        let lengths = Coding::Huffman.lengths(&counts, limit + u8::from(kind < 2));
        let lengths = lengths.unwrap();
        let slack =
            |symbol: usize| u8::from(kind == 3 && lengths[symbol] > 0 && symbol.is_multiple_of(3));
        let lengths = core::array::from_fn(|symbol| lengths[symbol] + slack(symbol));
        (Table::from_lengths(&lengths).unwrap(), bytes)
    })
}

/// What a bad link does to bytes.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Damage {
    Cut(Index),
    Flip(Index),
    /// A flip among the first bytes, where tables and tags are.
    FlipEarly(Index),
    Drop(Index),
}

impl Damage {
    pub(crate) fn any() -> impl Strategy<Value = Self> {
        let kinds = [Self::Cut, Self::Flip, Self::FlipEarly, Self::Drop];
        (0..kinds.len(), any::<Index>()).prop_map(move |(kind, at)| kinds[kind](at))
    }

    pub(crate) fn apply(self, bytes: &[u8]) -> Vec<u8> {
        let mut damaged = bytes.to_vec();
        let mut flip = |bit: usize| damaged[bit / 8] ^= 1 << (bit % 8);
        match self {
            Self::Flip(at) => flip(at.index(8 * bytes.len())),
            Self::FlipEarly(at) => flip(at.index(8 * bytes.len().min(100))),
            Self::Cut(at) => damaged.truncate(at.index(bytes.len())),
            Self::Drop(at) => _ = damaged.remove(at.index(bytes.len())),
        }
        damaged
    }
}
