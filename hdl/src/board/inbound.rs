//! From line bytes to the core's input: undoes escapes and fills beats.

use super::protocol::{ESCAPE, LITERAL};
use crate::primitives::*;

/// Offers a beat when it is full, and at the end code whatever it holds, even nothing.
#[derive(LogicBlock, Default)]
pub(super) struct Unescaper {
    pub(super) byte: Signal<In, Bits<8>>,
    pub(super) valid: Signal<In, Bit>,
    pub(super) ready: Signal<Out, Bit>,
    pub(super) m_axis: Source,
    escaped: Control<Bit>,
    data: Control<Word>,
    keep: Control<Word>,
    last: Control<Bit>,
    free_bit: Control<Bits<8>>,
    value: Signal<Local, Bits<8>>,
    all_lanes: Param<Word>,
    escape: Param<Bits<8>>,
    literal: Param<Bits<8>>,
}

impl Unescaper {
    pub(super) fn new(lanes: usize) -> Self {
        Self {
            m_axis: Source::new(lanes),
            data: Control::sized(8 * lanes),
            keep: Control::sized(lanes),
            free_bit: Control::sized(clog2(8 * lanes)),
            all_lanes: param((1u32 << lanes) - 1),
            escape: param(ESCAPE),
            literal: param(LITERAL),
            ..Self::default()
        }
    }
}

impl Logic for Unescaper {
    #[hdl_gen]
    fn update(&mut self) {
        self.m_axis.tdata.next = self.data.val();
        self.m_axis.tkeep.next = self.keep.val();
        self.m_axis.tlast.next = self.last.val();
        self.m_axis.tvalid.next = self.last.val() || (self.keep.val() == self.all_lanes.val());
        self.ready.next = !self.m_axis.tvalid.val();
        self.value.next = self.byte.val();
        if self.escaped.val() {
            self.value.next = self.escape.val();
        }

        if self.m_axis.tvalid.val() && self.m_axis.tready.val() {
            self.data.next = 0.into();
            self.keep.next = 0.into();
            self.last.next = false;
            self.free_bit.next = 0.into();
        }
        if self.valid.val() && self.ready.val() {
            self.escaped.next = self.byte.val() == self.escape.val();
            if self.byte.val() != self.escape.val() {
                if self.escaped.val() && (self.byte.val() != self.literal.val()) {
                    self.last.next = true;
                } else {
                    self.data.next = self.data.val()
                        | (self.value.val().get_bits::<512>(0) << self.free_bit.val());
                    self.keep.next = (self.keep.val() << 1) | 1;
                    self.free_bit.next = self.free_bit.val() + 8;
                }
            }
        }
    }
}
