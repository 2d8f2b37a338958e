//! Holds a few blocks, each both as it came and as masks, with a record of which form is smaller.

use super::Geometry;
use super::intake::Intake;
use super::level::{Gatherer, Sieve};
use crate::primitives::*;

#[derive(LogicBlock, Default)]
pub(super) struct Store {
    pub(super) s_axis: Sink,
    pub(super) ends_packet: Signal<In, Bit>,
    /// The oldest block is complete; its record holds until `release`. The flags lag by a clock.
    pub(super) filled: Signal<Out, Bit>,
    pub(super) release: Signal<In, Bit>,
    pub(super) is_header: Signal<Out, Bit>,
    pub(super) is_short: Signal<Out, Bit>,
    pub(super) is_last: Signal<Out, Bit>,
    pub(super) is_packed: Signal<Out, Bit>,
    pub(super) top_mask: Signal<Out, Word>,
    pub(super) tail: Signal<Out, Word>,
    /// How many full beats, byte masks, group masks and bytes that are not zero the block has.
    pub(super) counts: [Signal<Out, Word>; 4],
    /// For each of those four lists, the item at `place`, a clock later.
    pub(super) place: Signal<In, Word>,
    pub(super) items: [Signal<Out, Word>; 4],
    intake: Intake,
    gatherers: [Gatherer; 3],
    beats: Ram,
    /// The byte masks, the group masks and, at one lane, the bytes.
    sieves: [Sieve; 3],
    records: Ram,
    record: Signal<Local, Word>,
    fields: Signal<Local, Word>,
    flags: Reg<Word>,
    zeros_in_beat: Signal<Local, Word>,
    new_zeros: Reg<Word>,
    zeros: Reg<Word>,
    masks: Reg<Word>,
    worth_packing: Reg<Bit>,
    recording: Delay<Bit, true>,
    write_bank: Control<Word>,
    read_bank: Control<Word>,
    has_block: Control<Bit>,
    levels: Param<Word>,
    banks: Param<Word>,
    place_bits: Param<Word>,
    block_beats: Param<Word>,
    _lanes: usize,
    never_overflows: Invariant,
}

/// The record gives each count ten bits, of which synthesis keeps those that can be set.
const RECORD_BITS: usize = 4 + 8 + 8 + 4 * 10;

impl Store {
    pub(super) fn new(geometry: Geometry) -> Self {
        let (lanes, banks) = (geometry.lanes, geometry.banks());
        let records = Ram::new(banks, RECORD_BITS);
        Self {
            s_axis: Sink::new(lanes),
            top_mask: bus(8),
            tail: bus(lanes - 1),
            counts: [geometry.count_bits(), 7, 4, 10].map(bus),
            place: bus(9),
            items: [8 * lanes, 8, 8, 8].map(bus),
            intake: Intake::new(geometry),
            gatherers: [lanes, 1, 1].map(Gatherer::new),
            beats: Ram::new(banks * geometry.beats(), 8 * lanes),
            sieves: [64, 8, geometry.block()].map(|places| Sieve::new(banks, places)),
            // Wide cores go in parts with LUT RAM, where block RAM would be too slow for this.
            records: if lanes > 1 {
                records.in_any_style()
            } else {
                records
            },
            record: bus(RECORD_BITS),
            fields: bus(RECORD_BITS),
            flags: Reg::sized(4),
            zeros_in_beat: bus(clog2(lanes) + 1),
            new_zeros: Reg::sized(clog2(lanes) + 1),
            zeros: Reg::sized(10),
            masks: Reg::sized(7),
            recording: Delay::new(1, 2),
            write_bank: Control::sized(clog2(banks) + 1),
            read_bank: Control::sized(clog2(banks) + 1),
            levels: param(geometry.levels),
            banks: param(banks),
            place_bits: param(clog2(geometry.beats())),
            block_beats: param(geometry.beats()),
            _lanes: lanes,
            ..Self::default()
        }
    }
}

impl Logic for Store {
    #[hdl_gen]
    fn update(&mut self) {
        Sink::link(&mut self.s_axis, &mut self.intake.s_axis);
        self.intake.ends_packet.next = self.ends_packet.val();
        self.intake.bank_free.next =
            self.write_bank.val() ^ self.read_bank.val() != self.banks.val();
        self.intake.recorded.next = self.recording.late.val();
        self.write_bank.next = self.write_bank.val() + self.recording.late.val();
        self.read_bank.next = self.read_bank.val() + self.release.val();
        self.has_block.next = (self.write_bank.val() != self.read_bank.val()) & !self.release.val();
        self.filled.next = self.has_block.val();
        self.never_overflows.next = (self.write_bank.val() - self.read_bank.val())
            & ((self.banks.val() << 1) - 1)
            <= self.banks.val();

        self.beats.write_enable.next = self.intake.valid.val();
        self.beats.write_address.next = (self.write_bank.val() << self.place_bits.val())
            | (self.intake.beats.val() & (self.block_beats.val() - 1));
        self.beats.write_data.next = self.intake.data.val();
        self.beats.read_enable.next = true;
        self.beats.read_address.next = (self.read_bank.val() << self.place_bits.val())
            | (self.place.val() & (self.block_beats.val() - 1));
        self.items[0].next = self.beats.read_data.val();

        self.gatherers[0].valid.next = self.intake.valid.val();
        self.gatherers[0].flags.next = self.intake.nonzero.val();
        self.gatherers[0].ends.next = self.intake.ends.val();
        for i in 0..2 {
            self.gatherers[i + 1].valid.next = self.gatherers[i].done.val();
            self.gatherers[i + 1].flags.next = self.gatherers[i].any.val();
            self.gatherers[i + 1].ends.next = self.gatherers[i].ended.val();
            self.sieves[i].value.next = self.gatherers[i].mask.val();
            self.sieves[i].keep.next = self.gatherers[i].done.val()
                & self.gatherers[i].any.val().any()
                & (i + 1 < self.levels.val().index());
        }
        self.sieves[2].value.next = self.intake.data.val();
        self.sieves[2].keep.next = self.intake.nonzero.val().get_bit(0);
        for i in 0..3 {
            self.sieves[i].clear.next = self.intake.waiting.val();
            self.sieves[i].write_bank.next = self.write_bank.val();
            self.sieves[i].read_bank.next = self.read_bank.val();
            self.sieves[i].read_place.next = self.place.val();
            self.items[i + 1].next = self.sieves[i].read_data.val();
        }

        // Packing drops the zeros and adds the masks, the top one included.
        self.zeros_in_beat.next = 0.into();
        for lane in 0..self._lanes {
            self.zeros_in_beat.next =
                self.zeros_in_beat.val() + self.intake.zero.val().get_bit(lane);
        }
        self.new_zeros.next = self.zeros_in_beat.val();
        self.zeros.next = self.zeros.val() + self.new_zeros.val();
        if self.intake.waiting.val() {
            self.zeros.next = 0.into();
        }
        self.masks.next = self.sieves[0].count.val() + self.sieves[1].count.val() + 1;
        self.worth_packing.next = self.zeros.val() > self.masks.val();
        self.recording.now.next = self.gatherers[2].ended.val();

        self.record.next = 0.into();
        for i in 0..3 {
            self.record.next =
                self.record.val() | self.sieves[i].count.val() << (30 + 10 * i).to_bits::<6>();
            if i + 1 == self.levels.val().index() {
                self.record.next = self.record.val() | self.gatherers[i].mask.val() << 4;
            }
        }
        self.records.write_enable.next = self.recording.late.val();
        self.records.write_address.next = self.write_bank.val();
        self.records.write_data.next =
            (self.record.val() | self.intake.beats.val() << 20 | self.intake.tail.val() << 12)
                .replace_bit(0, self.intake.is_header.val())
                .replace_bit(1, self.intake.is_short.val())
                .replace_bit(2, self.intake.is_last.val())
                .replace_bit(3, self.worth_packing.val() & !self.intake.is_header.val());
        self.records.read_enable.next = true;
        self.records.read_address.next = self.read_bank.val();
        self.fields.next = self.records.read_data.val();
        self.flags.next = self.fields.val();
        self.is_header.next = self.flags.val().get_bit(0);
        self.is_short.next = self.flags.val().get_bit(1);
        self.is_last.next = self.flags.val().get_bit(2);
        self.is_packed.next = self.flags.val().get_bit(3);
        self.top_mask.next = self.fields.val() >> 4;
        self.tail.next = self.fields.val() >> 12;
        for i in 0..4 {
            self.counts[i].next = self.fields.val() >> (20 + 10 * i).to_bits::<6>();
        }
    }
}
