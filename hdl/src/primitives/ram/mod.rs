//! Inferred RAM with one write port and one registered read port.

mod ecp5;
mod spram;

use super::*;
pub(crate) use spram::Spram;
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
    /// The output register takes the word that was last read.
    pub(crate) output_enable: Signal<In, Bit>,
    pub(crate) read_data: Signal<Out, Word>,
    _depth: usize,
    _width: usize,
    _contents: Vec<u64>,
    _read_only: bool,
    _zeroed: bool,
    _form: Form,
}

/// What a memory is made of.
#[derive(Clone, Copy, PartialEq, Default)]
enum Form {
    #[default]
    Blocks,
    RegisteredEcp5Blocks,
    Luts,
}

impl Ram {
    /// Block RAM, undefined at power-up.
    pub(crate) fn new(depth: usize, width: usize) -> Self {
        Self {
            write_address: bus(clog2(depth)),
            write_data: bus(width),
            read_address: bus(clog2(depth)),
            output_enable: bus(0),
            read_data: bus(width),
            _depth: depth,
            _width: width,
            ..Self::default()
        }
    }

    /// As [`Ram::new`], but zero in simulators that would spread an undefined value. Synthesis and
    /// Verilator leave it undefined, so the stage must still be right whatever it holds.
    #[allow(dead_code)]
    pub(crate) fn zeroed(depth: usize, width: usize) -> Self {
        Self {
            _zeroed: true,
            ..Self::new(depth, width)
        }
    }

    /// Block RAM that holds `contents` at power-up. Reset does not bring them back.
    ///
    /// Its [`Layout`] takes no more blocks than the contents do if they are 512 words or fewer, or
    /// fill over three quarters of 1,024 or seven eighths of 2,048.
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

    /// The registers that [`Ram::registered_on`] puts before `read_data`. A stage that has its own
    /// register there leaves that out.
    pub(crate) fn output_registers(target: Target) -> usize {
        usize::from(target == Target::Ecp5)
    }

    /// With the block RAM's own output register, if `target` has one. It moves on `output_enable`.
    pub(crate) fn registered_on(mut self, target: Target) -> Self {
        if target == Target::Ecp5 {
            (self.output_enable, self._form) = (bus(1), Form::RegisteredEcp5Blocks);
        }
        self
    }

    /// In LUTs, if they make a faster RAM on `target`: for a small one that cannot wait a clock more.
    pub(crate) fn in_luts_on(mut self, target: Target) -> Self {
        if target == Target::Ecp5 {
            self._form = Form::Luts;
        }
        self
    }

    /// A one for each bit in which the contents differ.
    fn varying_columns(&self) -> u64 {
        let differences = self._contents.iter().map(|word| word ^ self._contents[0]);
        differences.fold(0, |all, bits| all | bits)
    }
}

/// The array that holds a memory's contents.
///
/// Yosys 0.71 fills an iCE40 RAM by swapping bits with XOR, so an undefined bit destroys its
/// neighbours. Initial contents must therefore leave no 16-bit group of any block partly undefined.
struct Layout {
    depth: usize,
    width: usize,
}

impl Layout {
    /// A block's depths and widths. The last is Yosys's own, and only for a ROM.
    const MODES: [(usize, usize); 5] = [(256, 16), (512, 8), (1024, 4), (2048, 2), (4096, 1)];

    fn padded(ram: &Ram) -> Self {
        let varying = ram.varying_columns().count_ones() as usize;
        let in_mode = |(rows, columns): (usize, usize)| {
            // Whole 16-bit rows leave nothing beside the last word but further words.
            let depth = match columns {
                16 => ram._depth.next_multiple_of(8),
                _ => ram._depth.next_multiple_of(rows),
            };
            // Yosys drops a ROM's constant columns, and a RAM's if its write port is tied off.
            // Padding must take their place; a block that holds only padding is dropped in turn.
            let constant = ram._width - varying;
            let (kept, spare) = match ram._read_only {
                true => (varying, constant),
                false => (ram._width, constant.next_multiple_of(columns)),
            };
            let blocks = depth.div_ceil(rows) * kept.div_ceil(columns);
            let width = kept.next_multiple_of(columns) + spare;
            let depth = depth.min(ram._depth.next_power_of_two());
            (blocks, Self { depth, width })
        };
        let usable = |&(rows, columns): &_| {
            rows <= ram._depth.next_power_of_two().max(256) && (columns > 1 || ram._read_only)
        };
        let layouts = Self::MODES.into_iter().filter(usable).map(in_mode);
        let best = layouts.min_by_key(|(blocks, layout)| (*blocks, layout.width));
        best.expect("the first mode is always usable").1
    }
}

const PADDING: &str = "\
// Padded to whole iCE40 blocks, since Yosys 0.71 lets an undefined bit destroy its neighbours.
// The padding is ones in the first word and zeros in the rest, as a constant would be dropped.
";

const COLLISION: &str = "\
`ifdef FANOCORE_CHECKS
    if (@read_enable && @write_enable && @read_address == @write_address)
        READ <= ~(WORD | @write_data);
`endif
";

const REGISTERED: &str = concat!(
    "//! ECP5 block RAM with one write port, one read port, and its output register.\n",
    "//!\n",
    "//! A clock with `read_enable` reads a word, and a later one with `output_enable` moves it to\n",
    "//! `read_data`. What a read returns on the clock that its address is written is undefined.\n",
    "//! The DP16KD cells are for synthesis, and the plain Verilog after them is for simulators.\n",
);

impl Ram {
    fn initial_contents(&self, Layout { depth, width }: &Layout) -> String {
        let mut text = "initial begin".to_owned();
        let padding = (u128::MAX >> (128 - width)) >> self._width << self._width;
        let (places, digits) = ((depth - 1).to_string().len(), width.div_ceil(4));
        for address in 0..*depth {
            let word = *self._contents.get(address).unwrap_or(&self._contents[0]);
            let word = u128::from(word) | if address == 0 { padding } else { 0 };
            let gap = if address % 2 == 0 { "\n    " } else { "  " };
            let _ = write!(
                text,
                "{gap}@cells[{address:places$}] = {width}'h{word:0digits$x};"
            );
        }
        text + "\nend\n"
    }

    /// The memory as an array, for simulation or for synthesis to infer.
    fn array(&self) -> String {
        let (depth, width) = (self._depth, self._width);
        let layout = match self._contents.is_empty() || self._form != Form::Blocks {
            true => Layout { depth, width },
            false => Layout::padded(self),
        };
        let (word, written, mut text) = match layout.width - width {
            0 => (String::new(), "@write_data".into(), String::new()),
            spare => (
                format!("[{}:0]", width - 1),
                format!("{{{spare}'d0, @write_data}}"),
                PADDING.into(),
            ),
        };
        let word = format!("@cells[@read_address]{word}");
        let style = match self._form {
            Form::Luts if self._read_only => "logic",
            Form::Luts => "distributed",
            _ => "block",
        };
        text += &format!(
            "(* no_rw_check, ram_style = \"{style}\" *) reg [{}:0] @cells [0:{}];\n",
            layout.width - 1,
            layout.depth - 1
        );
        let is_registered = self._form == Form::RegisteredEcp5Blocks;
        let read = if is_registered {
            "@fetched"
        } else {
            "@read_data"
        };
        if is_registered {
            text += &format!("reg [{}:0] @fetched;\n", width - 1);
        }
        text += "\nalways @(posedge @clk) begin\n";
        if !self._read_only {
            text += &format!("    if (@write_enable) @cells[@write_address] <= {written};\n");
        }
        text += &format!("    if (@read_enable) {read} <= {word};\n");
        if is_registered {
            text += "    if (@output_enable) @read_data <= @fetched;\n";
        }
        if !self._read_only {
            text += &COLLISION.replace("WORD", &word).replace("READ", read);
        }
        text += "end\n";
        if !self._contents.is_empty() {
            text += &format!("\n{}", self.initial_contents(&layout));
        } else if self._zeroed {
            text += &format!(
                "\n// Any contents would do. Zeros keep a four-state simulator from spreading x.\n\
                 `ifndef SYNTHESIS\n`ifndef FORMAL\n`ifndef VERILATOR\ninteger @row;\n\
                 initial for (@row = 0; @row < {depth}; @row = @row + 1) @cells[@row] = 0;\n\
                 `endif\n`endif\n`endif\n"
            );
        }
        text
    }
}

impl Logic for Ram {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        let array = self.array();
        Verilog::Custom(match self._form {
            Form::RegisteredEcp5Blocks => {
                let blocks = ecp5::blocks(self);
                format!("{REGISTERED}`ifdef SYNTHESIS\n{blocks}`else\n{array}`endif\n")
            }
            Form::Blocks | Form::Luts => array,
        })
    }
}
