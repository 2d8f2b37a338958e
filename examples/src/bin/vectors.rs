//! The model as the reference of a plain Verilog testbench, `examples/testbench/bench.v`.
//!
//! `vectors FILE...` trains a compressor on the files, and writes into the working folder its
//! Verilog, each file as a packet to send, and the packets that the model says must come back.

use fanocore::{Coding, Core, CoreKind, CoreOptions, Table};
use std::error::Error;
use std::{env, fs};

/// A line for each beat, with `{tlast, tkeep, tdata}` in hexadecimal.
fn beats(packet: &[u8]) -> String {
    match packet {
        [] => "200\n".into(),
        [inner @ .., last] => {
            let inner: String = inner.iter().map(|byte| format!("1{byte:02x}\n")).collect();
            format!("{inner}3{last:02x}\n")
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let read = |path| fs::read(&path).map_err(|cause| format!("{path:?}: {cause}"));
    let packets: Vec<_> = env::args_os().skip(1).map(read).collect::<Result<_, _>>()?;
    if packets.is_empty() {
        return Err("usage: vectors FILE...".into());
    }

    let mut options = CoreOptions::default();
    options.table = Some(Table::train(Coding::Huffman, &packets.concat()));
    let core = Core::new(CoreKind::Compressor, options)?;
    fs::write("core.v", fanocore_hdl::verilog(&core, "compressor")?)?;

    let (mut input, mut expected) = (String::new(), String::new());
    for packet in &packets {
        input += &beats(packet);
        expected += &beats(&core.model(packet)?);
    }
    fs::write("input.hex", input)?;
    fs::write("expected.hex", expected)?;
    Ok(())
}
