//! Simulates and places one row.

use crate::plan::Row;
use fanocore::{Core, CoreKind};
use fanocore_flow::{Device, Options, Report, synthesize};
use fanocore_sim::{Design, Simulator, Stimulus};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::error::Error;
use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

#[derive(Serialize, Deserialize)]
pub struct Measured {
    /// Of the Verilog less its version, to tell when the figures are out of date.
    pub hash: String,
    pub cells: u32,
    pub block_rams: u32,
    pub mhz: f64,
    pub inputs: BTreeMap<String, Simulated>,
}

#[derive(Serialize, Deserialize)]
pub struct Simulated {
    pub plain_bytes: usize,
    pub coded_bytes: usize,
    pub clocks: u64,
    pub clocks_per_second: u64,
}

impl Simulated {
    pub fn bytes_per_clock(&self) -> f64 {
        self.plain_bytes as f64 / self.clocks as f64
    }
}

impl Measured {
    pub fn main_input(&self, row: &Row) -> &Simulated {
        &self.inputs[row.inputs[0]]
    }

    pub fn mb_per_s(&self, row: &Row) -> f64 {
        self.main_input(row).bytes_per_clock() * self.mhz
    }
}

fn hash(text: &str) -> String {
    format!("{:.16x}", Sha256::digest(text))
}

pub fn verilog_hash(row: &Row) -> Result<String, Box<dyn Error>> {
    let verilog = Design::of(&row.prepare(row.inputs[0]).0)?.verilog;
    Ok(hash(&verilog.replacen(env!("CARGO_PKG_VERSION"), "", 1)))
}

pub fn measure(row: &Row) -> Result<Measured, Box<dyn Error>> {
    let mut inputs = BTreeMap::new();
    for &input in row.inputs {
        let (core, packets) = row.prepare(input);
        inputs.insert(input.into(), simulate(&core, packets)?);
    }
    let hash = verilog_hash(row)?;
    let report = place(&row.prepare(row.inputs[0]).0, row.device, &hash)?;
    Ok(Measured {
        hash,
        cells: report.cells,
        block_rams: report.block_rams,
        mhz: report.mhz,
        inputs,
    })
}

fn simulate(core: &Core, packets: Vec<Vec<u8>>) -> Result<Simulated, Box<dyn Error>> {
    let simulator = Simulator::new(&Design::of(core)?)?;
    let stimulus = Stimulus::new(packets);
    let run = simulator.check(core, &stimulus)?;
    let mut best = Duration::MAX;
    for _ in 0..3 {
        let start = Instant::now();
        simulator.run(&stimulus)?;
        best = best.min(start.elapsed());
    }
    let sent = stimulus.packets.iter().map(Vec::len).sum();
    let answered = run.answers.iter().map(|answer| answer.bytes.len()).sum();
    let (plain_bytes, coded_bytes) = match core.kind() {
        CoreKind::Decompressor => (answered, sent),
        _ => (sent, answered),
    };
    Ok(Simulated {
        plain_bytes,
        coded_bytes,
        clocks: run.clocks(),
        clocks_per_second: (run.clocks() as f64 / best.as_secs_f64()) as u64,
    })
}

/// The same Verilog and tools always give the same result, so it is kept under `target`.
fn place(core: &Core, device: Device, verilog_hash: &str) -> Result<Report, Box<dyn Error>> {
    let tools = device.tools();
    let tools = hash(&(tools[0].version()? + &tools[1].version()?));
    let name = format!("placed-{}-{verilog_hash}-{tools}.json", device.name());
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let kept = fs::read(&file).ok();
    if let Some(report) = kept.and_then(|json| serde_json::from_slice(&json).ok()) {
        return Ok(report);
    }
    let mut options = Options::default();
    if !matches!(device, Device::Hx8k | Device::Up5k) {
        // As for the peers. The larger designs take minutes for each.
        options.seeds = vec![1];
    }
    let report = synthesize(core, device, &options, |step| eprintln!("  {step}"))?;
    fs::write(file, serde_json::to_vec(&report)?)?;
    Ok(report)
}
