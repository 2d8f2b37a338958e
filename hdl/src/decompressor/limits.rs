//! Holds the limit of each length, and fills the lookup of [`super::lengths`] from them.
//!
//! The address counts up through the 128 heads, or tails, so a limit stays reached once the
//! address has met it: a test for equality does the work of a comparison.

use super::lengths::{EntrySource, HALF};
use super::tally::Tally;
use crate::primitives::*;

/// The longest code needs no limit: what passes all others has that length.
const LIMITS: usize = 2 * HALF;

/// The first code that is longer than one length, in as many bits as that length.
#[derive(LogicBlock, Default)]
struct Limit {
    value: Signal<In, Bits<LIMITS>>,
    /// Until this is set `value` is taken, and nothing reaches the head.
    known: Signal<In, Bit>,
    filling: Signal<In, Bit>,
    head: Signal<In, Bits<HALF>>,
    tail: Signal<In, Bits<HALF>>,
    head_reached: Signal<Out, Bit>,
    tail_reached: Signal<Out, Bit>,
    limit: Reg<Word>,
    head_met: Reg<Bit>,
    tail_met: Reg<Bit>,
    head_bits: Param<Bits<3>>,
    tail_bits: Param<Bits<3>>,
}

impl Limit {
    fn new(length: usize) -> Self {
        Self {
            limit: Reg::sized(length),
            head_bits: param(length.min(HALF)),
            tail_bits: param(length.saturating_sub(HALF)),
            ..Self::default()
        }
    }
}

impl Logic for Limit {
    #[hdl_gen]
    fn update(&mut self) {
        if !self.known.val() {
            self.limit.next = self.value.val().get_bits::<WORD>(0);
        }
        self.head_met.next = self.filling.val()
            & (self.head_met.val()
                | (self.known.val()
                    & ((self.limit.val() >> self.tail_bits.val()).get_bits::<7>(0)
                        == self.head.val() >> !self.head_bits.val())));
        self.tail_met.next = self.filling.val()
            & (self.tail_met.val()
                | (self.limit.val().get_bits::<7>(0) & !(bits::<7>(0x7f) << self.tail_bits.val())
                    == self.tail.val() >> !self.tail_bits.val()));
        self.head_reached.next = self.head_met.val();
        self.tail_reached.next = self.tail_met.val();
    }
}

#[derive(LogicBlock, Default)]
pub(super) struct Limits {
    pub(super) running: Signal<In, Bit>,
    /// `limit` is that of the next length, from 1. Not for one that no longer code can follow.
    pub(super) record: Signal<In, Bit>,
    pub(super) limit: Signal<In, Bits<LIMITS>>,
    pub(super) fill: Signal<In, Bit>,
    pub(super) entries: EntrySource,
    pub(super) filled: Signal<Out, Bit>,
    known: Reg<Bits<LIMITS>>,
    limits: Vec<Limit>,
    filling: Reg<Bit>,
    finished: Reg<Bit>,
    /// The address in each stage: heads are compared, then tails, then the entry is written.
    addresses: [Reg<Bits<8>>; 3],
    heads: Signal<Local, Word>,
    tails: Signal<Local, Bits<14>>,
    tally: Tally,
    least: Reg<Bits<3>>,
    greatest: Reg<Bits<4>>,
}

impl Limits {
    pub(super) fn new() -> Self {
        Self {
            limits: (1..=LIMITS).map(Limit::new).collect(),
            heads: bus(LIMITS),
            tally: Tally::new(1, LIMITS),
            ..Self::default()
        }
    }
}

impl Logic for Limits {
    #[hdl_gen]
    fn update(&mut self) {
        if self.record.val() {
            self.known.next = (self.known.val() << 1) | 1;
        }
        self.filling.next =
            self.fill.val() | (self.filling.val() & !self.addresses[1].val().get_bit(7));
        self.finished.next =
            self.finished.val() | (self.filling.val() & self.addresses[1].val().get_bit(7));
        if !self.running.val() {
            self.known.next = 0.into();
            self.filling.next = false;
            self.finished.next = false;
        }
        self.addresses[0].next = 0.into();
        if self.filling.val() {
            self.addresses[0].next = self.addresses[0].val() + 1;
        }
        self.addresses[1].next = self.addresses[0].val();
        self.addresses[2].next = self.addresses[1].val();

        self.heads.next = 0.into();
        self.tails.next = 0.into();
        for i in 0..self.limits.len() {
            self.limits[i].value.next = self.limit.val();
            self.limits[i].known.next = self.known.val().get_bit(i);
            self.limits[i].filling.next = self.filling.val();
            self.limits[i].head.next = self.addresses[0].val().get_bits::<7>(0);
            self.limits[i].tail.next = self.addresses[1].val().get_bits::<7>(0);
            self.heads.next = self
                .heads
                .val()
                .replace_bit(i, self.limits[i].head_reached.val());
            self.tails.next = self
                .tails
                .val()
                .replace_bit(i, self.limits[i].tail_reached.val());
        }
        // A head's range of lengths starts where that of the head before it stops.
        self.tally.ones.next = self.heads.val();
        self.greatest.next = self.tally.total.val();
        self.least.next = 0.into();
        if self.greatest.val().get_bit(3) {
            self.least.next = self.greatest.val().get_bits::<3>(0);
        }

        self.entries.write.next = self.filling.val();
        self.entries.address.next = 0.into();
        for i in 0..7 {
            self.entries.address.next =
                (self.entries.address.val()).replace_bit(6 - i, self.addresses[2].val().get_bit(i));
        }
        self.entries.entry.next = (self.tails.val() >> 7)
            | (bit_cast::<14, 3>(self.least.val()) << 7)
            | (bit_cast::<14, 4>(self.greatest.val()) << 10);
        self.filled.next = self.finished.val();
    }
}
