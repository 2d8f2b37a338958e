//! What every stage is built from: sized signals, registers, RAM and the stream interface.
//!
//! A stage is a `LogicBlock` whose `update` is `#[hdl_gen]`. Compared with stock RustHDL:
//!
//! - There is one clock and one reset, so neither is wired by hand. A [`Reg`] keeps its value
//!   unless `next` is assigned; a [`Control`] is also cleared by reset.
//! - A width may depend on the core's options. Such a signal has the type [`Word`] and gets its
//!   width from [`bus`] or `sized`. Arithmetic on it is exact, and assignment drops the high bits.
//!   `get_bits::<N>(0)` converts between types, also inside a `for`, where `bit_cast` cannot.
//! - Branches on a [`Param`] or a loop variable are resolved while emitting, and logic that no
//!   output depends on is left out, so an optional stage costs nothing when off.
//! - Only the emitted Verilog runs; RustHDL's own simulator knows none of this.

/// Gives both ends of an interface a `new`, with these widths for the signals that need one.
macro_rules! both_ends {
    ($source:ty, $sink:ty, |$($argument:ident: $type:ty),*| $widths:tt) => {
        both_ends!($source, |$($argument: $type),*| $widths);
        both_ends!($sink, |$($argument: $type),*| $widths);
    };
    ($end:ty, |$($argument:ident: $type:ty),*| { $($signal:ident: $width:expr,)* }) => {
        impl $end {
            #[allow(clippy::needless_update)]
            pub(crate) fn new($($argument: $type),*) -> Self {
                Self { $($signal: bus($width),)* ..Self::default() }
            }
        }
    };
}
pub(crate) use both_ends;

mod adler;
mod codes;
mod counter;
mod crc;
mod delay;
mod fifo;
mod ram;
mod signal;
mod skid;
mod stream;
mod tokens;

pub(crate) use adler::Adler32;
pub(crate) use codes::{CodeSink, CodeSource, LENGTH_BITS, code_length_bits};
pub(crate) use counter::{Countdown, Counter};
pub(crate) use crc::{Crc32, PipelinedCrc32};
pub(crate) use delay::{Delay, wire_registers};
pub(crate) use fanocore::Target;
pub(crate) use fifo::Fifo;
pub(crate) use ram::{Ram, Spram};
pub(crate) use rust_hdl_core::prelude::*;
pub(crate) use signal::{
    Boundary, Control, Invariant, Param, Reg, Role, WORD, Word, bus, declaration, flag, param,
};
pub(crate) use skid::Skid;
pub(crate) use stream::{Sink, Source};
pub(crate) use tokens::{ByteSink, ByteSource, Extra, TokenShape, TokenSink, TokenSource};
