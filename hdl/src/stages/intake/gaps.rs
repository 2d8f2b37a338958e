//! Counts the bytes of each gap, and keeps the closed gaps in order until their frames have ended.
//!
//! The queue is registers, since a small FPGA has no block RAM to spare.

use crate::primitives::*;

/// The digits of a count of dropped bytes.
const DIGITS: usize = 4;
/// The closed gaps that can wait.
const PLACES: usize = 3;

#[derive(LogicBlock, Default)]
pub(super) struct Gaps {
    /// The bytes that are dropped on this clock.
    pub(super) bytes: Signal<In, Word>,
    /// Closes the gap before this clock's bytes, and says if it has any and if it has `tlast`.
    pub(super) closes: Signal<In, Bit>,
    pub(super) flags: Signal<In, Bits<2>>,
    pub(super) can_close: Signal<Out, Bit>,
    /// The oldest closed gap, until `release`.
    pub(super) valid: Signal<Out, Bit>,
    pub(super) dropped: Signal<Out, Word>,
    pub(super) has_bytes: Signal<Out, Bit>,
    pub(super) has_last: Signal<Out, Bit>,
    pub(super) release: Signal<In, Bit>,
    /// There is a closed gap besides that one.
    pub(super) has_more: Signal<Out, Bit>,
    count: GapCount,
    /// The count's own register is the first place.
    in_count: Control<Bit>,
    settling: Delay<Bit, true>,
    settled: Control<Bit>,
    count_flags: Reg<Bits<2>>,
    places: Vec<Reg<Word>>,
    full: Vec<Control<Bit>>,
    /// The inverse, for a place's enable alone, whose global buffer is too slow for the other uses.
    empty: Vec<Control<Bit>>,
    will_be_full: Signal<Local, Bit>,
    /// What the place before holds, and that it does.
    before: Signal<Local, Word>,
    before_is_full: Signal<Local, Bit>,
    oldest: Param<Word>,
}

impl Gaps {
    pub(super) fn new(addend_bits: usize) -> Self {
        let width = 8 * DIGITS + 2;
        Self {
            bytes: bus(addend_bits),
            dropped: bus(8 * DIGITS),
            count: GapCount::new(addend_bits),
            settling: Delay::new(1, DIGITS),
            places: (1..PLACES).map(|_| Reg::sized(width)).collect(),
            full: (1..PLACES).map(|_| Control::default()).collect(),
            empty: (1..PLACES)
                .map(|_| Control::default().resets_to(1))
                .collect(),
            before: bus(width),
            oldest: param(PLACES - 2),
            ..Self::default()
        }
    }
}

impl Logic for Gaps {
    #[hdl_gen]
    fn update(&mut self) {
        self.count.bytes.next = self.bytes.val();
        self.count.closes.next = self.closes.val();
        if !self.in_count.val() {
            self.count_flags.next = self.flags.val();
        }
        self.settling.now.next = self.closes.val();
        self.settled.next = self.settling.late.val() | (self.settled.val() & self.full[0].val());
        self.in_count.next =
            self.closes.val() | (self.in_count.val() & !(self.settled.val() & !self.full[0].val()));
        self.can_close.next = !self.in_count.val();

        self.before.next =
            (self.count.closed.val() << 2) | self.count_flags.val().get_bits::<WORD>(0);
        self.before_is_full.next = self.settled.val();
        self.has_more.next = self.in_count.val();
        for i in 0..self.places.len() {
            if self.empty[i].val() {
                self.places[i].next = self.before.val();
            }
            if !self.full[i].val() {
                self.will_be_full.next = self.before_is_full.val();
            } else if i < self.oldest.val().index() {
                self.will_be_full.next = self.full[i + 1].val();
                self.has_more.next = true;
            } else {
                self.will_be_full.next = !self.release.val();
            }
            self.full[i].next = self.will_be_full.val();
            self.empty[i].next = !self.will_be_full.val();
            self.before.next = self.places[i].val();
            self.before_is_full.next = self.full[i].val();
        }
        self.valid.next = self.before_is_full.val();
        self.dropped.next = self.before.val() >> 2;
        self.has_bytes.next = self.before.val().get_bit(0);
        self.has_last.next = self.before.val().get_bit(1);
    }
}

/// Counts the bytes of one gap after another, with no clock between them. Each 8-bit digit runs a
/// clock behind the one below it. The top bit stays set, so a count past it reads as too many.
#[derive(LogicBlock, Default)]
struct GapCount {
    bytes: Signal<In, Word>,
    /// The bytes before this clock's are the gap's all.
    closes: Signal<In, Bit>,
    /// Their number, from five clocks later until the next gap closes.
    closed: Signal<Out, Word>,
    addend: Control<Word>,
    closing: Control<Bits<DIGITS>>,
    digits: Vec<Control<Word>>,
    carries: Vec<Control<Bit>>,
    closed_digits: Vec<Reg<Word>>,
    carry: Signal<Local, Word>,
    sum: Signal<Local, Word>,
    low_sum: Signal<Local, Word>,
    addend_mask: Param<Word>,
}

impl GapCount {
    fn new(addend_bits: usize) -> Self {
        Self {
            bytes: bus(addend_bits),
            closed: bus(8 * DIGITS),
            addend: Control::sized(addend_bits),
            digits: (0..DIGITS).map(|_| Control::sized(8)).collect(),
            carries: (0..DIGITS).map(|_| Control::default()).collect(),
            closed_digits: (0..DIGITS).map(|_| Reg::sized(8)).collect(),
            carry: bus(addend_bits),
            sum: bus(8),
            low_sum: bus(addend_bits + 1),
            addend_mask: param((1usize << addend_bits) - 1),
            ..Self::default()
        }
    }
}

impl Logic for GapCount {
    #[hdl_gen]
    fn update(&mut self) {
        self.addend.next = self.bytes.val();
        self.closing.next = (self.closing.val() << 1).replace_bit(0, self.closes.val());
        self.carry.next = self.addend.val();
        self.closed.next = 0.into();
        for i in 0..self.digits.len() {
            self.sum.next = self.digits[i].val() + self.carry.val();
            self.digits[i].next = self.sum.val();
            if i == 3 {
                self.digits[i].next = self.sum.val() | (self.digits[i].val() & 128);
            }
            // The sum's own carry comes too late.
            self.low_sum.next = (self.digits[i].val() & self.addend_mask.val()) + self.carry.val();
            self.carries[i].next = (self.low_sum.val() & (self.addend_mask.val() + 1)).any()
                & (self.digits[i].val() | self.addend_mask.val() == 255)
                & !self.closing.val().get_bit(i);
            if self.closing.val().get_bit(i) {
                self.closed_digits[i].next = self.digits[i].val();
                self.digits[i].next = 0.into();
                if i == 0 {
                    self.digits[i].next = self.addend.val();
                }
            }
            self.carry.next = bits::<WORD>(0) + self.carries[i].val();
            self.closed.next =
                self.closed.val() | self.closed_digits[i].val() << (8 * i).to_bits::<5>();
        }
    }
}
