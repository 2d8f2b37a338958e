//! Development boards, and bitstreams for them.

use crate::synth::Job;
use crate::{Device, Error, Options, Report};
use fanocore::Core;
use fanocore_hdl::board::{self, TOP, Wiring};

/// A board with a USB serial port.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Board {
    /// iCEBreaker: UP5K at 12 MHz.
    Icebreaker,
    /// Lattice's iCE40-HX8K Breakout Board: HX8K at 12 MHz.
    Hx8kBreakout,
    /// ULX3S with the 85F: ECP5 at 25 MHz.
    Ulx3s,
}

struct Facts {
    name: &'static str,
    device: Device,
    wiring: Wiring,
    /// The name and text of its file in `constraints/`.
    pins: (&'static str, &'static str),
    /// What openFPGALoader calls it.
    loader_name: &'static str,
}

macro_rules! constraints {
    ($file:literal) => {
        ($file, include_str!(concat!("../constraints/", $file)))
    };
}

impl Board {
    /// Every board.
    pub const ALL: &[Self] = &[Self::Icebreaker, Self::Hx8kBreakout, Self::Ulx3s];
    /// The link's usual rate, which every board's clock and USB bridge make exactly.
    pub const DEFAULT_BAUD: u32 = 1_000_000;

    /// The name used on the command line.
    pub fn name(self) -> &'static str {
        self.facts().name
    }

    /// The whole design around `core`, as the module `fanocore_board`.
    pub fn verilog(self, core: &Core, baud: u32) -> Result<String, fanocore::Error> {
        board::verilog(core, self.facts().wiring, baud)
    }

    fn facts(self) -> Facts {
        let wiring = |mhz: u32| Wiring {
            clock_hz: mhz * 1_000_000,
            leds_active_low: self == Self::Icebreaker,
            has_esp32: self == Self::Ulx3s,
        };
        match self {
            Self::Icebreaker => Facts {
                name: "icebreaker",
                device: Device::Up5k,
                wiring: wiring(12),
                pins: constraints!("icebreaker.pcf"),
                loader_name: "ice40_generic",
            },
            Self::Hx8kBreakout => Facts {
                name: "hx8k-breakout",
                device: Device::Hx8k,
                wiring: wiring(12),
                pins: constraints!("hx8k-breakout.pcf"),
                loader_name: "ice40_generic",
            },
            Self::Ulx3s => Facts {
                name: "ulx3s",
                device: Device::Ecp5_85f,
                wiring: wiring(25),
                pins: constraints!("ulx3s.lpf"),
                loader_name: "ulx3s",
            },
        }
    }
}

/// A design that meets its board's clock.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Bitstream {
    /// The figures of the whole design, link included.
    pub report: Report,
    /// The name of the bitstream in [`Options::folder`].
    pub file_name: String,
    /// The command that loads it, but for the file's path at its end.
    pub loader: String,
}

/// Builds the design for `board` and writes its bitstream to [`Options::folder`].
/// It uses the placement that the report describes, and fails if that misses the board's clock.
pub fn bitstream(
    core: &Core,
    board: Board,
    baud: u32,
    options: &Options,
    mut progress: impl FnMut(&str),
) -> Result<Bitstream, Error> {
    let facts = board.facts();
    let (family, (pin_file, pins)) = (facts.device.family(), facts.pins);
    let verilog = board.verilog(core, baud)?;
    family.packer.find()?;
    Job::run(facts.device, options, |job| {
        progress("Yosys");
        job.netlist(&verilog, TOP)?;
        job.scratch.write(pin_file, pins)?;
        let routed = "routed-seedSEED.txt";
        let flags = [family.pins_flag, pin_file, family.routed_flag, routed];
        let report = job.place(&flags, &mut progress)?;
        let seed = passing_seed(&report, facts.wiring.clock_hz)?;
        progress(family.packer.name());
        let file_name = format!("{TOP}.{}", family.bitstream_extension);
        let routed = routed.replace("SEED", &seed.to_string());
        job.scratch.run(family.packer, [&routed, &file_name])?;
        Ok(Bitstream {
            report,
            file_name,
            loader: format!("openFPGALoader -b {}", facts.loader_name),
        })
    })
}

fn passing_seed(report: &Report, clock_hz: u32) -> Result<u32, Error> {
    let needed = f64::from(clock_hz) / 1e6;
    let median = report.seeds.iter().find(|run| run.mhz == report.mhz);
    let passing = median.filter(|run| run.mhz >= needed);
    passing.map(|run| run.seed).ok_or_else(|| {
        Error::Design(format!(
            "the design misses the board's {needed} MHz clock, so no bitstream is written\n{report}"
        ))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Seed;

    #[test]
    fn a_design_that_misses_the_clock_gets_no_bitstream() {
        let report = Report {
            device: "up5k".into(),
            cells: 1,
            block_rams: 0,
            mhz: 20.0,
            seeds: [(1, 30.0), (2, 20.0), (3, 10.0)]
                .map(|(seed, mhz)| Seed { seed, mhz })
                .into(),
            critical_path: Vec::new(),
        };
        assert_eq!(passing_seed(&report, 12_000_000).unwrap(), 2);
        let message = passing_seed(&report, 25_000_000).unwrap_err().to_string();
        assert!(message.contains("misses the board's 25 MHz"), "{message}");
    }
}
