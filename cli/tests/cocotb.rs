//! Runs `examples/cocotb`, in which an AXI4-Stream client that is not ours drives a core.

mod workplace;

use fanocore_flow::Tool;
use fanocore_testkit::skewed;
use std::env;
use std::path::Path;
use std::process::Command;
use workplace::{Workplace, succeeds};

const COCOTB: Tool = Tool::new(
    &["cocotb-config"],
    "the cocotb example",
    "`scripts/install-tools test`",
);

fn passes(options: &str) {
    let place = Workplace::new();
    place.write("sample", skewed(5000, 1));
    place.run("train -o t.json sample");
    let python = COCOTB.run(&place.path("."), ["--python-bin"]);
    let python = python.unwrap_or_else(|cause| panic!("{cause}"));
    let ours = Path::new(env!("CARGO_BIN_EXE_fanocore")).with_file_name("");
    let path = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths([ours].into_iter().chain(env::split_paths(&path))).unwrap();
    let example = "../examples/cocotb/compressor_bench.py";
    let printed = succeeds(
        Command::new(python.trim())
            .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join(example))
            .args(options.split(' '))
            .env("PATH", path)
            .env("PYTHONDONTWRITEBYTECODE", "1")
            .current_dir(place.path(".")),
    );
    assert!(printed.contains("TESTS=2 PASS=2"), "{printed}");
}

#[test]
fn a_dynamic_compressor() {
    passes("--dynamic huffman");
}

#[test]
fn four_lanes_with_or_bits() {
    passes("--table t.json --or-bits --lanes 4");
}
