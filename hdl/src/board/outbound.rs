//! From the core's output to line bytes. The core simply stalls while the line is busy.

use super::protocol::{CORE_ERROR, CREDIT, END, ESCAPE, LINE_FAULT, LITERAL, RESET};
use crate::primitives::*;

/// Sends the greeting after reset; then credits, which go first, and each beat's bytes.
#[derive(LogicBlock, Default)]
pub(super) struct Escaper {
    pub(super) s_axis: Sink,
    /// The credits earned since reset, modulo 8.
    pub(super) credits: Signal<In, Bits<3>>,
    pub(super) tag: Signal<In, Bits<6>>,
    pub(super) core_error: Signal<In, Bit>,
    pub(super) line_fault: Signal<In, Bit>,
    pub(super) byte: Signal<Out, Bits<8>>,
    pub(super) valid: Signal<Out, Bit>,
    pub(super) ready: Signal<In, Bit>,
    data: Reg<Word>,
    keep: Control<Word>,
    last: Control<Bit>,
    greeted: Control<Bit>,
    credited: Control<Bits<3>>,
    /// The escape has gone, and `code` is next.
    escaped: Control<Bit>,
    code: Reg<Bits<8>>,
    escape: Param<Bits<8>>,
    literal: Param<Bits<8>>,
    credit: Param<Bits<8>>,
    end: Param<Bits<8>>,
    reset: Param<Bits<8>>,
}

impl Escaper {
    pub(super) fn new(bytes: usize) -> Self {
        const { assert!(CORE_ERROR == 1 << 0 && LINE_FAULT == 1 << 1) };
        Self {
            s_axis: Sink::new(bytes),
            data: Reg::sized(8 * bytes),
            keep: Control::sized(bytes),
            escape: param(ESCAPE),
            literal: param(LITERAL),
            credit: param(CREDIT),
            end: param(END),
            reset: param(RESET),
            ..Self::default()
        }
    }
}

impl Logic for Escaper {
    #[hdl_gen]
    fn update(&mut self) {
        self.s_axis.tready.next = !self.keep.val().get_bit(0) && !self.last.val();
        if self.s_axis.tvalid.val() && self.s_axis.tready.val() {
            self.data.next = self.s_axis.tdata.val();
            self.keep.next = self.s_axis.tkeep.val();
            self.last.next = self.s_axis.tlast.val();
        }

        self.byte.next = self.escape.val();
        self.valid.next = self.ready.val();
        if self.ready.val() {
            if self.escaped.val() {
                self.byte.next = self.code.val();
                if self.code.val() == self.end.val() {
                    // Read this late, a byte after the last beat, since `error` may trail that.
                    self.byte.next = (self.code.val().replace_bit(0, self.core_error.val()))
                        .replace_bit(1, self.line_fault.val());
                }
            } else if !self.greeted.val() {
                self.greeted.next = true;
                self.code.next = self.reset.val() | bit_cast::<8, 6>(self.tag.val());
            } else if self.credited.val() != self.credits.val() {
                self.credited.next = self.credited.val() + 1;
                self.code.next = self.credit.val();
            } else if self.keep.val().get_bit(0) {
                self.byte.next = self.data.val().get_bits::<8>(0);
                self.data.next = self.data.val() >> 8;
                self.keep.next = self.keep.val() >> 1;
                self.code.next = self.literal.val();
            } else if self.last.val() {
                self.last.next = false;
                self.code.next = self.end.val();
            } else {
                self.valid.next = false;
            }
            self.escaped.next = self.valid.val() && (self.byte.val() == self.escape.val());
        }
    }
}
