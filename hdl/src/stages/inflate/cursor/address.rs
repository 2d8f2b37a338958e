//! The address of the entry that the cursor needs next.
//!
//! If lookups are chained, the table's answer comes late in the clock and must still shift the
//! bits. So the last step is skipped while the RAM reads.

use super::chain::{CHAINED_BITS, Chain};
use super::{ADDRESS_BITS, ROOT, Shape};
use crate::primitives::*;

/// Drops the bits of the last step.
#[derive(LogicBlock, Default)]
struct Skipper {
    bits: Signal<In, Word>,
    skip: Signal<In, Bits<5>>,
    rest: Signal<Out, Word>,
    by_eights: Signal<Local, Word>,
    boundary: Boundary,
}

impl Logic for Skipper {
    #[hdl_gen]
    fn update(&mut self) {
        self.by_eights.next = self.bits.val() >> (self.skip.val() & 24);
        self.rest.next = self.by_eights.val() >> (self.skip.val() & 7);
    }
}

#[derive(LogicBlock, Default)]
pub(super) struct Address {
    /// The code starts after `skip` of `bits`, and if it is `chained`, after `step` more.
    pub(super) bits: Signal<In, Word>,
    pub(super) skip: Signal<In, Bits<5>>,
    pub(super) step: Signal<In, Bits<4>>,
    pub(super) chained: Signal<In, Bit>,
    /// Which root has the code: the first if `chained`, and the second if not.
    pub(super) opens_distance: Signal<In, Bit>,
    pub(super) in_small_root: Signal<In, Bit>,
    pub(super) at_node: Signal<In, Bit>,
    pub(super) node: Signal<In, Bits<ROOT>>,
    pub(super) address: Signal<Out, Bits<ADDRESS_BITS>>,
    skipper: Skipper,
    code: Signal<Local, Bits<ADDRESS_BITS>>,
    unchained: Signal<Local, Bits<ADDRESS_BITS>>,
    chain: Chain,
    chains: Param<Bit>,
}

impl Address {
    pub(super) fn new(shape: Shape) -> Self {
        let chains = shape.chains_lookups();
        let ahead = if chains { ROOT + CHAINED_BITS } else { ROOT };
        // Synthesis does not know that ECP5's RAM is slow, and would spend the loop's time on area.
        let boundary = Boundary(chains && shape.target == Target::Ecp5);
        Self {
            bits: bus(shape.visible_bits()),
            skipper: Skipper {
                bits: bus(shape.visible_bits()),
                rest: bus(ahead),
                by_eights: bus(ahead + 7),
                boundary,
                ..Skipper::default()
            },
            chain: Chain::new(boundary),
            chains: flag(chains),
            ..Self::default()
        }
    }
}

impl Logic for Address {
    #[hdl_gen]
    fn update(&mut self) {
        self.skipper.bits.next = self.bits.val();
        self.skipper.skip.next = self.skip.val();
        self.code.next = self.skipper.rest.val().get_bits::<11>(0) & 0x1ff;
        if self.at_node.val() {
            self.unchained.next =
                (bit_cast::<11, 9>(self.node.val()) << 1) | (self.code.val() & 1) | 0x400;
        } else if self.in_small_root.val() {
            self.unchained.next = (self.code.val() & 0x7f) | 0x200;
        } else {
            self.unchained.next = self.code.val();
        }

        self.chain.bits.next = self.skipper.rest.val();
        self.chain.step.next = self.step.val();
        self.chain.opens_distance.next = self.opens_distance.val();
        self.chain.chained.next = self.chained.val();
        self.chain.unchained.next = self.unchained.val();
        self.address.next = self.unchained.val();
        if self.chains.val() {
            self.address.next = self.chain.address.val();
        }
    }
}
