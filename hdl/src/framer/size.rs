//! Counts a packet's bytes modulo 2^32, for the gzip trailer.
//!
//! The carry between the halves takes a clock of its own, so the count settles 3 clocks after the
//! last beat.

use crate::primitives::*;

#[derive(LogicBlock, Default)]
pub(crate) struct Size {
    pub(crate) clear: Signal<In, Bit>,
    /// The bytes of this clock, lowest first; zero when there is no beat. Only the last is partial.
    pub(crate) keep: Signal<In, Word>,
    pub(crate) value: Signal<Out, Word>,
    partial_bytes: Reg<Word>,
    low_beats: Reg<Word>,
    high_beats: Reg<Word>,
    carry: Reg<Bit>,
    low_sum: Signal<Local, Word>,
    full: Signal<Local, Bit>,
    lane_bits: Param<Word>,
    lanes: Param<Word>,
    _lanes: usize,
}

impl Size {
    pub(crate) fn new(lanes: usize) -> Self {
        Self {
            keep: bus(lanes),
            value: bus(32),
            partial_bytes: Reg::sized(clog2(lanes)),
            low_beats: Reg::sized(16),
            high_beats: Reg::sized(16 - clog2(lanes)),
            low_sum: bus(17),
            lane_bits: param(clog2(lanes)),
            lanes: param(lanes),
            _lanes: lanes,
            ..Self::default()
        }
    }
}

impl Logic for Size {
    #[hdl_gen]
    fn update(&mut self) {
        self.full.next = (self.keep.val() >> (self.lanes.val() - 1)).any();
        self.low_sum.next = self.low_beats.val() + self.full.val();
        self.low_beats.next = self.low_sum.val();
        self.carry.next = self.low_sum.val().get_bit(16);
        self.high_beats.next = self.high_beats.val() + self.carry.val();
        for lane in 0..self._lanes {
            if self.keep.val().get_bits::<2>(lane) == 1 {
                self.partial_bytes.next = (lane + 1).to_bits();
            }
        }
        if self.clear.val() {
            self.partial_bytes.next = 0.into();
            self.low_beats.next = 0.into();
            self.high_beats.next = 0.into();
            self.carry.next = false;
        }
        self.value.next = self.partial_bytes.val()
            | (self.low_beats.val() | (self.high_beats.val() << 16)) << self.lane_bits.val();
    }
}
