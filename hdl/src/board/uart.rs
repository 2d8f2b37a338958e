//! A UART with 8 data bits, no parity and one stop bit.

use crate::primitives::*;

/// Samples the middle of each bit, timed from the start bit's edge.
#[derive(LogicBlock, Default)]
pub(super) struct Receiver {
    pub(super) line: Signal<In, Bit>,
    pub(super) byte: Signal<Out, Bits<8>>,
    /// High for one clock.
    pub(super) valid: Signal<Out, Bit>,
    /// High for one clock, in place of `valid`, when the stop bit is missing.
    pub(super) broken: Signal<Out, Bit>,
    /// The line is asynchronous, so it passes two flip-flops.
    unsettled: Reg<Bit>,
    level: Reg<Bit>,
    /// The start bit, data bits and stop bit still to sample.
    bits_left: Control<Bits<4>>,
    wait: Reg<Bits<32>>,
    shifter: Reg<Bits<8>>,
    whole_bit: Param<Bits<32>>,
    half_bit: Param<Bits<32>>,
}

impl Receiver {
    pub(super) fn new(clocks_per_bit: usize) -> Self {
        Self {
            wait: Reg::sized(clog2(clocks_per_bit)),
            whole_bit: param(clocks_per_bit - 1),
            half_bit: param(clocks_per_bit / 2 - 1),
            ..Self::default()
        }
    }
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        self.unsettled.next = self.line.val();
        self.level.next = self.unsettled.val();
        self.byte.next = self.shifter.val();
        self.valid.next = false;
        self.broken.next = false;
        if !self.bits_left.val().any() {
            self.wait.next = self.half_bit.val();
            if !self.level.val() {
                self.bits_left.next = 10.into();
            }
        } else if self.wait.val().any() {
            self.wait.next = self.wait.val() - 1;
        } else {
            self.wait.next = self.whole_bit.val();
            self.bits_left.next = self.bits_left.val() - 1;
            self.shifter.next = (self.shifter.val() >> 1).replace_bit(7, self.level.val());
            if (self.bits_left.val() == 10) && self.level.val() {
                // A glitch, not a start bit.
                self.bits_left.next = 0.into();
            }
            if self.bits_left.val() == 1 {
                self.valid.next = self.level.val();
                self.broken.next = !self.level.val();
            }
        }
    }
}

/// Takes a byte on a clock when `valid` and `ready` are both high.
#[derive(LogicBlock, Default)]
pub(super) struct Transmitter {
    pub(super) byte: Signal<In, Bits<8>>,
    pub(super) valid: Signal<In, Bit>,
    pub(super) ready: Signal<Out, Bit>,
    pub(super) line: Signal<Out, Bit>,
    /// Inverted, so that the line is idle from configuration on, when flip-flops hold zero.
    shifter: Control<Bits<9>>,
    bits_left: Control<Bits<4>>,
    wait: Reg<Bits<32>>,
    whole_bit: Param<Bits<32>>,
}

impl Transmitter {
    pub(super) fn new(clocks_per_bit: usize) -> Self {
        Self {
            wait: Reg::sized(clog2(clocks_per_bit)),
            whole_bit: param(clocks_per_bit - 1),
            ..Self::default()
        }
    }
}

impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        self.line.next = !self.shifter.val().get_bit(0);
        self.ready.next = !self.bits_left.val().any();
        if self.ready.val() {
            self.wait.next = self.whole_bit.val();
            if self.valid.val() {
                self.shifter.next = !(bit_cast::<9, 8>(self.byte.val()) << 1);
                self.bits_left.next = 10.into();
            }
        } else if self.wait.val().any() {
            self.wait.next = self.wait.val() - 1;
        } else {
            self.wait.next = self.whole_bit.val();
            self.shifter.next = self.shifter.val() >> 1;
            self.bits_left.next = self.bits_left.val() - 1;
        }
    }
}
