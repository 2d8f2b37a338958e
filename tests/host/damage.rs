//! Damage gives an error that names its frame and offset, or the right bytes.

use crate::cases::{Case, core, every_fano, frames, frames_of, hardware, mixed, outcome};
use fanocore::stream::Decompressor;
use fanocore::{CoreKind, Error, Method, compress, decompress};

fn place(error: &Error) -> (u64, u64) {
    match error {
        Error::At {
            frame: Some(frame),
            offset,
            ..
        } => (*frame, *offset),
        other => panic!("no frame is named in: {other}"),
    }
}

fn small_cases() -> impl Iterator<Item = Case> {
    // A dynamic core's smallest block is 1 KiB, and each case should have a second frame.
    let is_dynamic = |case: &Case| case.name.contains("dynamic") || case.name.contains("raw");
    let dynamic = hardware(1040, 256).into_iter().filter(is_dynamic);
    every_fano(300, 256)
        .filter(move |case| !is_dynamic(case))
        .chain(dynamic)
}

/// Flips every `stride`th bit of the case's file in turn.
fn check_flips(case: &Case, stride: usize) {
    const STORED: u8 = 16;
    let mut file = case.file();
    assert_eq!(
        file[5] == STORED,
        case.name == "stored",
        "{} tests no decoder",
        case.name
    );
    let frames = frames_of(&file, case.table());
    for bit in (0..8 * file.len()).step_by(stride) {
        file[bit / 8] ^= 1 << (bit % 8);
        let (bytes, faults) = outcome(&file[..], Decompressor::new(case.table()));
        file[bit / 8] ^= 1 << (bit % 8);

        let name = format!("{}, bit {bit}", case.name);
        assert!(case.data.starts_with(&bytes), "{name}: wrong bytes");
        let Some(fault) = faults.first() else {
            assert_eq!(bytes.len(), case.data.len(), "{name}");
            continue;
        };
        // A flipped last-frame mark shows only where the next frame is due.
        let hit = frames.partition_point(|&(start, _)| start <= bit / 8) - 1;
        let next = frames.get(hit + 1).map_or(file.len(), |&(start, _)| start);
        let (frame, offset) = place(fault);
        let in_place = (frame, offset) == (hit as u64, frames[hit].0 as u64);
        assert!(
            in_place || (offset == next as u64 && next - bit / 8 <= 8),
            "{name}: {fault}"
        );
    }
}

#[test]
fn every_flipped_bit_is_placed_or_harmless() {
    small_cases().for_each(|case| check_flips(&case, 1));
}

#[test]
fn so_are_flipped_bits_in_frames_long_enough_for_the_fast_paths() {
    every_fano(30_000, 32_768).for_each(|case| check_flips(&case, 601));
}

#[test]
fn every_cut_is_placed() {
    for case in small_cases() {
        let file = case.file();
        let frames = frames_of(&file, case.table());
        for length in 0..file.len() {
            let fault = decompress(&file[..length], case.table()).expect_err(&case.name);
            let hit = frames.partition_point(|&(start, _)| start <= length) - 1;
            assert_eq!(
                fault.cause(),
                &Error::Truncated,
                "{}, {length} bytes",
                case.name
            );
            assert_eq!(
                place(&fault),
                (hit as u64, frames[hit].0 as u64),
                "{}",
                case.name
            );
        }
    }
}

#[test]
fn missing_repeated_and_swapped_frames_are_refused() {
    let file = compress(&mixed(900), frames(Method::Huffman, false, 256)).unwrap();
    let mut starts: Vec<_> = frames_of(&file, None).iter().map(|frame| frame.0).collect();
    starts.push(file.len());
    let orders: [(&[usize], _); 5] = [
        (&[1, 2, 3], "the start of the file is missing"),
        (&[0, 2, 3], "frame 1 "),
        (&[0, 1, 1, 2, 3], "frame 2 "),
        (&[0, 2, 1, 3], "out of order"),
        (&[0, 1, 0, 1, 2, 3], "a new file starts"),
    ];
    for (order, words) in orders {
        let joined: Vec<u8> = order
            .iter()
            .flat_map(|&n| &file[starts[n]..starts[n + 1]])
            .copied()
            .collect();
        let fault = decompress(&joined, None).unwrap_err().to_string();
        assert!(fault.contains(words), "{order:?}: {fault}");
    }
}

/// The first 17 bytes of a sized frame, with a correct check.
pub fn sized_header(frame_type: u8, original: u32, body: u32) -> Vec<u8> {
    let (original, body) = (original.to_le_bytes(), body.to_le_bytes());
    let mut header = [
        &b"FANO\x01"[..],
        &[frame_type, 0, 0],
        &original[..3],
        &body[..3],
        &[0],
    ]
    .concat();
    header.extend(&crc32fast::hash(&header).to_le_bytes()[..2]);
    header
}

#[test]
fn bad_headers_are_refused_by_name_before_any_body_comes() {
    let unknown = [sized_header(63, 0, 0), vec![1, 0, 0, 0, 0]].concat();
    let headers = [
        (sized_header(16, (1 << 20) + 1, 0), "past the 1 MiB limit"),
        (sized_header(16, 0, (4 << 20) + 1), "past the 4 MiB limit"),
        (b"FANO\x02\x10\0\0".to_vec(), "version 2 is unknown"),
        (b"FANO\x01\x0f\0\0".to_vec(), "method 15 is unknown"),
        (unknown, "method 63 is unknown"),
        (b"plain text".to_vec(), "bad magic"),
    ];
    for (header, words) in headers {
        let fault = decompress(&header, None).unwrap_err().to_string();
        assert!(
            fault.starts_with("frame 0 (byte 0): ") && fault.contains(words),
            "{fault}"
        );
    }
}

#[test]
fn a_fingerprint_needs_its_own_table() {
    let cases = hardware(300, 256);
    let case = |name: &str| cases.iter().find(|case| case.name == name).unwrap();
    let (wanted, other) = (case("core-fingerprint"), case("core-fingerprint-or-bits"));
    for table in [None, other.table()] {
        let fault = decompress(&wanted.file(), table).unwrap_err().to_string();
        assert!(
            fault.contains(&format!("{:08x}", wanted.table().unwrap().fingerprint())),
            "{fault}"
        );
    }
}

#[test]
fn the_decompressor_core_takes_less_than_software_does() {
    let cases: Vec<_> = every_fano(300, 256).collect();
    let case = |name: &str| cases.iter().find(|case| case.name == name).unwrap();
    let takes = |or_bits, table: Option<&str>, names: &[&str]| {
        let table = table.and_then(|name| case(name).table().cloned());
        let core = core(CoreKind::Decompressor, |options| {
            (options.or_bits, options.table) = (or_bits, table)
        });
        let packet: Vec<u8> = names.iter().flat_map(|name| case(name).file()).collect();
        let data: Vec<u8> = names
            .iter()
            .flat_map(|name| case(name).data.clone())
            .collect();
        core.model(&packet)
            .inspect(|bytes| assert_eq!(*bytes, data))
            .is_ok()
    };
    assert!(takes(
        false,
        None,
        &["core-table", "core-raw", "core-dynamic-huffman"]
    ));
    assert!(takes(
        false,
        Some("core-table"),
        &["core-fingerprint", "core-table"]
    ));
    assert!(takes(true, None, &["core-table-or-bits", "core-table"]));
    assert!(!takes(true, None, &["core-table", "core-table-or-bits"]));
    assert!(!takes(false, Some("core-table"), &["core-dynamic-huffman"]));
    for name in [
        "core-table-or-bits",
        "core-fingerprint",
        "core-audio-16-2",
        "huffman",
    ] {
        assert!(!takes(false, None, &[name]), "{name}");
    }
    assert!(!takes(false, None, &[]));
}
