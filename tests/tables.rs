//! Trained tables, Shannon-Fano under a length limit, and the options that describe a core.

use fanocore::shannon_fano::{self, Polarity};
use fanocore::{Coding, Core, CoreKind, CoreOptions, Format, Histogram, Table, TrainOptions};
use fanocore_testkit::{fibonacci, skewed};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The share of all codewords that these lengths use, out of 2^64.
fn kraft_sum(lengths: &[u8]) -> u128 {
    let used = lengths.iter().filter(|&&length| length > 0);
    used.map(|&length| 1 << (64 - length)).sum()
}

fn train(
    sample: &[u8],
    coding: Coding,
    max_length: u8,
    exact: bool,
) -> Result<Table, fanocore::Error> {
    let mut options = TrainOptions::default();
    (options.coding, options.max_length, options.exact) = (coding, max_length, exact);
    Table::from_histogram(&Histogram::of(sample), &options)
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn shannon_fano_is_a_complete_prefix_code_within_any_limit(
        shifts in prop::collection::vec(0..40u32, 2..120),
        limit in 7..30u8,
    ) {
        let counts: Vec<u64> = shifts.iter().map(|&shift| 1 << shift).collect();
        let lengths = shannon_fano::lengths(&counts, limit).unwrap();
        prop_assert!(lengths.iter().all(|length| (1..=limit).contains(length)));
        prop_assert_eq!(kraft_sum(&lengths), 1 << 64);
        for polarity in [Polarity::UpperZero, Polarity::UpperOne] {
            let codes = shannon_fano::codewords(&counts, limit, polarity).unwrap();
            let mut digits: Vec<String> = codes.iter().map(ToString::to_string).collect();
            digits.sort();
            prop_assert!(digits.windows(2).all(|pair| !pair[1].starts_with(&pair[0])));
        }
    }
}

#[test]
fn shannon_fano_serves_a_16_bit_alphabet() {
    let counts: Vec<u64> = (1..=1 << 16).map(|rank| (1 << 30) / rank).collect();
    let lengths = shannon_fano::lengths(&counts, 17).unwrap();
    assert_eq!(lengths.iter().max(), Some(&17));
    assert_eq!(kraft_sum(&lengths), 1 << 64);
    assert!(shannon_fano::lengths(&counts, 15).is_err());
}

#[test]
fn a_table_codes_every_byte_unless_it_is_exact() {
    for sample in [vec![], vec![7], skewed(9000, 1), fibonacci(24, 1)] {
        for coding in [Coding::Huffman, Coding::ShannonFano] {
            for limit in [9, 12, 15] {
                let table = train(&sample, coding, limit, false).unwrap();
                assert!(table.lengths().iter().all(|l| (1..=limit).contains(l)));
                assert_eq!(kraft_sum(table.lengths()), 1 << 64);
                let exact = train(&sample, coding, limit, true).unwrap();
                let coded = |byte: u8| exact.lengths()[usize::from(byte)] > 0;
                assert!((0..=255).all(|byte| coded(byte) == sample.contains(&byte)));
            }
        }
    }
}

#[test]
fn a_byte_that_is_most_of_the_sample_gets_the_zero_code() {
    let sample = [skewed(1000, 1), vec![0xff; 3000]].concat();
    for coding in [Coding::Huffman, Coding::ShannonFano] {
        let code = Table::train(coding, &sample).codewords()[0xff];
        assert_eq!(code.to_string(), "0");
    }
}

#[test]
fn a_limit_that_cannot_be_met_is_refused() {
    let refusal = |limit| {
        train(b"abc", Coding::Huffman, limit, false)
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        refusal(8),
        "257 symbols need codes of 9 bits, and the limit is 8"
    );
    assert_eq!(refusal(16), "a core takes codes of at most 15 bits, not 16");
}

#[test]
fn options_that_build_nothing_are_refused_by_name() {
    use CoreKind::*;
    let refuses = |kind, set: fn(&mut CoreOptions), words: &str| {
        let mut options = CoreOptions::default();
        options.table = Some(Table::train(Coding::Huffman, b"abc"));
        set(&mut options);
        let reason = Core::new(kind, options).unwrap_err().to_string();
        assert!(reason.contains(words), "{reason}");
    };
    refuses(Encoder, |o| o.table = None, "needs --table");
    refuses(Encoder, |o| o.or_bits = true, "does not take --or-bits");
    refuses(OrBits, |_| {}, "does not take --table");
    refuses(Compressor, |o| o.dynamic = Some(Coding::Huffman), "one of");
    refuses(
        Compressor,
        |o| (o.or_bits, o.format) = (true, Format::Gzip),
        "no gzip reader",
    );
    refuses(
        Compressor,
        |o| (o.fingerprint, o.format) = (true, Format::Gzip),
        "the table itself",
    );
    refuses(Compressor, |o| o.lanes = 0, "--lanes is");
    refuses(Compressor, |o| o.lanes = 3, "--lanes is");
    refuses(
        Compressor,
        |o| (o.lanes, o.or_bits) = (16, true),
        "at most 8 lanes",
    );
    refuses(
        Compressor,
        |o| (o.lanes, o.output_bytes) = (4, Some(2)),
        "--output-bytes is",
    );
    refuses(Compressor, |o| o.block = Some(65_537), "256 to 65536");
    refuses(
        Compressor,
        |o| (o.lanes, o.block) = (4, Some(1001)),
        "multiple of 4",
    );
    refuses(Decompressor, |o| o.lanes = 2, "one byte wide");
    refuses(AudioCompressor, |o| o.pcm.bits = 0, "--bits 16 or 24");
}
