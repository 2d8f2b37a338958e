//! Synthesis, place and route of the fanocore cores with Yosys and nextpnr.
//!
//! ```no_run
//! use fanocore::{Core, CoreKind, CoreOptions};
//! use fanocore_flow::{Device, Options, synthesize};
//!
//! let core = Core::new(CoreKind::OrBits, CoreOptions::default())?;
//! let report = synthesize(&core, Device::Hx8k, &Options::default(), |step| println!("{step}"))?;
//! println!("{} logic cells at {} MHz", report.cells, report.mhz);
//! # Ok::<(), fanocore_flow::Error>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod board;
mod device;
mod error;
mod link;
mod report;
mod scratch;
mod synth;
mod tool;

pub use board::{Bitstream, Board, bitstream};
pub use device::Device;
pub use error::Error;
pub use link::{LinkError, Reply, exchange};
pub use report::{Report, Seed, Step};
#[doc(hidden)]
pub use scratch::Scratch;
#[doc(hidden)]
pub use synth::cells;
pub use synth::{Options, synthesize};
pub use tool::Tool;
