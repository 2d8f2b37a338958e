//! A core after synthesis.

use crate::{Design, Error};
use fanocore::Core;
use fanocore_flow::{Scratch, Tool};

impl Design {
    /// The netlist that Yosys's `synth_ice40` makes of `core`, built from Yosys's own cell models.
    ///
    /// As on the part, its flip-flops are zero at power-up. The core's invariants are gone.
    pub fn netlist(core: &Core) -> Result<Self, Error> {
        let Self { top, verilog, .. } = Self::of(core)?;
        let scratch = Scratch::new()?;
        scratch.write("core.v", verilog)?;
        // With a wire to each bit, Verilator sees no false loop through a bus.
        let script = format!(
            "read_verilog core.v; synth_ice40 -top {top}; splitnets; opt_clean -purge; \
             write_verilog -noattr netlist.v; write_file -a netlist.v +/ice40/cells_sim.v"
        );
        scratch.run(Tool::YOSYS, ["-q", "-p", &script])?;
        Ok(Self {
            top,
            verilog: String::from_utf8_lossy(&scratch.read("netlist.v")?).into(),
            // Synthesis connects every port, and not all of Verilator 5 takes defaults for them.
            defines: vec!["NO_ICE40_DEFAULT_ASSIGNMENTS".into()],
        })
    }
}
