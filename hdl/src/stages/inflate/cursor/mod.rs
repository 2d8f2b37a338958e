//! Walks the bit stream: looks codes up in the table, and takes plain fields on request.
//!
//! An entry says how many bits its code and extra bits take, and which alphabet is next, so that is
//! all that the loop holds. A lookup takes two clocks, or one if lookups are chained and it has
//! 16 bits at most. A code that is longer than its root takes two more for each further bit. A
//! stored byte takes one.

mod address;
mod chain;
mod position;

use super::Shape;
use super::table::{ADDRESS_BITS, ENTRY_BITS, PAYLOAD_BITS, ROOT};
use crate::primitives::*;
use address::Address;
use position::Position;

/// What the cursor has just passed. At most one flag is set.
#[derive(LogicInterface, Default)]
#[join = "StepSink"]
pub(super) struct StepSource {
    pub(super) literal: Signal<Out, Bit>,
    pub(super) length: Signal<Out, Bit>,
    pub(super) distance: Signal<Out, Bit>,
    /// The end code, or one that no stream may use.
    pub(super) stop: Signal<Out, Bit>,
    pub(super) field: Signal<Out, Bit>,
    pub(super) stored: Signal<Out, Bit>,
    /// The stream from where the step began, and the entry's payload.
    pub(super) bits: Signal<Out, Word>,
    pub(super) payload: Signal<Out, Bits<PAYLOAD_BITS>>,
}

#[derive(LogicInterface, Default)]
pub(super) struct StepSink {
    pub(super) literal: Signal<In, Bit>,
    pub(super) length: Signal<In, Bit>,
    pub(super) distance: Signal<In, Bit>,
    pub(super) stop: Signal<In, Bit>,
    pub(super) field: Signal<In, Bit>,
    pub(super) stored: Signal<In, Bit>,
    pub(super) bits: Signal<In, Word>,
    pub(super) payload: Signal<In, Bits<PAYLOAD_BITS>>,
}

both_ends!(StepSource, StepSink, |shape: Shape| { bits: shape.step_bits(), });

#[derive(LogicBlock, Default)]
pub(super) struct Cursor {
    pub(super) dropping: Signal<In, Bit>,
    /// The tokens have somewhere to go.
    pub(super) room: Signal<In, Bit>,
    pub(super) position: Signal<Out, Word>,
    pub(super) shown: Signal<Out, Word>,
    pub(super) bits: Signal<In, Word>,
    pub(super) has_step: Signal<In, Bit>,
    pub(super) has_two_steps: Signal<In, Bit>,
    pub(super) address: Signal<Out, Bits<ADDRESS_BITS>>,
    pub(super) entry: Signal<In, Bits<ENTRY_BITS>>,
    /// Asks for the codes of a block; for a code of its header and `more_lengths` after it, but
    /// none after a repeat; or for a field of `count` bits.
    pub(super) take_codes: Signal<In, Bit>,
    pub(super) take_lengths: Signal<In, Bit>,
    pub(super) more_lengths: Signal<In, Bits<5>>,
    pub(super) take_field: Signal<In, Bit>,
    pub(super) count: Signal<In, Bits<4>>,
    /// While this is high, fields like the last are taken as stored bytes, each with `copies`.
    pub(super) copying: Signal<In, Bit>,
    pub(super) copies: Signal<Out, Bit>,
    pub(super) step: StepSource,
    chooser: Address,
    place: Position,
    decoding: Control<Bit>,
    in_header: Reg<Bit>,
    lengths_left: Reg<Bits<5>>,
    /// A clock old, which is safe since a header's lookups are never chained.
    is_last_length: Reg<Bit>,
    /// `entry` is that of the bits at the position.
    answered: Control<Bit>,
    in_small_root: Reg<Bit>,
    at_node: Reg<Bit>,
    opens_distance: Signal<Local, Bit>,
    is_no_leaf: Signal<Local, Bit>,
    /// The step has over 16 bits, so no lookup can be chained to it.
    is_long: Signal<Local, Bit>,
    field_due: Control<Bit>,
    field_bits: Reg<Bits<4>>,
    /// A clock old, which is safe since a field is much shorter than a step.
    may_take: Control<Bit>,
    takes_plain: Signal<Local, Bit>,
    /// What the last clock passed: an entry, with its kind and root, a field or a stored byte.
    passed_entry: Control<Bit>,
    kind: Reg<Bits<2>>,
    was_distance: Reg<Bit>,
    passed_field: Control<Bit>,
    passed_stored: Control<Bit>,
    payload: Reg<Bits<PAYLOAD_BITS>>,
    chains: Param<Bit>,
}

impl Cursor {
    pub(super) fn new(shape: Shape) -> Self {
        let (position, visible) = (shape.position_bits(), shape.visible_bits());
        Self {
            position: bus(position),
            shown: bus(position),
            bits: bus(visible),
            step: StepSource::new(shape),
            chooser: Address::new(shape),
            place: Position::new(shape),
            chains: flag(shape.chains_lookups()),
            ..Self::default()
        }
    }
}

impl Logic for Cursor {
    #[hdl_gen]
    fn update(&mut self) {
        self.may_take.next = self.has_step.val() & self.room.val();
        self.copies.next = self.copying.val() & self.may_take.val();
        self.takes_plain.next = (self.copying.val() | self.field_due.val()) & self.may_take.val();
        self.field_due.next = self.take_field.val() | (self.field_due.val() & !self.may_take.val());
        if self.take_field.val() {
            self.field_bits.next = self.count.val();
        }

        self.opens_distance.next = self.entry.val().get_bit(5);
        self.is_no_leaf.next = self.entry.val().get_bit(6);
        self.is_long.next = self.entry.val().get_bit(4) & (self.entry.val() & 7).any();
        self.is_last_length.next = self.in_header.val() & !self.lengths_left.val().any();
        self.place.advance.next = 0.into();
        if self.answered.val() {
            self.place.advance.next = self.entry.val().get_bits::<5>(0);
            self.payload.next = self.entry.val().get_bits::<11>(7);
            self.at_node.next = self.is_no_leaf.val();
            self.in_small_root.next = self.in_header.val()
                | self.opens_distance.val()
                | (self.in_small_root.val() & self.is_no_leaf.val());
            self.lengths_left.next = self.lengths_left.val() - 1;
            self.decoding.next = !self.is_last_length.val()
                & !(self.opens_distance.val() & (self.is_no_leaf.val() | self.in_header.val()));
            self.answered.next = self.chains.val()
                & self.has_two_steps.val()
                & self.room.val()
                & !self.in_header.val()
                & !self.is_no_leaf.val()
                & !self.is_long.val();
        } else {
            if self.takes_plain.val() {
                self.place.advance.next = bit_cast::<5, 4>(self.field_bits.val());
                // A stored byte that has not been added yet stands before this one, as a code would.
                self.payload.next = (bit_cast::<11, 4>(self.field_bits.val()) << 3)
                    .replace_bit(10, self.place.skip.val().get_bit(3) & !self.chains.val());
            }
            if self.take_codes.val() | self.take_lengths.val() {
                self.decoding.next = true;
                self.in_header.next = self.take_lengths.val();
                self.in_small_root.next = self.take_lengths.val();
                self.lengths_left.next = self.more_lengths.val();
                self.at_node.next = false;
            }
            self.answered.next = self.decoding.val()
                & self.has_step.val()
                & self.room.val()
                & !self.place.is_stale.val();
        }
        if self.dropping.val() {
            self.decoding.next = false;
            self.answered.next = false;
            self.field_due.next = false;
        }

        self.place.dropping.next = self.dropping.val();
        self.place.steps.next = self.answered.val() | self.takes_plain.val();
        self.place.bits.next = self.bits.val();
        self.position.next = self.place.position.val();
        self.shown.next = self.place.shown.val();
        self.chooser.bits.next = self.place.seen.val();
        self.chooser.skip.next = self.place.skip.val();
        self.chooser.step.next = self.entry.val().get_bits::<4>(0);
        self.chooser.chained.next = self.answered.val();
        self.chooser.opens_distance.next = self.opens_distance.val();
        self.chooser.in_small_root.next = self.in_small_root.val();
        self.chooser.at_node.next = self.at_node.val();
        self.chooser.node.next = self.payload.val().get_bits::<9>(0);
        self.address.next = self.chooser.address.val();

        self.passed_entry.next = self.answered.val();
        self.kind.next = self.entry.val().get_bits::<2>(5);
        self.was_distance.next = self.in_small_root.val() & !self.in_header.val();
        self.passed_field.next = self.field_due.val() & self.may_take.val();
        self.passed_stored.next = self.copies.val();
        self.step.literal.next =
            self.passed_entry.val() & (self.kind.val() == 0) & !self.was_distance.val();
        self.step.distance.next =
            self.passed_entry.val() & (self.kind.val() == 0) & self.was_distance.val();
        self.step.length.next = self.passed_entry.val() & (self.kind.val() == 1);
        self.step.stop.next = self.passed_entry.val() & (self.kind.val() == 3);
        self.step.field.next = self.passed_field.val();
        self.step.stored.next = self.passed_stored.val();
        self.step.bits.next = self.place.seen.val();
        self.step.payload.next = self.payload.val();
    }
}
