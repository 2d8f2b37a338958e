//! The body of the software `huffman` and `shannon-fano` frames.

use crate::compressor::put_table_body;
use crate::{Coding, Error, Table, bits::BitWriter, encoder::decode_to_end};
use alloc::vec::Vec;

/// Appends the body for `block`.
pub(crate) fn encode(coding: Coding, block: &[u8], out: &mut Vec<u8>) {
    let mut body = BitWriter::default();
    put_table_body(&Table::train(coding, block), false, block, &mut body)
        .expect("every byte has a code");
    out.append(&mut body.finish());
}

/// Appends the `length` bytes that `body` stands for.
pub(crate) fn decode(mut body: &[u8], length: usize, out: &mut Vec<u8>) -> Result<(), Error> {
    decode_to_end(&Table::unpack(&mut body)?, &mut body, length, out)
}
