//! Holds the emitted Verilog to what the same `update` computes in Rust.

use crate::primitives::*;
use std::process::Command;

/// Each of stock RustHDL's traps, and every other operator.
#[derive(LogicBlock, Default)]
struct Operators {
    a: Signal<In, Bits<8>>,
    b: Signal<In, Bits<8>>,
    results: [Signal<Out, Bits<16>>; 12],
    flags: [Signal<Out, Bit>; 8],
    table: Signal<Local, Bits<8>>,
}

#[allow(clippy::int_plus_one)] // That the sum wraps is what is tested.
impl Logic for Operators {
    #[hdl_gen]
    fn update(&mut self) {
        self.results[0].next = bit_cast::<16, 8>(self.a.val() + self.b.val());
        self.flags[0].next = !self.a.val() == 0;
        self.flags[1].next = self.a.val() & self.b.val() == 0;

        self.table.next = self.a.val() - self.b.val();
        if self.a.val() > self.b.val() {
            self.table.next = self.table.val() ^ (self.a.val() << 3);
        }
        self.results[1].next = self.table.val().get_bits::<16>(2);
        self.results[2].next = bit_cast::<16, 8>(self.a.val() << self.b.val().get_bits::<3>(0));
        self.results[3].next = bit_cast::<16, 8>(self.a.val()) << self.b.val().get_bits::<3>(1);
        self.results[4].next = bit_cast::<16, 8>(!self.a.val() >> self.b.val().get_bits::<2>(6));
        self.results[5].next = (bit_cast::<16, 8>(self.a.val()) - 7) >> 1;
        self.results[6].next = 0.into();
        for i in 0..8 {
            self.results[6].next = self.results[6]
                .val()
                .replace_bit(2 * i, self.a.val().get_bit(7 - i));
        }
        match self.b.val().get_bits::<2>(0).index() {
            0 => self.results[7].next = 9.into(),
            1 => self.results[7].next = self.results[1].val() + self.flags[0].val(),
            _ => self.results[7].next = self.results[3].val() | 0x8001,
        }
        self.flags[2].next = self.a.val() + 1 <= self.b.val();
        self.flags[3].next = (self.a.val() | self.b.val()).all();
        self.flags[4].next = (self.a.val() + self.b.val()).xor();
        self.flags[5].next = self.a.val().get_bit(self.b.val().get_bits::<3>(2).index());
        self.flags[6].next = self.a.val() >= 0 && self.b.val() != 1 || !self.a.val().any();
        self.flags[7].next = self.b.val().get_bits::<4>(0) <= 15;

        // What the emitter rewrites for the reader: masks, fields side by side, and gathering.
        self.results[8].next = (bit_cast::<16, 8>(self.a.val() & 0x3c) << 7)
            + (bit_cast::<16, 8>(self.b.val() + 3) & 0xf0)
            + ((self.a.val() & 0xc0 == 0x80) ^ (self.b.val() & 0x18).xor());
        self.results[9].next = 0.into();
        self.results[10].next = bit_cast::<16, 8>(self.b.val() - self.a.val());
        self.results[11].next = 0.into();
        for i in 0..4 {
            if self.b.val().get_bit(i) {
                self.results[9].next = self.results[9].val()
                    | (self.a.val().get_bits::<16>(i) & 7) << (4 * i).to_bits::<4>();
                self.results[10].next = self.results[10].val() ^ (self.results[3].val() << 2);
                self.results[11].next = self.results[11]
                    .val()
                    .replace_bit(i, self.a.val().get_bit(i));
            } else if self.a.val().get_bit(7 - i) {
                self.results[11].next = self.results[11]
                    .val()
                    .replace_bit(i, self.b.val().get_bit(7));
            }
        }
    }
}

/// Registers the results, since no port may feed another within a clock.
#[derive(LogicBlock, Default)]
struct Registered {
    a: Signal<In, Bits<8>>,
    b: Signal<In, Bits<8>>,
    results: Signal<Out, Bits<200>>,
    operators: Operators,
    gathered: Signal<Local, Bits<200>>,
    held: Reg<Bits<200>>,
}

impl Logic for Registered {
    #[hdl_gen]
    fn update(&mut self) {
        self.operators.a.next = self.a.val();
        self.operators.b.next = self.b.val();
        self.gathered.next = 0.into();
        for i in 0..12 {
            self.gathered.next =
                (self.gathered.val() << 16) | self.operators.results[i].val().get_bits::<200>(0);
        }
        for i in 0..8 {
            self.gathered.next = (self.gathered.val() << 1) + self.operators.flags[i].val();
        }
        self.held.next = self.gathered.val();
        self.results.next = self.held.val();
    }
}

fn in_rust(a: u64, b: u64) -> String {
    let mut operators = Operators::default();
    (operators.a.next, operators.b.next) = (a.into(), b.into());
    operators.update_all();
    operators.update_all();
    let results = operators.results.iter().map(|result| result.val().to_u16());
    let flags = operators.flags.iter().map(|flag| u8::from(flag.val()));
    let results: String = results.map(|result| format!("{result:04x}")).collect();
    format!(
        "{results}{:02x}",
        flags.fold(0, |all, flag| all << 1 | flag)
    )
}

/// What `design` shows on `results` after each clock, when `inputs` is worked out from the
/// clock's number, `n`. The first clock is a reset.
fn in_verilog<B: Block>(
    design: fn() -> B,
    width: usize,
    clocks: usize,
    inputs: &str,
) -> Vec<String> {
    let bench = format!(
        "module bench;
            reg clk = 0; integer n; wire [{width}-1:0] results;
            wire [15:0] inputs = {inputs};
            dut dut(.clk(clk), .rst(n == 0), .a(inputs[15:8]), .b(inputs[7:0]), .results(results));
            initial for (n = 0; n < {clocks}; n = n + 1) begin
                #1 clk = 1; #1 clk = 0; $display(\"%h\", results);
            end
        endmodule"
    );
    let folder = tempfile::tempdir().unwrap();
    let text = super::module("dut", design).text + &bench;
    std::fs::write(folder.path().join("bench.v"), text).unwrap();
    let run = |program: &str, argument: &str| {
        let mut command = Command::new(program);
        let output = command.arg(argument).current_dir(&folder).output();
        let output = output.expect("Icarus Verilog is needed: install the iverilog package");
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    };
    run("iverilog", "bench.v");
    let lines = Vec::from_iter(run("vvp", "a.out").lines().map(String::from));
    assert_eq!(lines.len(), clocks);
    lines
}

#[test]
fn verilog_computes_what_rust_does_for_every_input() {
    for (line, n) in in_verilog(Registered::default, 200, 65536, "n")
        .iter()
        .zip(0..)
    {
        assert_eq!(*line, in_rust(n >> 8, n & 255), "inputs {n:04x}");
    }
}

#[derive(Copy, Clone, PartialEq, Debug, LogicState)]
enum State {
    Idle,
    CountingUp,
    Draining,
}

/// Every form of statement.
#[derive(LogicBlock, Default)]
struct Machine {
    a: Signal<In, Bits<8>>,
    b: Signal<In, Bits<8>>,
    results: Signal<Out, Bits<16>>,
    state: Control<State>,
    /// How far it has got.
    count: Control<Bits<8>>,
    kept: Control<Bits<8>>,
}

impl Logic for Machine {
    #[hdl_gen]
    fn update(&mut self) {
        self.results.next =
            bit_cast::<16, 8>(self.count.val()) << 8 | bit_cast::<16, 8>(self.kept.val());
        if self.a.val().get_bit(0) {
            self.count.next = self.b.val();
        }
        match self.state.val() {
            State::Idle => {
                if self.a.val().get_bit(1) {
                    self.count.next = 0.into();
                    self.state.next = State::CountingUp;
                }
            }
            State::CountingUp => {
                if self.a.val().get_bit(2) {
                    self.count.next = self.count.val() + 1;
                } else {
                    self.state.next = State::Draining;
                }
            }
            State::Draining => {
                self.state.next = State::Idle;
                // Nothing is lost.
                self.kept.next = self.count.val();
                if self.a.val().get_bit(3) {
                    self.kept.next = self.kept.val();
                }
            }
        }
    }
}

#[test]
fn registers_step_as_in_rust() {
    let (mut state, mut count, mut kept) = (State::Idle, 0u8, 0);
    let lines = in_verilog(Machine::default, 16, 4096, "n * n * 40503 >> 9");
    for (line, n) in lines.iter().zip(0u32..).skip(1) {
        let [.., a, b] = ((n * n).wrapping_mul(40503) >> 9).to_be_bytes();
        let usual = if a & 1 != 0 { b } else { count };
        (state, count, kept) = match state {
            State::Idle if a & 2 != 0 => (State::CountingUp, 0, kept),
            State::Idle => (state, usual, kept),
            State::CountingUp if a & 4 != 0 => (state, count.wrapping_add(1), kept),
            State::CountingUp => (State::Draining, usual, kept),
            State::Draining => (State::Idle, usual, if a & 8 != 0 { kept } else { count }),
        };
        assert_eq!(*line, format!("{count:02x}{kept:02x}"), "clock {n}");
    }
}

#[test]
fn registers_read_as_in_rust() {
    let text = super::module("machine", Machine::default).text;
    let registers = "
    // How far it has got.
    always @(posedge clk)
        if (rst) count <= 8'd0;
        else begin
            if (a[0]) count <= b;
            case (state)
                IDLE:
                    if (a[1]) count <= 8'd0;
                COUNTING_UP:
                    if (a[2]) count <= count + 8'd1;
                default: ;
            endcase
        end

    // Nothing is lost.
    always @(posedge clk)
        if (rst) kept <= 8'd0;
        else if (state == DRAINING && !a[3]) kept <= count;

    assign results = {count, kept};
";
    let opening = "// Every form of statement.\nmodule machine (";
    assert!(
        text.starts_with(opening) && text.contains(registers),
        "{text}"
    );
}

/// A design with one of the faults that the emitter must catch.
#[derive(LogicBlock, Default)]
struct Faulty {
    enable: Signal<In, Bit>,
    result: Signal<Out, Bit>,
    state: Control<Bit>,
    fault: Param<Bits<2>>,
}

impl Logic for Faulty {
    #[hdl_gen]
    fn update(&mut self) {
        self.state.next = self.enable.val();
        match self.fault.val().index() {
            0 => self.result.next = self.enable.val(),
            1 => self.result.next = !self.result.val(),
            _ => {
                if self.state.val() {
                    self.result.next = true;
                }
            }
        }
    }
}

fn emit_fault(fault: u8) {
    super::module("faulty", || Faulty {
        fault: param(fault),
        ..Faulty::default()
    });
}

#[test]
#[should_panic(expected = "result depends on enable within a clock")]
fn a_path_from_port_to_port_is_refused() {
    emit_fault(0);
}

#[test]
#[should_panic(expected = "result is read before it is assigned")]
fn a_read_before_assignment_is_refused() {
    emit_fault(1);
}

#[test]
#[should_panic(expected = "result is not assigned on every path")]
fn a_latch_is_refused() {
    emit_fault(2);
}

#[derive(LogicBlock, Default)]
struct Toggle {
    value: Signal<Out, Bit>,
    state: Control<Bit>,
    boundary: Boundary,
}

impl Logic for Toggle {
    #[hdl_gen]
    fn update(&mut self) {
        self.state.next = !self.state.val();
        self.value.next = self.state.val();
    }
}

#[derive(LogicBlock, Default)]
struct Toggles {
    both: Signal<Out, Bit>,
    apart: Toggle,
    merged: Toggle,
}

impl Logic for Toggles {
    #[hdl_gen]
    fn update(&mut self) {
        self.both.next = self.apart.value.val() & self.merged.value.val();
    }
}

#[test]
fn only_the_instance_with_a_boundary_keeps_its_hierarchy() {
    let module = super::module("toggles", || {
        let mut toggles = Toggles::default();
        toggles.apart.boundary = Boundary(true);
        toggles
    });
    assert_eq!(module.text.matches("endmodule").count(), 3);
    assert_eq!(module.text.matches("(* keep_hierarchy *)").count(), 1);
}
