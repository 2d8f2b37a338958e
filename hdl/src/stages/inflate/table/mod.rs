//! The decoding table of a block, and what builds it from the block's header.
//!
//! ```text
//! preamble, lengths -> lists -> tree -> entries -> table
//! ```
//!
//! The table has a root of 9 bits for literals and lengths at address 0, and one of 7 bits for
//! distances, or for the header's own code, at 512. A longer code goes on through nodes, a bit
//! each: node `k` has its two children at 1,024 + 2 `k`.
//!
//! An entry has the bits to take in its low five, then a kind of two bits, then a payload.
//!
//! - Kind 0 is a literal, whose payload is the byte, or a distance; kind 1 is a length. A length or
//!   distance has three leading bits, its number of extra bits in four, and its code's in four.
//! - Kind 2 is a node, and the payload its number.
//! - Kind 3 is the end code or, with a payload of 1, a code that no stream may use.

mod entries;
mod lengths;
mod lists;
mod preamble;
mod tree;

use super::Shape;
use crate::primitives::*;
use entries::{Entries, PlaceSource};
use lengths::Lengths;
use lists::Lists;
use preamble::Preamble;
use tree::Tree;

pub(super) const ROOT: usize = 9;
pub(super) const SMALL_ROOT: usize = 7;
pub(super) const ADDRESS_BITS: usize = 11;
pub(super) const PAYLOAD_BITS: usize = 11;
pub(super) const ENTRY_BITS: usize = 7 + PAYLOAD_BITS;

/// Literals and lengths are symbols from 0, distances from 0x120, and the header's own from 0x140.
/// They are alphabets 0, 1 and 2.
const SYMBOL_BITS: usize = 9;

#[derive(LogicBlock, Default)]
pub(super) struct Table {
    pub(super) start: Signal<In, Bit>,
    pub(super) is_fixed: Signal<In, Bit>,
    pub(super) dropping: Signal<In, Bit>,
    pub(super) done: Signal<Out, Bit>,
    pub(super) fault: Signal<Out, Bit>,
    /// The entry follows its address by a clock.
    pub(super) address: Signal<In, Bits<ADDRESS_BITS>>,
    pub(super) entry: Signal<Out, Bits<ENTRY_BITS>>,
    /// Asks for a field of the header, or as the cursor has it for codes: lengths or a repeat.
    pub(super) take_field: Signal<Out, Bit>,
    pub(super) count: Signal<Out, Bits<3>>,
    pub(super) take_lengths: Signal<Out, Bit>,
    pub(super) more_lengths: Signal<Out, Bits<5>>,
    pub(super) field: Signal<In, Bit>,
    pub(super) length: Signal<In, Bit>,
    pub(super) repeat: Signal<In, Bit>,
    pub(super) value: Signal<In, Bits<7>>,
    pub(super) extra_bits: Signal<In, Bits<3>>,
    preamble: Preamble,
    lengths: Lengths,
    lists: Lists,
    tree: Tree,
    entries: Entries,
    ram: Ram,
    /// The one that is being built, or is next.
    alphabet: Reg<Bits<2>>,
    building: Control<Bit>,
}

impl Table {
    pub(super) fn new(shape: Shape) -> Self {
        Self {
            preamble: Preamble::new(),
            lists: Lists::new(),
            entries: Entries::new(shape),
            ram: Ram::new(1 << ADDRESS_BITS, ENTRY_BITS),
            ..Self::default()
        }
    }
}

impl Logic for Table {
    #[hdl_gen]
    fn update(&mut self) {
        self.preamble.start.next = self.lists.cleared.val() & !self.is_fixed.val();
        self.preamble.dropping.next = self.dropping.val();
        self.preamble.field.next = self.field.val();
        self.preamble.value.next = self.value.val().get_bits::<5>(0);
        self.take_field.next = self.preamble.take_field.val();
        self.count.next = self.preamble.count.val();

        self.lengths.start.next = (self.lists.cleared.val() & self.is_fixed.val())
            | (self.tree.done.val() & self.alphabet.val().get_bit(1));
        self.lengths.is_fixed.next = self.is_fixed.val();
        self.lengths.dropping.next = self.dropping.val();
        self.lengths.last_length.next = self.preamble.last_length.val();
        self.lengths.last_distance.next = self.preamble.last_distance.val();
        self.lengths.got_length.next = self.length.val();
        self.lengths.got_repeat.next = self.repeat.val();
        self.lengths.value.next = self.value.val();
        self.lengths.extra_bits.next = self.extra_bits.val();
        self.take_lengths.next = self.lengths.take_lengths.val();
        self.more_lengths.next = self.lengths.more_lengths.val();

        self.lists.clear.next = self.start.val();
        self.lists.dropping.next = self.dropping.val();
        self.lists.push.next = self.preamble.push.val() | self.lengths.push.val();
        self.lists.symbol.next = self.lengths.symbol.val();
        self.lists.length.next = self.lengths.length.val();
        if self.preamble.push.val() {
            self.lists.symbol.next = bit_cast::<9, 5>(self.preamble.symbol.val()) | 0x140;
            self.lists.length.next = bit_cast::<4, 3>(self.preamble.length.val());
        }
        self.lists.item.next = self.tree.place.item.val();

        self.building.next = self.preamble.done.val()
            | self.lengths.done.val()
            | (self.tree.done.val() & !self.alphabet.val().any());
        if self.preamble.done.val() {
            self.alphabet.next = 2.into();
        } else if self.lengths.done.val() {
            self.alphabet.next = 0.into();
        } else if self.tree.done.val() {
            self.alphabet.next = 1.into();
        }
        self.tree.start.next = self.building.val();
        self.tree.alphabet.next = self.alphabet.val();
        self.tree.dropping.next = self.dropping.val();
        self.tree.next_item.next = self.lists.next_item.val();
        PlaceSource::join(&mut self.tree.place, &mut self.entries.place);

        self.ram.write_enable.next = self.entries.write.val();
        self.ram.write_address.next = self.entries.address.val().get_bits::<WORD>(0);
        self.ram.write_data.next = self.entries.entry.val().get_bits::<WORD>(0);
        self.ram.read_enable.next = true;
        self.ram.read_address.next = self.address.val().get_bits::<WORD>(0);
        self.entry.next = self.ram.read_data.val().get_bits::<18>(0);
        self.done.next = self.tree.done.val() & self.alphabet.val().get_bit(0);
        self.fault.next =
            self.preamble.fault.val() | self.lengths.fault.val() | self.tree.fault.val();
    }
}
