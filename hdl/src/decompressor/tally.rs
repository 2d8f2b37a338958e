//! Counts the ones of a thermometer code, with no adder.

use crate::primitives::*;

/// Since the ones are lowest and have no gaps, each of them flips a known set of the total's bits.
#[derive(LogicBlock, Default)]
pub(super) struct Tally {
    pub(super) ones: Signal<In, Word>,
    /// The number of ones plus the start, modulo 16.
    pub(super) total: Signal<Out, Bits<4>>,
    start: Param<Bits<4>>,
    flips: Vec<Param<Bits<4>>>,
}

impl Tally {
    pub(super) fn new(start: usize, width: usize) -> Self {
        let flips = (start..start + width).map(|total| param((total ^ (total + 1)) % 16));
        Self {
            ones: bus(width),
            start: param(start),
            flips: flips.collect(),
            ..Self::default()
        }
    }
}

impl Logic for Tally {
    #[hdl_gen]
    fn update(&mut self) {
        self.total.next = self.start.val();
        for i in 0..self.flips.len() {
            if self.ones.val().get_bit(i) {
                self.total.next = self.total.val() ^ self.flips[i].val();
            }
        }
    }
}
