//! A queue in block RAM, filled on credit.
//!
//! The writer is never refused: `room` falls when the queue is half full, and the other half takes
//! what is still under way. One word a clock each way; latency 2 clocks.

use crate::primitives::*;

#[derive(LogicBlock, Default)]
pub(crate) struct Fifo {
    pub(crate) write: Signal<In, Bit>,
    pub(crate) write_data: Signal<In, Word>,
    pub(crate) room: Signal<Out, Bit>,
    /// The oldest word, straight from the RAM, held until `ready`.
    pub(crate) data: Signal<Out, Word>,
    pub(crate) valid: Signal<Out, Bit>,
    pub(crate) ready: Signal<In, Bit>,
    ram: Ram,
    write_address: Control<Word>,
    read_address: Control<Word>,
    /// The words in the RAM less one, so that the sign bit says it is empty.
    level: Control<Word>,
    offering: Control<Bit>,
    has_room: Control<Bit>,
    empty: Signal<Local, Bit>,
    read: Signal<Local, Bit>,
    address_bits: Param<Word>,
    depth: Param<Word>,
    never_overflows: Invariant,
    level_matches_addresses: Invariant,
}

impl Fifo {
    /// A queue whose writer may go on for `lead` clocks, from the one on which `room` is first low.
    pub(crate) fn new(width: usize, lead: usize) -> Self {
        // Two words are written while `room` is worked out, and one place stays empty.
        let depth = 2 * (lead + 3).next_power_of_two();
        let address_bits = clog2(depth);
        Self {
            write_data: bus(width),
            data: bus(width),
            ram: Ram::new(depth, width),
            write_address: Control::sized(address_bits),
            read_address: Control::sized(address_bits),
            level: Control::sized(address_bits + 1).resets_to(2 * depth - 1),
            address_bits: param(address_bits),
            depth: param(depth),
            ..Self::default()
        }
    }
}

impl Logic for Fifo {
    #[hdl_gen]
    fn update(&mut self) {
        self.empty.next = self.level.val().get_bit(self.address_bits.val().index());
        self.read.next = !self.empty.val() & (!self.offering.val() | self.ready.val());
        self.offering.next = !self.empty.val() | (self.offering.val() & !self.ready.val());
        self.write_address.next = self.write_address.val() + self.write.val();
        self.read_address.next = self.read_address.val() + self.read.val();
        if self.write.val() != self.read.val() {
            if self.write.val() {
                self.level.next = self.level.val() + 1;
            } else {
                self.level.next = self.level.val() - 1;
            }
        }
        self.has_room.next = self.empty.val() | !(self.level.val() & (self.depth.val() >> 1)).any();

        self.ram.write_enable.next = self.write.val();
        self.ram.write_address.next = self.write_address.val();
        self.ram.write_data.next = self.write_data.val();
        self.ram.read_enable.next = !self.offering.val() | self.ready.val();
        self.ram.read_address.next = self.read_address.val();
        self.data.next = self.ram.read_data.val();
        self.valid.next = self.offering.val();
        self.room.next = self.has_room.val();

        self.never_overflows.next = self.empty.val() | (self.level.val() + 1 < self.depth.val());
        self.level_matches_addresses.next = (self.level.val() + 1) & ((self.depth.val() << 1) - 1)
            == (self.write_address.val() - self.read_address.val()) & (self.depth.val() - 1);
    }
}
