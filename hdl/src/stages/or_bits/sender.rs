//! Sends each stored block in the form that its record names, as codes of 8 bits or of none.
//!
//! One tag byte, mask or beat a clock, and two more clocks for each list of them.

use super::Geometry;
use super::store::Store;
use super::walk::Walk;
use crate::primitives::*;

#[derive(LogicBlock, Default)]
pub(super) struct Sender {
    pub(super) s_axis: Sink,
    pub(super) ends_packet: Signal<In, Bit>,
    pub(super) codes: CodeSource,
    store: Store,
    /// The packer's RAM may be far from the walk.
    had_room: Control<Bit>,
    walk: Walk,
    length: Signal<Local, Word>,
    // While the RAMs are read.
    reading: [Reg<Bit>; 4],
    read_keep: Control<Word>,
    reading_tag: Reg<Bit>,
    reading_length: Reg<Bit>,
    reading_top: Reg<Bit>,
    // These wait for the RAMs' output registers, if they have them.
    answering: [Delay<Bit>; 4],
    answer_keep: Delay<Word, true>,
    late_literal: Delay<Word>,
    // Their answers, gathered in pairs since block RAM leaves time for one LUT.
    kept_bytes: Signal<Local, Word>,
    bytes: Reg<Word>,
    mask: Reg<Word>,
    literal: Reg<Word>,
    gathered_keep: Control<Word>,
    drops_zeros: Delay<Bit>,
    sent_lengths: Signal<Local, Word>,
    bits: Reg<Word>,
    lengths: Reg<Word>,
    valid: Control<Bit>,
    closing: Delay<Bit, true>,
    ends_packet_too: Delay<Bit>,
    flushes: Param<Bit>,
    one_lane: Param<Bit>,
    full_beat: Param<Word>,
    lane_bits: Param<Word>,
    _lanes: usize,
}

impl Sender {
    fn latency(target: Target) -> usize {
        3 + Ram::output_registers(target)
    }

    /// The clocks for which codes may follow a fall of `room`, which reaches the walk a clock late.
    pub(super) fn lead(target: Target) -> usize {
        1 + Self::latency(target)
    }

    pub(super) fn new(geometry: Geometry) -> Self {
        let lanes = geometry.lanes;
        let (latency, registers) = (
            Self::latency(geometry.target),
            Ram::output_registers(geometry.target),
        );
        Self {
            s_axis: Sink::new(lanes),
            codes: CodeSource::new(lanes, 8),
            store: Store::new(geometry),
            walk: Walk::new(lanes),
            length: bus(9),
            read_keep: Control::sized(lanes),
            kept_bytes: bus(8 * lanes),
            bytes: Reg::sized(8 * lanes),
            mask: Reg::sized(8),
            literal: Reg::sized(8),
            gathered_keep: Control::sized(lanes),
            drops_zeros: Delay::new(1, latency - 1),
            answering: [1; 4].map(|width| Delay::new(width, registers)),
            answer_keep: Delay::new(lanes, registers),
            late_literal: Delay::new(8, registers),
            sent_lengths: bus(LENGTH_BITS * lanes),
            bits: Reg::sized(8 * lanes),
            lengths: Reg::sized(LENGTH_BITS * lanes),
            closing: Delay::new(1, latency),
            ends_packet_too: Delay::new(1, latency),
            flushes: flag(geometry.flushes),
            one_lane: flag(lanes == 1),
            full_beat: param((1usize << lanes) - 1),
            lane_bits: param(clog2(lanes)),
            _lanes: lanes,
            ..Self::default()
        }
    }
}

impl Logic for Sender {
    #[hdl_gen]
    fn update(&mut self) {
        Sink::link(&mut self.s_axis, &mut self.store.s_axis);
        self.store.ends_packet.next = self.ends_packet.val();
        self.store.release.next = self.walk.release.val();
        self.store.place.next = self.walk.place.val();
        self.had_room.next = self.codes.room.val();
        self.walk.room.next = self.had_room.val();
        self.walk.filled.next = self.store.filled.val();
        self.walk.is_header.next = self.store.is_header.val();
        self.walk.is_short.next = self.store.is_short.val();
        self.walk.is_packed.next = self.store.is_packed.val();
        for i in 0..4 {
            self.walk.counts[i].next = self.store.counts[i].val();
            self.reading[i].next = self.walk.list[i].val() & self.walk.item.val();
        }

        self.length.next = self.store.counts[0].val() << self.lane_bits.val();
        for lane in 0..self._lanes {
            if self.store.tail.val().get_bits::<2>(lane) == 1 {
                self.length.next = self.length.val() | (lane + 1).to_bits();
            }
        }
        // The store's word on the block holds until well after these are read.
        self.reading_tag.next = self.walk.tag.val();
        self.reading_length.next = self.walk.length.val();
        self.reading_top.next = self.walk.top.val();
        self.read_keep.next = bits::<WORD>(0)
            + (self.walk.tag.val()
                | self.walk.length.val()
                | self.walk.top.val()
                | self.walk.item.val());
        if self.walk.list[0].val() & self.walk.item.val() {
            self.read_keep.next = self.full_beat.val();
        } else if self.walk.tail.val() {
            self.read_keep.next = self.store.tail.val();
            self.reading[0].next = self.store.tail.val().any();
        }
        self.drops_zeros.now.next =
            self.walk.list[0].val() & self.store.is_packed.val() & !self.one_lane.val();

        for i in 0..4 {
            self.answering[i].now.next = self.reading[i].val();
        }
        self.answer_keep.now.next = self.read_keep.val();
        self.late_literal.now.next = self.literal.val();

        self.kept_bytes.next = 0.into();
        self.sent_lengths.next = 0.into();
        for lane in 0..self._lanes {
            if self.answering[0].late.val()
                & ((lane == 0) | self.answer_keep.late.val().get_bit(lane))
            {
                self.kept_bytes.next = self.kept_bytes.val()
                    | self.store.items[0].val() & bits::<WORD>(255) << (8 * lane).to_bits::<8>();
            }
            if self.gathered_keep.val().get_bit(lane)
                & (!self.drops_zeros.late.val() | self.bytes.val().get_bits::<8>(8 * lane).any())
            {
                self.sent_lengths.next = self.sent_lengths.val().replace_bit(4 * lane + 3, true);
            }
        }
        self.bytes.next = self.kept_bytes.val();
        if self.answering[3].late.val() & self.one_lane.val() {
            self.bytes.next = self.store.items[3].val();
        }
        self.mask.next = 0.into();
        for i in 1..3 {
            if self.answering[i].late.val() {
                self.mask.next = self.store.items[i].val();
            }
        }
        self.literal.next = 0.into();
        if self.reading_tag.val() {
            self.literal.next = ((self.length.val() >> 8) << 2)
                .replace_bit(0, self.store.is_packed.val())
                .replace_bit(1, self.store.is_short.val());
        } else if self.reading_length.val() {
            self.literal.next = self.length.val();
        } else if self.reading_top.val() {
            self.literal.next = self.store.top_mask.val();
        }
        self.gathered_keep.next = self.answer_keep.late.val();

        self.bits.next = self.bytes.val() | self.mask.val() | self.late_literal.late.val();
        self.lengths.next = self.sent_lengths.val();
        self.valid.next = self.gathered_keep.val().get_bit(0);
        self.closing.now.next = self.walk.release.val() & self.store.is_last.val();
        self.codes.valid.next = self.valid.val() | self.closing.late.val();
        self.codes.bits.next = self.bits.val();
        self.codes.lengths.next = self.lengths.val();
        self.codes.align.next = true;
        self.codes.close.next = self.closing.late.val();
        self.codes.last.next = true;
        self.ends_packet_too.now.next = self.store.is_last.val();
        if self.flushes.val() {
            self.closing.now.next = self.walk.release.val() & self.store.is_short.val();
            self.codes.last.next = self.ends_packet_too.late.val();
        }
    }
}
