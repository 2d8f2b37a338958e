//! The length-to-shift loop: hops from the start of one code to the start of the next.
//!
//! Every end is known ahead, so the loop is one selection among eight. A step finds a code, or
//! passes a byte in which no code starts. While not `running`, every step passes a byte.

use crate::primitives::*;

#[derive(LogicBlock, Default)]
pub(super) struct Cursor {
    pub(super) running: Signal<In, Bit>,
    pub(super) step: Signal<In, Bit>,
    /// From [`super::lengths`], for the current byte.
    pub(super) ends: [Signal<In, Bits<5>>; 8],
    pub(super) advance: Signal<Out, Bit>,
    /// The last step left a byte of codes behind.
    pub(super) left_byte: Signal<Out, Bit>,
    /// The last step found a code of `length` bits, which stops before bit `offset` of the current byte.
    pub(super) found: Signal<Out, Bit>,
    pub(super) length: Signal<Out, Bits<4>>,
    pub(super) offset: Signal<Out, Bits<3>>,
    /// One-hot.
    at: Reg<Bits<8>>,
    end: Signal<Local, Bits<5>>,
    passing: Reg<Bit>,
    /// A one for each step that the first byte has taken on its way to being current.
    primed: Reg<Bits<5>>,
    stepped: Reg<Bit>,
    advanced: Reg<Bit>,
    start: Reg<Bits<3>>,
    /// `start` plus the length, modulo 16.
    stop: Reg<Bits<4>>,
}

impl Logic for Cursor {
    #[hdl_gen]
    fn update(&mut self) {
        self.end.next = 0.into();
        for i in 0..8 {
            if self.at.val().get_bit(i) {
                self.end.next = self.end.val() | self.ends[i].val();
            }
        }
        self.advance.next = self.step.val() & (self.passing.val() | self.end.val().get_bit(3));
        if self.step.val() {
            self.primed.next = (self.primed.val() << 1) | 1;
            if self.passing.val() {
                self.passing.next = !self.primed.val().get_bit(3);
            } else {
                self.passing.next = self.end.val().get_bit(4);
                self.at.next = bits::<8>(1) << self.end.val().get_bits::<3>(0);
                self.start.next = self.stop.val().get_bits::<3>(0);
                self.stop.next = (self.end.val().get_bits::<4>(0))
                    .replace_bit(3, self.end.val().get_bit(3) & !self.end.val().get_bit(4));
            }
        }
        if !self.running.val() {
            self.passing.next = true;
            self.primed.next = 0.into();
            self.at.next = 1.into();
            self.stop.next = 0.into();
        }
        self.stepped.next = self.step.val() & self.primed.val().get_bit(4);
        self.advanced.next = self.advance.val();
        self.found.next = self.stepped.val() & !self.passing.val();
        self.left_byte.next = self.stepped.val() & self.advanced.val();
        self.length.next = self.stop.val() - bit_cast::<4, 3>(self.start.val());
        self.offset.next = self.stop.val().get_bits::<3>(0);
    }
}
