//! Tables built for each block, as the chip builds them.

use crate::bits::BitWriter;
use crate::compressor::put_table_body;
use crate::encoder::put_codes;
use crate::gzip::DeflateCode;
use crate::{Coding, Histogram, Table, TrainOptions};

fn table(coding: Coding, block: &[u8]) -> Table {
    let options = TrainOptions {
        coding,
        exact: true,
        ..TrainOptions::default()
    };
    Table::from_histogram(&Histogram::of(block), &options).expect("257 symbols fit in 15 bits")
}

/// Puts the body of a `.fano` frame and returns its type.
pub(crate) fn put_body(coding: Coding, block: &[u8], body: &mut BitWriter) -> u8 {
    put_table_body(&table(coding, block), false, block, body).expect("every byte has a code")
}

/// Puts one DEFLATE block.
pub(crate) fn deflate_block(coding: Coding, block: &[u8], last: bool, bits: &mut BitWriter) {
    let code = DeflateCode::new(&table(coding, block));
    code.put_block_header(last, bits);
    put_codes(code.codewords(), block, bits).expect("every byte has a code");
    bits.put_code(code.codewords()[Table::END]);
}
