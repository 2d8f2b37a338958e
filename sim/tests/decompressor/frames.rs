//! Tables and frames, among them some that no compressor writes.

use crate::suite::{core, text_table};
use fanocore::layout::*;
use fanocore::{Coding, CoreKind, Format, Table};
use fanocore_testkit::noise;

/// The table with these lengths for some bytes, and for the end code.
pub fn table(bytes: impl IntoIterator<Item = (u8, u8)>, end: u8) -> Table {
    let mut lengths = [0; 257];
    for (byte, length) in bytes {
        lengths[usize::from(byte)] = length;
    }
    lengths[Table::END] = end;
    Table::from_lengths(&lengths).unwrap()
}

/// All 256 bytes have one length.
pub fn flat_table(length: u8, end: u8) -> Table {
    table((0..=255).map(|byte| (byte, length)), end)
}

/// One byte of each length, the longest first.
pub fn ladder_table() -> Table {
    table((0..15).map(|byte| (byte, 15 - byte)), 15)
}

/// One byte in five has a code, and a third of all codes are unused.
pub fn gappy_table() -> Table {
    let bytes = (1..50).map(|n| (5 * n, 6 + n % 10));
    table(bytes.chain([(0, 1)]), 9)
}

/// Bytes are given random lengths, if these fit, so the limits of the lengths fall anywhere.
pub fn random_table(seed: u64) -> Table {
    let shortest = 1 + (seed % 10) as u8;
    let end = 15 - (seed % 13) as u8;
    let mut free = (1u32 << 15) - (1 << (15 - end));
    let bytes = (0..=255)
        .zip(noise(256, seed))
        .filter_map(|(byte, random)| {
            let length = shortest + random % (19 - shortest);
            free = free.checked_sub(1 << 15u8.checked_sub(length)?)?;
            Some((byte, length))
        });
    table(bytes, end)
}

/// Random bytes that have a code, all equally likely; none if no byte has.
pub fn coded(table: &Table, count: usize, seed: u64) -> Vec<u8> {
    let has_code = |&byte: &u8| table.lengths()[usize::from(byte)] > 0;
    let bytes: Vec<u8> = (0..=255).filter(has_code).collect();
    let pick = |random| Some(bytes[usize::from(random).checked_rem(bytes.len())?]);
    noise(count, seed).into_iter().filter_map(pick).collect()
}

fn compressed(bytes: &[u8], set: impl FnOnce(&mut fanocore::CoreOptions)) -> Vec<u8> {
    core(CoreKind::Compressor, set).model(bytes).unwrap()
}

/// A file whose frames carry the table.
pub fn file(table: &Table, bytes: &[u8]) -> Vec<u8> {
    compressed(bytes, |options| options.table = Some(table.clone()))
}

/// A file whose frames carry the table's fingerprint.
pub fn short_file(table: &Table, bytes: &[u8]) -> Vec<u8> {
    compressed(bytes, |options| {
        (options.table, options.fingerprint) = (Some(table.clone()), true);
    })
}

pub fn dynamic_file(block: usize, or_bits: bool, bytes: &[u8]) -> Vec<u8> {
    compressed(bytes, |options| {
        options.dynamic = Some(Coding::Huffman);
        (options.block, options.or_bits) = (Some(block), or_bits);
    })
}

/// A file's first frame with any body, and the right trailer for `bytes`.
pub fn frame(frame_type: u8, body: &[u8], bytes: &[u8], last: bool) -> Vec<u8> {
    // Only gzip has one CRC-32 for a packet of any size.
    let gzip = compressed(bytes, |options| {
        (options.table, options.format) = (Some(text_table()), Format::Gzip);
    });
    let crc = &gzip[gzip.len() - 8..][..4];
    [
        &MAGIC,
        &[VERSION, frame_type, 0, 0],
        body,
        &[last.into()],
        crc,
    ]
    .concat()
}

pub fn raw_frame(number: u32, bytes: &[u8], last: bool) -> Vec<u8> {
    let body = [&(bytes.len() as u16).to_le_bytes(), bytes].concat();
    renumbered(&frame(TYPE_RAW, &body, bytes, last), number)
}

/// A file's first frame as its frame `number`.
pub fn renumbered(frame: &[u8], number: u32) -> Vec<u8> {
    let mut frame = frame.to_vec();
    frame[5] |= u8::from(number > 0) * FLAG_CONTINUES;
    frame[6..HEADER_BYTES].copy_from_slice(&number.to_le_bytes()[..2]);
    frame
}

/// One frame, with all that follows its header in OR-bits blocks.
pub fn with_or_bits(frame: &[u8]) -> Vec<u8> {
    let (header, rest) = frame.split_at(HEADER_BYTES);
    let mut frame = [header, &fanocore::or_bits::encode(rest)].concat();
    frame[5] |= FLAG_OR_BITS;
    frame
}
