//! The fanocore compression cores in RustHDL, and their Verilog.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod any_core;
mod audio;
mod decompressor;
mod dynamic;
mod emit;
mod file;
mod primitives;

pub use file::{default_name, verilog};
