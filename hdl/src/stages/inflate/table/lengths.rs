//! Lists the code lengths of a block's two alphabets: those that its header sends, or the fixed ones.
//!
//! As in zlib, an alphabet may have one code of one bit, or none. Reserved symbols are given the
//! codes that it lacks, so every good code is complete. A symbol with a code takes two clocks, and
//! one without takes one.

use super::SYMBOL_BITS;
use crate::primitives::*;

#[derive(LogicState, Debug, Clone, Copy, PartialEq)]
enum State {
    Idle,
    Waiting,
    Listing,
    Completing,
}

#[derive(LogicBlock, Default)]
pub(super) struct Lengths {
    pub(super) start: Signal<In, Bit>,
    pub(super) is_fixed: Signal<In, Bit>,
    pub(super) dropping: Signal<In, Bit>,
    pub(super) done: Signal<Out, Bit>,
    pub(super) fault: Signal<Out, Bit>,
    pub(super) last_length: Signal<In, Bits<5>>,
    pub(super) last_distance: Signal<In, Bits<5>>,
    /// Asks for the codes up to the end of the alphabet, or of this group of 32 symbols. They come
    /// two clocks apart or more, and stop after a repeat.
    pub(super) take_lengths: Signal<Out, Bit>,
    pub(super) more_lengths: Signal<Out, Bits<5>>,
    pub(super) got_length: Signal<In, Bit>,
    /// With 2 extra bits it repeats the last length; with 3 or 7, zero.
    pub(super) got_repeat: Signal<In, Bit>,
    pub(super) value: Signal<In, Bits<7>>,
    pub(super) extra_bits: Signal<In, Bits<3>>,
    pub(super) push: Signal<Out, Bit>,
    pub(super) symbol: Signal<Out, Bits<SYMBOL_BITS>>,
    pub(super) length: Signal<Out, Bits<4>>,
    state: Control<State>,
    current: Reg<Bits<SYMBOL_BITS>>,
    current_length: Reg<Bits<4>>,
    /// The symbols after this one that have the same length.
    repeats: Reg<Bits<8>>,
    was_repeat: Reg<Bit>,
    resting: Control<Bit>,
    steps: Signal<Local, Bit>,
    is_distance: Signal<Local, Bit>,
    last: Signal<Local, Bits<5>>,
    ends_group: Signal<Local, Bit>,
    at_last: Signal<Local, Bit>,
    /// A one is shifted in for each code of the alphabet.
    literal_codes: Reg<Bits<2>>,
    distance_codes: Reg<Bits<2>>,
    asking: Control<Bit>,
    finished: Control<Bit>,
    failed: Control<Bit>,
}

impl Logic for Lengths {
    #[hdl_gen]
    fn update(&mut self) {
        self.steps.next = !self.resting.val()
            & ((self.state.val() == State::Listing) | (self.state.val() == State::Completing));
        self.push.next = self.steps.val() & self.current_length.val().any();
        self.resting.next = self.push.val();
        self.is_distance.next = self.current.val().get_bit(8) & self.current.val().get_bit(5);
        self.last.next = self.last_length.val();
        if self.is_fixed.val() | !self.current.val().get_bit(8) {
            self.last.next = 31.into();
        } else if self.current.val().get_bit(5) {
            self.last.next = self.last_distance.val();
        }
        self.more_lengths.next = self.last.val() - self.current.val().get_bits::<5>(0);
        self.ends_group.next = self.current.val().get_bits::<5>(0) == self.last.val();
        self.at_last.next = self.current.val().get_bit(8) & self.ends_group.val();
        if self.push.val() & self.is_distance.val() {
            self.distance_codes.next = (self.distance_codes.val() << 1) | 1;
        } else if self.push.val() {
            self.literal_codes.next = (self.literal_codes.val() << 1) | 1;
        }

        self.asking.next = false;
        self.finished.next = false;
        self.failed.next = false;
        match self.state.val() {
            State::Idle => {
                self.current.next = 0.into();
                self.current_length.next = 8.into();
                self.literal_codes.next = 0.into();
                self.distance_codes.next = 0.into();
                if self.start.val() & self.is_fixed.val() {
                    self.state.next = State::Listing;
                } else if self.start.val() {
                    self.asking.next = true;
                    self.state.next = State::Waiting;
                }
            }
            State::Waiting => {
                self.was_repeat.next = self.got_repeat.val();
                if self.got_length.val() {
                    self.current_length.next = self.value.val().get_bits::<4>(0);
                    self.repeats.next = 0.into();
                    self.state.next = State::Listing;
                } else if self.got_repeat.val() {
                    if self.extra_bits.val().get_bit(0) {
                        self.current_length.next = 0.into();
                    }
                    self.repeats.next = bit_cast::<8, 7>(self.value.val())
                        + bits::<8>(2).replace_bit(3, self.extra_bits.val().get_bit(2));
                    self.failed.next =
                        !self.extra_bits.val().get_bit(0) & !self.current.val().any();
                    self.state.next = State::Listing;
                }
            }
            State::Listing => {
                if self.steps.val() {
                    self.current.next = self.current.val() + 1;
                    self.repeats.next = self.repeats.val() - 1;
                    self.failed.next =
                        (self.current.val() == 256) & !self.current_length.val().any();
                    if self.at_last.val() & self.is_distance.val() {
                        self.failed.next = !self.is_fixed.val() & self.repeats.val().any();
                        self.current.next = 0x11f.into();
                        self.current_length.next =
                            bits::<4>(0) + !self.literal_codes.val().get_bit(1);
                        self.state.next = State::Completing;
                    } else {
                        if self.at_last.val() {
                            self.current.next = 0x120.into();
                        }
                        if !self.is_fixed.val() & !self.repeats.val().any() {
                            self.asking.next = self.was_repeat.val() | self.ends_group.val();
                            self.state.next = State::Waiting;
                        }
                    }
                } else if self.is_fixed.val() {
                    if self.is_distance.val() {
                        self.current_length.next = 5.into();
                    } else if self.current.val().get_bit(8) & (self.current.val() & 24 != 24) {
                        self.current_length.next = 7.into();
                    } else {
                        self.current_length.next = bits::<4>(8).replace_bit(
                            0,
                            self.current.val().get_bit(7) & (self.current.val() & 0x70).any(),
                        );
                    }
                }
            }
            State::Completing => {
                if self.steps.val() & !self.is_distance.val() {
                    self.current.next = 0x13e.into();
                    self.current_length.next = bits::<4>(0) + !self.distance_codes.val().get_bit(0);
                } else if self.steps.val() & !self.current.val().get_bit(0) {
                    self.current.next = 0x13f.into();
                    self.current_length.next = bits::<4>(0) + !self.distance_codes.val().get_bit(1);
                } else if self.steps.val() {
                    self.finished.next = true;
                    self.state.next = State::Idle;
                }
            }
        }
        if self.dropping.val() {
            self.state.next = State::Idle;
        }

        self.done.next = self.finished.val();
        self.fault.next = self.failed.val();
        self.take_lengths.next = self.asking.val();
        self.symbol.next = self.current.val();
        self.length.next = self.current_length.val();
    }
}
