//! Goes from the table's answer to the address of the next entry, within a clock.
//!
//! This is the loop that sets a wide core's clock. It is three LUTs deep, and with a boundary
//! around each of them, synthesis cannot make it deeper.

use super::{ADDRESS_BITS, ROOT};
use crate::primitives::*;

/// The most bits in a step that another lookup can be chained to.
pub(super) const CHAINED_BITS: usize = 16;

/// One of four words.
#[derive(LogicBlock, Default)]
struct Selector {
    words: [Signal<In, Word>; 4],
    index: Signal<In, Bits<2>>,
    word: Signal<Out, Word>,
    boundary: Boundary,
}

impl Selector {
    fn new(width: usize, boundary: Boundary) -> Self {
        Self {
            words: [width; 4].map(bus),
            word: bus(width),
            boundary,
            ..Self::default()
        }
    }
}

impl Logic for Selector {
    #[hdl_gen]
    fn update(&mut self) {
        match self.index.val().index() {
            0 => self.word.next = self.words[0].val(),
            1 => self.word.next = self.words[1].val(),
            2 => self.word.next = self.words[2].val(),
            _ => self.word.next = self.words[3].val(),
        }
    }
}

#[derive(LogicBlock, Default)]
pub(super) struct Chain {
    /// From the start of the code that has been answered.
    pub(super) bits: Signal<In, Word>,
    /// 1 to 16 bits, which four bits of their number tell apart.
    pub(super) step: Signal<In, Bits<4>>,
    pub(super) opens_distance: Signal<In, Bit>,
    pub(super) chained: Signal<In, Bit>,
    pub(super) unchained: Signal<In, Bits<ADDRESS_BITS>>,
    pub(super) address: Signal<Out, Bits<ADDRESS_BITS>>,
    /// The bits after a step of 16, 4, 8 or 12; and after one of 1, 5, 9 or 13.
    whole: Selector,
    one_more: Selector,
    code: Selector,
    boundary: Boundary,
}

impl Chain {
    pub(super) fn new(boundary: Boundary) -> Self {
        Self {
            bits: bus(ROOT + CHAINED_BITS),
            whole: Selector::new(ROOT, boundary),
            one_more: Selector::new(ROOT + 2, boundary),
            code: Selector::new(ROOT, boundary),
            boundary,
            ..Self::default()
        }
    }
}

impl Logic for Chain {
    #[hdl_gen]
    fn update(&mut self) {
        self.whole.index.next = self.step.val().get_bits::<2>(2);
        self.one_more.index.next = self.step.val().get_bits::<2>(2);
        self.code.index.next = self.step.val().get_bits::<2>(0);
        for i in 0..4_usize {
            self.one_more.words[i].next = self.bits.val() >> (4 * i + 1).to_bits::<5>();
            if i == 0 {
                self.whole.words[i].next = self.bits.val() >> 16;
                self.code.words[i].next = self.whole.word.val();
            } else {
                self.whole.words[i].next = self.bits.val() >> (4 * i).to_bits::<5>();
                self.code.words[i].next = self.one_more.word.val() >> (i - 1).to_bits::<2>();
            }
        }

        if !self.chained.val() {
            self.address.next = self.unchained.val();
        } else if self.opens_distance.val() {
            self.address.next = (self.code.word.val().get_bits::<11>(0) & 0x7f) | 0x200;
        } else {
            self.address.next = self.code.word.val().get_bits::<11>(0);
        }
    }
}
