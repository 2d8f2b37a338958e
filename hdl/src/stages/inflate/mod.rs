//! The stages that read DEFLATE: bits to tokens, tokens to bytes, and the wrapper around both.

mod blocks;
pub(crate) mod body;
pub(crate) mod checksum;
pub(crate) mod closer;
pub(crate) mod copier;
mod cursor;
pub(crate) mod envelope;
mod gather;
mod header;
pub(crate) mod outlet;
pub(crate) mod reader;
mod reservoir;
mod table;
mod values;

use crate::primitives::*;
use fanocore::layout::Wrapper;

/// What an inflater is built for.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shape {
    /// None inside a `.fano` frame, where the bytes after the last block are for another reader.
    pub(crate) wrapper: Option<Wrapper>,
    pub(crate) window: usize,
    /// Output bytes a clock.
    pub(crate) lanes: usize,
    pub(crate) target: Target,
}

impl Shape {
    /// The width of a length, a distance or a place in the window.
    fn value_bits(self) -> usize {
        clog2(self.window)
    }

    /// The most bits that one lookup takes: a code as long as its root, and its extra bits.
    /// A stored byte may come with the one before it.
    fn step_bits(self) -> usize {
        (table::SMALL_ROOT + self.value_bits() - 2).max(16)
    }

    /// Whether a lookup starts on the clock that the last one answers, which lowers the clock rate.
    /// One byte a clock does not need it.
    fn chains_lookups(self) -> bool {
        self.lanes > 1
    }

    /// The bits that the cursor sees at once: a step, and the address of the next. If lookups are
    /// chained, two steps of 16 bits and that address.
    fn visible_bits(self) -> usize {
        table::ROOT
            + if self.chains_lookups() {
                32
            } else {
                self.step_bits()
            }
    }

    fn reservoir_bytes(self) -> usize {
        if self.chains_lookups() { 16 } else { 8 }
    }

    /// The width of a count of bits, with room for a full reservoir and a sign.
    fn position_bits(self) -> usize {
        clog2(8 * self.reservoir_bytes()) + 2
    }
}

/// Up to a beat of inflated bytes on each clock, first byte lowest. It cannot be refused.
#[derive(LogicInterface, Default)]
#[join = "BeatSink"]
pub(crate) struct BeatSource {
    pub(crate) valid: Signal<Out, Bit>,
    pub(crate) data: Signal<Out, Word>,
    /// The number of bytes, less one.
    pub(crate) extent: Signal<Out, Word>,
    /// Every byte before this mark has come. Never with `valid`.
    pub(crate) mark: Signal<Out, Bit>,
}

#[derive(LogicInterface, Default)]
pub(crate) struct BeatSink {
    pub(crate) valid: Signal<In, Bit>,
    pub(crate) data: Signal<In, Word>,
    pub(crate) extent: Signal<In, Word>,
    pub(crate) mark: Signal<In, Bit>,
}

both_ends!(BeatSource, BeatSink, |lanes: usize| {
    data: 8 * lanes,
    extent: clog2(lanes),
});
