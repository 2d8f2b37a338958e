//! The UP5K's SPRAM, inferred. It has one port.

use super::*;

/// A clock without a write is a read, whose word `read_data` holds on the next clock alone.
#[derive(LogicBlock, Default)]
pub(crate) struct Spram {
    pub(crate) address: Signal<In, Word>,
    pub(crate) write_enable: Signal<In, Bit>,
    pub(crate) write_data: Signal<In, Word>,
    pub(crate) read_data: Signal<Out, Word>,
    _depth: usize,
    _width: usize,
}

impl Spram {
    pub(crate) fn new(depth: usize, width: usize) -> Self {
        Self {
            address: bus(clog2(depth)),
            write_data: bus(width),
            read_data: bus(width),
            _depth: depth,
            _width: width,
            ..Self::default()
        }
    }
}

impl Logic for Spram {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        Verilog::Custom(format!(
            "(* ram_style = \"huge\" *) reg [{}:0] @cells [0:{}];\n\n\
             always @(posedge @clk)\n    \
             if (@write_enable) @cells[@address] <= @write_data;\n    \
             else @read_data <= @cells[@address];\n",
            self._width - 1,
            self._depth - 1
        ))
    }
}
