//! `.Z` streams, both ways, against ncompress and gzip.

use fanocore::Error;
use fanocore::methods::lzw::{self, Decoder, Encoder, Width};
use fanocore_testkit as kit;
use std::io::{Seek, Write};
use std::process::Command;

fn filter(program: &str, arguments: &[&str], input: &[u8]) -> Vec<u8> {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input).unwrap();
    file.rewind().unwrap();
    let output = Command::new(program).args(arguments).stdin(file).output();
    let output = output.unwrap_or_else(|e| panic!("{program}: {e}; install ncompress and gzip"));
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{program}: {complaint}");
    output.stdout
}

fn width(bits: u8) -> Width {
    Width::new(bits).unwrap()
}

/// Each of three stretches fills a 16-bit dictionary, and the noise after it then spoils the ratio.
fn shifting_data() -> Vec<u8> {
    let round = |seed| {
        let mut text = kit::skewed(260_000, seed);
        text.iter_mut().for_each(|byte| *byte ^= (seed as u8) << 6);
        [text, kit::noise(40_000, seed), kit::sparse(30_000, seed)].concat()
    };
    (0..3).flat_map(round).collect()
}

/// The codes of a block-mode stream, read without a dictionary.
fn count_clears(file: &[u8]) -> usize {
    let (max_width, mut groups) = (usize::from(file[2] & 31), &file[3..]);
    let (mut clears, mut codes) = (0, 0usize);
    loop {
        let width = ((codes + 256).ilog2() as usize + 1).min(max_width);
        let Some(group) = groups.split_off(..width) else {
            return clears;
        };
        let bits = group.iter().rfold(0, |bits, &b| bits << 8 | u128::from(b));
        codes += 8;
        if (0..8).any(|index| bits >> (index * width) & ((1 << width) - 1) == 256) {
            (clears, codes) = (clears + 1, 0);
        }
    }
}

#[test]
fn gzip_and_compress_read_ours_across_clears() {
    let data = shifting_data();
    for bits in 9..=16 {
        let file = lzw::compress(&data, width(bits));
        assert!(count_clears(&file) >= 3, "{bits} bits");
        assert!(filter("gzip", &["-dc"], &file) == data, "{bits} bits");
        assert!(filter("compress", &["-dc"], &file) == data, "{bits} bits");
        assert!(lzw::decompress(&file).unwrap() == data, "{bits} bits");
    }
}

/// From 10 bits, since no reader takes what ncompress writes with `-b9`.
#[test]
fn we_read_compress_across_clears() {
    let data = shifting_data();
    for bits in 10..=16 {
        let file = filter("compress", &["-cf", &format!("-b{bits}")], &data);
        assert!(count_clears(&file) >= 2, "{bits} bits");
        assert!(lzw::decompress(&file).unwrap() == data, "{bits} bits");
    }
}

#[test]
fn files_that_never_fill_the_dictionary_are_the_same_as_those_of_compress() {
    let lengths = [0, 1, 2, 255, 256, 257, 258, 769, 770, 20_000];
    let inputs = lengths.map(|length| kit::noise(length, 1));
    for data in inputs.iter().chain([&vec![0; 3_000_000]]) {
        let file = filter("compress", &["-cf"], data);
        assert!(lzw::compress(data, Width::MAX) == *file, "{}", data.len());
        assert!(lzw::decompress(&file).unwrap() == *data, "{}", data.len());
    }
}

/// Before block mode, 256 was a string like any other, and so the width grew in mid-group.
#[test]
fn we_read_streams_without_block_mode_as_gzip_does() {
    let pack = |codes: &[u16], width: usize| {
        let group = |codes: &[u16]| {
            let bits = codes
                .iter()
                .rfold(0, |bits, &c| bits << width | u128::from(c));
            bits.to_le_bytes()[..width].to_vec()
        };
        codes.chunks(8).flat_map(group).collect::<Vec<u8>>()
    };
    let narrow: Vec<u16> = (0..=256).collect();
    let wide = [256, 300, 512, 515, 65, 66, 67, 511];
    let file = [vec![0x1f, 0x9d, 16], pack(&narrow, 9), pack(&wide, 10)].concat();
    assert_eq!(lzw::decompress(&file), Ok(filter("gzip", &["-dc"], &file)));
}

#[test]
fn pieces_of_any_size_give_the_same_result() {
    let data = &shifting_data()[230_000..340_000];
    let padded = filter("compress", &["-cf", "-b10"], data);
    assert!(count_clears(&padded) > 0);
    for size in [1, 2, 7, 9, 4096] {
        let (mut encoder, mut file) = (Encoder::new(width(10)), Vec::new());
        data.chunks(size)
            .for_each(|piece| encoder.push(piece, &mut file));
        encoder.finish(&mut file);
        assert!(file == lzw::compress(data, width(10)), "{size}");

        let (mut decoder, mut back) = (Decoder::new(), Vec::new());
        for piece in padded.chunks(size) {
            assert_eq!(decoder.push(piece, &mut back), Ok(piece.len()));
        }
        assert!(decoder.finish().is_ok() && back == data, "{size}");
    }
}

#[test]
fn the_decoder_hands_back_long_output_in_steps() {
    let file = lzw::compress(&vec![0; 5 << 20], Width::MAX);
    let mut out = Vec::new();
    let taken = Decoder::new().push(&file, &mut out).unwrap();
    assert!(taken < file.len() && out.len() < 3 << 19);
}

#[test]
fn bad_streams_are_refused() {
    let refusal = |file: &[u8]| lzw::decompress(file).unwrap_err();
    assert_eq!(refusal(b""), Error::Truncated);
    assert_eq!(refusal(b"\x1f\x9d"), Error::Truncated);
    assert_eq!(refusal(b"\x1f\x9d\x90a"), Error::Truncated);
    assert!(matches!(refusal(b"\x1f\x8b\x90"), Error::Corrupt(_)));
    assert!(matches!(refusal(b"\x1f\x9d\x91"), Error::Unsupported(_)));
    assert!(matches!(refusal(b"\x1f\x9d\x88"), Error::Unsupported(_)));
    assert!(matches!(
        refusal(b"\x1f\x9d\x90\x01\x01"),
        Error::Corrupt(_)
    ));
    assert!(matches!(
        refusal(b"\x1f\x9d\x90a\x04\x02"),
        Error::Corrupt(_)
    ));
}

#[test]
fn calgary_totals_at_most_one_percent_over_compress() {
    let files = kit::corpus_files("calgary");
    for bits in (10..=16).filter(|_| !files.is_empty()) {
        let (mut ours, mut theirs) = (0, 0);
        for (_, data) in &files {
            ours += lzw::compress(data, width(bits)).len();
            theirs += filter("compress", &["-cf", &format!("-b{bits}")], data).len();
        }
        println!("{bits} bits: {ours} bytes, compress {theirs}");
        assert!(ours * 100 <= theirs * 101, "{bits} bits");
    }
}
