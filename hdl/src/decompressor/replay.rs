//! A ring of input bytes that can be read again.
//!
//! Where a table or a run of codes ends is known only some clocks after the bytes behind it have
//! been read. So readers run ahead freely and `retire` each byte that proves to be theirs, and
//! `rewind` goes back to the first byte that no one has retired.

use crate::primitives::*;

#[derive(LogicBlock, Default)]
pub(super) struct Replay {
    /// A beat is a byte or a mark; see [`super::delimiter`].
    pub(super) s_axis: Sink,
    /// Whether the next clock may be a step, and whether two steps may not be neighbours.
    pub(super) wanted: Signal<In, Bit>,
    pub(super) half_rate: Signal<In, Bit>,
    /// An entry is on offer and was wanted.
    pub(super) step: Signal<Out, Bit>,
    pub(super) byte: Signal<Out, Bits<8>>,
    pub(super) is_mark: Signal<Out, Bit>,
    pub(super) is_last: Signal<Out, Bit>,
    /// Takes the entry. Only on a step.
    pub(super) advance: Signal<In, Bit>,
    pub(super) retire: Signal<In, Bit>,
    pub(super) rewind: Signal<In, Bit>,
    ring: Ram,
    written: Control<Word>,
    read: Control<Word>,
    retired: Control<Word>,
    held: Signal<Local, Word>,
    quarter_bit: Param<Bits<4>>,
    room: Control<Bit>,
    offering: Control<Bit>,
    will_offer: Signal<Local, Bit>,
    stepping: Control<Bit>,
    never_overflows: Invariant,
}

impl Replay {
    /// Three quarters of `depth`, a power of two, are used.
    pub(super) fn new(depth: usize) -> Self {
        let bits = clog2(depth);
        Self {
            s_axis: Sink::new(1),
            ring: Ram::new(depth, 10),
            written: Control::sized(bits),
            read: Control::sized(bits),
            retired: Control::sized(bits),
            held: bus(bits),
            quarter_bit: param(bits - 2),
            ..Self::default()
        }
    }
}

impl Logic for Replay {
    #[hdl_gen]
    fn update(&mut self) {
        self.held.next = self.written.val() - self.retired.val();
        self.room.next = (self.held.val() >> self.quarter_bit.val()) != 3;
        self.s_axis.tready.next = self.room.val();
        self.ring.write_enable.next = self.s_axis.tvalid.val() & self.room.val();
        self.ring.write_address.next = self.written.val();
        self.ring.write_data.next = (self.s_axis.tdata.val())
            .replace_bit(8, !self.s_axis.tkeep.val().any())
            .replace_bit(9, self.s_axis.tlast.val());
        if self.s_axis.tvalid.val() & self.room.val() {
            self.written.next = self.written.val() + 1;
        }
        self.never_overflows.next =
            self.held.val() <= (bits::<WORD>(3) << self.quarter_bit.val()) + 1;

        self.ring.read_enable.next = self.advance.val() | !self.offering.val();
        self.ring.read_address.next = self.read.val();
        self.will_offer.next = true;
        if self.advance.val() | !self.offering.val() {
            self.will_offer.next = self.read.val() != self.written.val();
            if self.will_offer.val() {
                self.read.next = self.read.val() + 1;
            }
        }
        if self.rewind.val() {
            self.read.next = self.retired.val();
            self.will_offer.next = false;
        }
        self.offering.next = self.will_offer.val();
        self.stepping.next = self.will_offer.val()
            & self.wanted.val()
            & !(self.half_rate.val() & self.stepping.val());
        self.retired.next = self.retired.val() + self.retire.val();

        self.step.next = self.stepping.val();
        self.byte.next = self.ring.read_data.val().get_bits::<8>(0);
        self.is_mark.next = self.ring.read_data.val().get_bit(8);
        self.is_last.next = self.ring.read_data.val().get_bit(9);
    }
}
