//! Gives each step of the cursor its value, and lets nothing pass after a bad code or a cut.
//!
//! Lengths and distances are floating point, so the extra bits need no adder: they go below the
//! leading bits that the entry holds. One step a clock; latency 1 clock.

use super::Shape;
use super::cursor::StepSink;
use crate::primitives::*;

#[derive(LogicBlock, Default)]
pub(super) struct Values {
    pub(super) step: StepSink,
    pub(super) dropping: Signal<In, Bit>,
    pub(super) is_overdrawn: Signal<In, Bit>,
    /// A byte, a length less 3, a distance less 1, or a field. A field holds for two clocks.
    pub(super) value: Signal<Out, Word>,
    /// How many extra bits it had, which tells a header's three repeats apart.
    pub(super) extra_bits: Signal<Out, Bits<3>>,
    pub(super) literal: Signal<Out, Bit>,
    pub(super) length: Signal<Out, Bit>,
    pub(super) distance: Signal<Out, Bit>,
    pub(super) end_code: Signal<Out, Bit>,
    pub(super) field: Signal<Out, Bit>,
    pub(super) bad_code: Signal<Out, Bit>,
    /// The step needed bits from beyond the packet's end.
    pub(super) cut: Signal<Out, Bit>,
    leading: Signal<Local, Word>,
    extra: Signal<Local, Bits<4>>,
    after_code: Signal<Local, Word>,
    is_bad: Signal<Local, Bit>,
    halted: Control<Bit>,
    result: Reg<Word>,
    result_extra: Reg<Bits<3>>,
    /// The flags among the outputs, in their order.
    found: Control<Bits<7>>,
}

impl Values {
    pub(super) fn new(shape: Shape) -> Self {
        Self {
            step: StepSink::new(shape),
            value: bus(shape.value_bits()),
            leading: bus(3),
            after_code: bus(shape.value_bits() - 2),
            result: Reg::sized(shape.value_bits()),
            ..Self::default()
        }
    }
}

impl Logic for Values {
    #[hdl_gen]
    fn update(&mut self) {
        self.leading.next = self.step.payload.val().get_bits::<WORD>(0);
        self.extra.next = self.step.payload.val().get_bits::<4>(3);
        self.after_code.next = self.step.bits.val() >> self.step.payload.val().get_bits::<4>(7);
        // No code is 12 bits long within a root, so that stands for extra bits that are all ones.
        if self.step.payload.val().get_bits::<2>(9).all() {
            self.after_code.next = self.after_code.val() | 0x1f;
        }
        self.result.next = (self.leading.val() << self.extra.val())
            | (self.after_code.val() & !(bits::<WORD>(0xffff) << self.extra.val()));
        if self.step.literal.val() {
            self.result.next = self.step.payload.val().get_bits::<WORD>(0) & 0xff;
        }
        if self.found.val().get_bit(4) {
            self.result.next = self.result.val();
        }
        self.result_extra.next = self.extra.val().get_bits::<3>(0);

        self.is_bad.next = self.step.stop.val() & self.step.payload.val().get_bit(0);
        self.halted.next = !self.dropping.val()
            & (self.halted.val() | self.is_overdrawn.val() | self.is_bad.val());
        if self.halted.val() | self.dropping.val() {
            self.found.next = 0.into();
        } else if self.is_overdrawn.val() {
            self.found.next = 0x40.into();
        } else {
            self.found.next = bits::<7>(0)
                .replace_bit(0, self.step.literal.val() | self.step.stored.val())
                .replace_bit(1, self.step.length.val())
                .replace_bit(2, self.step.distance.val())
                .replace_bit(3, self.step.stop.val() & !self.is_bad.val())
                .replace_bit(4, self.step.field.val())
                .replace_bit(5, self.is_bad.val());
        }

        self.value.next = self.result.val();
        self.extra_bits.next = self.result_extra.val();
        self.literal.next = self.found.val().get_bit(0);
        self.length.next = self.found.val().get_bit(1);
        self.distance.next = self.found.val().get_bit(2);
        self.end_code.next = self.found.val().get_bit(3);
        self.field.next = self.found.val().get_bit(4);
        self.bad_code.next = self.found.val().get_bit(5);
        self.cut.next = self.found.val().get_bit(6);
    }
}
