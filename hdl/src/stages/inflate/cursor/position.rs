//! Where the cursor is, and the bits that it saw there a clock ago.
//!
//! ECP5 block RAM leaves no time for an adder. So a step's bits are added a clock late, and
//! meanwhile skipped in the copy of what was seen. Only a core that chains lookups has the time to
//! fetch bits from the sum on that same clock.

use super::Shape;
use crate::primitives::*;

#[derive(LogicBlock, Default)]
pub(super) struct Position {
    pub(super) dropping: Signal<In, Bit>,
    pub(super) steps: Signal<In, Bit>,
    pub(super) advance: Signal<In, Bits<5>>,
    pub(super) bits: Signal<In, Word>,
    pub(super) position: Signal<Out, Word>,
    pub(super) shown: Signal<Out, Word>,
    pub(super) seen: Signal<Out, Word>,
    /// The bits of `seen` that have been taken. That tells the truth unless it `is_stale`.
    pub(super) skip: Signal<Out, Bits<5>>,
    pub(super) is_stale: Signal<Out, Bit>,
    taken: Control<Word>,
    late_advance: Control<Bits<5>>,
    last_bits: Reg<Word>,
    stepped: Delay<Bit, true>,
    chains: Param<Bit>,
}

impl Position {
    pub(super) fn new(shape: Shape) -> Self {
        let (position, visible) = (shape.position_bits(), shape.visible_bits());
        Self {
            bits: bus(visible),
            position: bus(position),
            shown: bus(position),
            seen: bus(visible),
            taken: Control::sized(position),
            last_bits: Reg::sized(visible),
            stepped: Delay::new(1, 2),
            chains: flag(shape.chains_lookups()),
            ..Self::default()
        }
    }
}

impl Logic for Position {
    #[hdl_gen]
    fn update(&mut self) {
        self.stepped.now.next = self.steps.val();
        self.late_advance.next = self.advance.val();
        self.skip.next = self.late_advance.val();
        self.position.next = self.taken.val() + self.skip.val().get_bits::<WORD>(0);
        self.taken.next = self.position.val();
        if self.dropping.val() {
            self.taken.next = 0.into();
        }
        self.last_bits.next = self.bits.val();
        self.shown.next = self.taken.val();
        if self.chains.val() {
            self.shown.next = self.position.val();
        }
        self.seen.next = self.last_bits.val();
        self.is_stale.next = !self.chains.val() & self.stepped.late.val();
    }
}
