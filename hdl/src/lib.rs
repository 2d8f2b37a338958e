//! The fanocore compression cores in RustHDL, and their Verilog.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod any_core;
mod audio;
#[doc(hidden)]
pub mod board;
mod compressor;
mod core_block;
mod counter;
mod crc;
mod decompressor;
mod dynamic;
mod emit;
mod encoder;
mod fifo;
mod file;
mod framer;
mod image;
mod loader;
mod lookup;
mod or_bits;
mod outlet;
mod packer;
mod primitives;
#[doc(hidden)]
pub mod proofs;

pub use core_block::CoreBlock;
pub use file::{default_name, verilog};
pub use image::table_image;
