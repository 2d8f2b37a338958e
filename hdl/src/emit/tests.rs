//! Holds the emitted Verilog to what the same `update` computes in Rust.

use crate::primitives::*;
use std::process::Command;

/// Each of stock RustHDL's traps, and every other operator.
#[derive(LogicBlock, Default)]
struct Operators {
    a: Signal<In, Bits<8>>,
    b: Signal<In, Bits<8>>,
    results: [Signal<Out, Bits<16>>; 8],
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
    }
}

/// Registers the results, since no port may feed another within a clock.
#[derive(LogicBlock, Default)]
struct Registered {
    a: Signal<In, Bits<8>>,
    b: Signal<In, Bits<8>>,
    packed_results: Signal<Out, Bits<136>>,
    operators: Operators,
    gathered: Signal<Local, Bits<136>>,
    held: Reg<Bits<136>>,
}

impl Logic for Registered {
    #[hdl_gen]
    fn update(&mut self) {
        self.operators.a.next = self.a.val();
        self.operators.b.next = self.b.val();
        self.gathered.next = 0.into();
        for i in 0..8 {
            self.gathered.next =
                (self.gathered.val() << 16) | self.operators.results[i].val().get_bits::<136>(0);
        }
        for i in 0..8 {
            self.gathered.next = (self.gathered.val() << 1) + self.operators.flags[i].val();
        }
        self.held.next = self.gathered.val();
        self.packed_results.next = self.held.val();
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

const BENCH: &str = "
module bench;
    reg clk = 0; reg [16:0] n; wire [135:0] results;
    operators dut(.clk(clk), .rst(1'b0), .a(n[15:8]), .b(n[7:0]), .packed_results(results));
    initial for (n = 0; n < 65536; n = n + 1) begin
        #1 clk = 1; #1 clk = 0; $display(\"%h\", results);
    end
endmodule
";

#[test]
fn verilog_computes_what_rust_does_for_every_input() {
    let folder = tempfile::tempdir().unwrap();
    let text = super::module("operators", Registered::default).text + BENCH;
    std::fs::write(folder.path().join("bench.v"), text).unwrap();
    let run = |program: &str, argument: &str| {
        let mut command = Command::new(program);
        let output = command.arg(argument).current_dir(&folder).output();
        let output = output.expect("Icarus Verilog is needed: install the iverilog package");
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    };
    run("iverilog", "bench.v");
    let printed = run("vvp", "a.out");
    assert_eq!(printed.lines().count(), 65536);
    for (line, n) in printed.lines().zip(0..) {
        assert_eq!(line, in_rust(n >> 8, n & 255), "inputs {n:04x}");
    }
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
