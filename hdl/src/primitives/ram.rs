//! Inferred RAM with one write port and one registered read port.

use super::*;
use std::fmt::Write;

/// `read_data` follows `read_address` by one clock, and holds while `read_enable` is low.
///
/// What a read returns on the clock that its address is written differs between FPGAs, so no stage
/// may use it. Under `FANOCORE_CHECKS` it is inverted, which makes such a use fail the tests.
#[derive(LogicBlock, Default)]
pub(crate) struct Ram {
    pub(crate) write_enable: Signal<In, Bit>,
    pub(crate) write_address: Signal<In, Word>,
    pub(crate) write_data: Signal<In, Word>,
    pub(crate) read_enable: Signal<In, Bit>,
    pub(crate) read_address: Signal<In, Word>,
    pub(crate) read_data: Signal<Out, Word>,
    _depth: usize,
    _width: usize,
    _contents: Vec<u64>,
    _read_only: bool,
}

impl Ram {
    /// Block RAM, undefined at power-up.
    pub(crate) fn new(depth: usize, width: usize) -> Self {
        Self {
            write_address: bus(clog2(depth)),
            write_data: bus(width),
            read_address: bus(clog2(depth)),
            read_data: bus(width),
            _depth: depth,
            _width: width,
            ..Self::default()
        }
    }

    /// Block RAM that holds `contents` at power-up. Reset does not bring them back.
    pub(crate) fn preloaded(contents: Vec<u64>, width: usize) -> Self {
        let ram = Self::new(contents.len(), width);
        Self {
            _contents: contents,
            ..ram
        }
    }

    /// Block RAM that holds `contents` for good; its write port is ignored.
    pub(crate) fn rom(contents: Vec<u64>, width: usize) -> Self {
        Self {
            _read_only: true,
            ..Self::preloaded(contents, width)
        }
    }
}

const READ_ONLY: &str = "\
always @(posedge @clk) if (@read_enable) @read_data <= @cells[@read_address];
";

const READ_WRITE: &str = "\
always @(posedge @clk) begin
    if (@write_enable) @cells[@write_address] <= @write_data;
    if (@read_enable) @read_data <= @cells[@read_address];
`ifdef FANOCORE_CHECKS
    if (@read_enable && @write_enable && @read_address == @write_address)
        @read_data <= ~(@cells[@read_address] | @write_data);
`endif
end
";

impl Logic for Ram {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        let (width, last) = (self._width, self._depth - 1);
        let mut text = format!(
            "(* no_rw_check, ram_style = \"block\" *) reg [{}:0] @cells [0:{last}];\n",
            width - 1
        );
        if !self._contents.is_empty() {
            text += "initial begin";
            for (address, value) in self._contents.iter().enumerate() {
                let gap = if address % 2 == 0 { "\n    " } else { " " };
                let _ = write!(text, "{gap}@cells[{address}] = {width}'h{value:x};");
            }
            text += "\nend\n";
        }
        Verilog::Custom(
            text + if self._read_only {
                READ_ONLY
            } else {
                READ_WRITE
            },
        )
    }
}
