//! Runs the Rust examples and simulates what they write. `cli/tests/cocotb.rs` runs the other.

use fanocore_flow::{Scratch, Tool};
use fanocore_sim::{Design, Simulator, Stimulus};
use fanocore_testkit::{skewed, sparse};
use std::process::Command;

fn output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_testbench_holds_the_core_to_the_vectors() {
    let scratch = Scratch::new().unwrap();
    scratch.write("text", skewed(700, 1)).unwrap();
    scratch.write("empty", "").unwrap();
    let mut vectors = Command::new(env!("CARGO_BIN_EXE_vectors"));
    output(
        vectors
            .args(["text", "empty"])
            .current_dir(scratch.path(".")),
    );
    let bench = concat!(env!("CARGO_MANIFEST_DIR"), "/testbench/bench.v");
    scratch.run(Tool::ICARUS, [bench, "core.v"]).unwrap();
    let printed = scratch.run(Tool::VVP, ["a.out"]).unwrap();
    assert!(printed.contains("beats match the model"), "{printed}");

    let mut expected = scratch.read("expected.hex").unwrap();
    expected[4 * 300] = b'3';
    scratch.write("expected.hex", expected).unwrap();
    let failure = scratch.run(Tool::VVP, ["a.out"]).unwrap_err().to_string();
    assert!(failure.contains("beat 300 is"), "{failure}");
}

#[test]
fn the_rust_hdl_design_packs_an_idle_high_bus() {
    let verilog = output(&mut Command::new(env!("CARGO_BIN_EXE_rust_hdl_design")));
    let simulator = Simulator::new(&Design::new("top", &[&verilog])).unwrap();
    let activity = sparse(3000, 1);
    let samples: Vec<u8> = activity.iter().map(|byte| !byte).collect();
    let run = simulator.run(&Stimulus::new([samples]).stalls(30, 30));
    let expected = [Ok(fanocore::or_bits::encode(&activity))];
    run.unwrap().verify(&expected).unwrap();
}
