//! Our gzip output in the real readers, and real gzip files in ours.

use crate::cases::{Trickle, core, mixed, outcome};
use fanocore::stream::Decompressor;
use fanocore::{Coding, CoreKind, Format, Histogram, Table, TrainOptions, compress, decompress};
use fanocore_testkit::{fibonacci, noise};
use std::io::{Seek, Write};
use std::process::Command;

const ZLIB: &str =
    "import sys, zlib; sys.stdout.buffer.write(zlib.decompress(sys.stdin.buffer.read(), 31))";

/// Runs `input` through a command from the Debian package `package`.
fn filter(package: &str, command: &[&str], input: &[u8]) -> Vec<u8> {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input).and_then(|()| file.rewind()).unwrap();
    let output = Command::new(command[0])
        .args(&command[1..])
        .stdin(file)
        .output();
    let output =
        output.unwrap_or_else(|cause| panic!("{}: {cause}; install {package}", command[0]));
    assert!(
        output.status.success(),
        "{}: {}",
        command[0],
        String::from_utf8_lossy(&output.stderr)
    );
    output.stdout
}

#[test]
fn gzip_zlib_and_libdeflate_read_what_we_write() {
    let samples = [
        (vec![], Coding::Huffman),
        (vec![b'a'; 1000], Coding::ShannonFano),
        (fibonacci(21, 1), Coding::Huffman),
        (
            [mixed(70_000), noise(20_000, 1)].concat(),
            Coding::ShannonFano,
        ),
    ];
    for (data, coding) in samples {
        let mut options = TrainOptions::default();
        (options.coding, options.exact) = (coding, true);
        let exact = Table::from_histogram(&Histogram::of(&data), &options).unwrap();
        for table in [Some(exact), Some(Table::train(coding, &data)), None] {
            let core = core(CoreKind::Compressor, |options| {
                options.dynamic = table.is_none().then_some(coding);
                (options.table, options.format) = (table, Format::Gzip);
            });
            let file = compress(&data, core).unwrap();
            assert!(filter("gzip", &["gzip", "-d"], &file) == data);
            assert!(filter("python3", &["python3", "-ISc", ZLIB], &file) == data);
            assert!(filter("libdeflate-tools", &["libdeflate-gunzip", "-c"], &file) == data);
            assert!(decompress(&file, None).unwrap() == data);
        }
    }
}

#[test]
fn members_with_matches_names_and_padding_are_read() {
    let parts = [mixed(200_000), vec![], vec![0; 3_000_000], noise(70_000, 1)];
    let mut file: Vec<u8> = parts
        .iter()
        .flat_map(|part| filter("gzip", &["gzip"], part))
        .collect();
    let named = flate2::GzBuilder::new()
        .filename("name")
        .comment("note")
        .extra([1, 2, 0, 0]);
    named
        .write(&mut file, flate2::Compression::best())
        .write_all(b"end")
        .unwrap();
    file.extend([0; 512]);
    for piece in [1, usize::MAX] {
        let (bytes, faults) = outcome(Trickle(&file, piece), Decompressor::new(None));
        assert_eq!(faults, []);
        assert!(bytes == [&parts.concat()[..], b"end"].concat());
    }
}

#[test]
fn a_damaged_cut_or_overlong_gzip_file_is_refused() {
    let data = mixed(300);
    let mut file = filter("gzip", &["gzip"], &data);
    for at in 0..file.len() {
        assert!(decompress(&file[..at], None).is_err(), "cut to {at}");
        file[at] ^= 1 << (at % 8);
        assert!(
            decompress(&file, None)
                .ok()
                .is_none_or(|bytes| bytes == data),
            "byte {at}"
        );
        file[at] ^= 1 << (at % 8);
    }
    file.extend(b"more");
    assert!(
        decompress(&file, None)
            .unwrap_err()
            .to_string()
            .contains("other data follows")
    );
}
