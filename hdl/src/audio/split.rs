//! Splits each folded residual into a symbol for the table and low bits that go raw.
//!
//! A running level of each channel says where. One sample a tick; latency [`Split::LATENCY`] ticks:
//! the level's logarithm, then a shift by whole nibbles, then the rest of the shift.

use super::history::History;
use crate::primitives::*;
use fanocore::Pcm;
use fanocore::layout::{LEVEL_DECAY, SYMBOL_CUT, SYMBOL_ESCAPE, starting_level};

/// The bits of a symbol.
pub(super) const SYMBOL_BITS: usize = 5;

#[derive(LogicBlock, Default)]
pub(super) struct Split {
    pub(super) tick: Signal<In, Bit>,
    pub(super) clear: Signal<In, Bit>,
    pub(super) folded: Signal<In, Word>,
    /// `folded` is of no sample, but from before the block or after it.
    pub(super) blank: Signal<In, Bit>,
    /// The bytes that the block's last sample lacks.
    pub(super) missing: Signal<In, Word>,
    /// A tick has just brought a symbol. The outputs hold until the next tick.
    pub(super) fresh: Signal<Out, Bit>,
    pub(super) symbol: Signal<Out, Word>,
    /// The low `raw_bits` of `raw` follow the symbol.
    pub(super) raw: Signal<Out, Word>,
    pub(super) raw_bits: Signal<Out, Word>,
    /// A ring with a place for each channel.
    level: History,
    mean: Signal<Local, Word>,
    /// `folded`, and whether it is of a sample, after each of the three ticks.
    values: Vec<Reg<Word>>,
    samples: Reg<Bits<3>>,
    shift: Reg<Word>,
    nibbles: Signal<Local, Word>,
    coarse: Reg<Bits<7>>,
    above_coarse: Reg<Bit>,
    late_shift: Reg<Word>,
    top: Signal<Local, Word>,
    chosen: Reg<Word>,
    count: Reg<Word>,
    arrived: Control<Bit>,
    decay: Param<Word>,
    top_bit: Param<Word>,
    escape: Param<Word>,
    cut: Param<Word>,
    _bits: usize,
}

impl Split {
    pub(super) const LATENCY: usize = 3;

    pub(super) fn new(pcm: Pcm) -> Self {
        let bits = usize::from(pcm.bits);
        let level_bits = bits + LEVEL_DECAY as usize;
        Self {
            folded: bus(bits),
            missing: bus(2),
            symbol: bus(SYMBOL_BITS),
            raw: bus(bits - 1),
            raw_bits: bus(clog2(bits)),
            level: History::new(level_bits, pcm.channels.into(), starting_level(pcm)),
            mean: bus(bits),
            values: (0..Self::LATENCY).map(|_| Reg::sized(bits)).collect(),
            shift: Reg::sized(clog2(bits)),
            nibbles: bus(bits),
            late_shift: Reg::sized(clog2(bits)),
            top: bus(7),
            chosen: Reg::sized(SYMBOL_BITS),
            count: Reg::sized(clog2(bits)),
            decay: param(LEVEL_DECAY),
            top_bit: param(bits - 1),
            escape: param(SYMBOL_ESCAPE),
            cut: param(SYMBOL_CUT),
            _bits: bits,
            ..Self::default()
        }
    }
}

impl Logic for Split {
    #[hdl_gen]
    fn update(&mut self) {
        self.mean.next = self.level.late.val() >> self.decay.val();
        self.level.tick.next = self.tick.val();
        self.level.clear.next = self.blank.val();
        self.level.now.next = self.level.late.val() - self.mean.val() + self.folded.val();
        self.nibbles.next = self.values[0].val() >> ((self.shift.val() >> 2) << 2);
        self.top.next = self.coarse.val().get_bits::<WORD>(0) >> (self.late_shift.val() & 3);

        if self.tick.val() {
            self.samples.next = (self.samples.val() << 1).replace_bit(0, !self.blank.val());
            if self.clear.val() {
                self.samples.next = 0.into();
            }
            self.values[0].next = self.folded.val();
            self.values[1].next = self.values[0].val();
            self.values[2].next = self.values[1].val();
            self.shift.next = 0.into();
            for bit in 1..self._bits {
                if self.mean.val().get_bit(bit) {
                    self.shift.next = bit.to_bits();
                }
            }

            self.coarse.next = self.nibbles.val().get_bits::<7>(0);
            self.above_coarse.next = (self.nibbles.val() >> 7).any();
            self.late_shift.next = self.shift.val();

            self.chosen.next = self.top.val() & 15;
            self.count.next = self.late_shift.val();
            if self.above_coarse.val() | (self.top.val() >> 4).any() {
                self.chosen.next = self.escape.val() | (self.values[1].val() >> self.top_bit.val());
                self.count.next = self.top_bit.val();
            }
            if !self.samples.val().get_bit(1) {
                self.chosen.next = self.cut.val() + self.missing.val();
                self.count.next = 0.into();
            }
        }
        // A cut takes the place after the last sample.
        self.arrived.next = self.tick.val()
            & !self.clear.val()
            & (self.samples.val().get_bit(1)
                | (self.samples.val().get_bit(2) & self.missing.val().any()));
        self.fresh.next = self.arrived.val();
        self.symbol.next = self.chosen.val();
        self.raw.next = self.values[2].val();
        self.raw_bits.next = self.count.val();
    }
}
