//! The stream suite on Yosys's iCE40 netlists. Frames are short, because a netlist runs slowly.

mod catalogue;
mod suite;

use fanocore_sim::Design;
use suite::Bench;

fn check(name: &str) {
    let core = catalogue::named(name);
    let design = Design::netlist(&core).unwrap_or_else(|cause| panic!("{cause}"));
    let streams = Bench::with_design(&core, &design).streams();
    streams.unwrap_or_else(|cause| panic!("{cause}"));
}

#[test]
fn the_compressor_with_or_bits() {
    check("compressor table or-bits 1k-block");
}

#[test]
fn the_dynamic_compressor() {
    check("compressor huffman 1k-block");
}

#[test]
fn the_decompressor() {
    check("decompressor");
}
