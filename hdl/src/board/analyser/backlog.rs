//! Holds compressed beats until the line can take them, so that a burst need not fit its rate.
//!
//! Once full it takes nothing until it is half empty. A capture that outruns the line then keeps long
//! unbroken stretches, and not a few samples between each gap and the next.
//! A beat out every four clocks at most, and one in on every clock that does not fetch one.

use crate::primitives::*;

/// The addresses are compared by their top bits alone, in this many pages.
const PAGE_BITS: usize = 4;

#[derive(LogicBlock, Default)]
pub(super) struct Backlog {
    pub(super) s_axis: Sink,
    pub(super) m_axis: Source,
    /// The memory is one of these, and the other is empty.
    blocks: Vec<Ram>,
    huge: Vec<Spram>,
    written: Signal<Local, Word>,
    read: Signal<Local, Word>,
    write_address: Control<Word>,
    read_address: Control<Word>,
    pages_used: Control<Bits<PAGE_BITS>>,
    full: Control<Bit>,
    accepting: Control<Bit>,
    has_beats: Control<Bit>,
    fetches: Signal<Local, Bit>,
    /// A beat's steps on its way out.
    fetching: Control<Bit>,
    registering: Delay<Bit, true>,
    arriving: Control<Bit>,
    offering: Control<Bit>,
    beat: Reg<Word>,
    bytes: Param<Word>,
    page_shift: Param<Word>,
}

impl Backlog {
    pub(super) fn new(bytes: usize, beats: usize, is_huge: bool, target: Target) -> Self {
        let width = 9 * bytes + 1;
        Self {
            s_axis: Sink::new(bytes),
            m_axis: Source::new(bytes),
            blocks: Vec::from_iter(
                (!is_huge).then(|| Ram::new(beats, width).registered_on(target)),
            ),
            huge: Vec::from_iter(is_huge.then(|| Spram::new(beats, width))),
            written: bus(width),
            read: bus(width),
            registering: Delay::new(1, Ram::output_registers(target)),
            write_address: Control::sized(clog2(beats)),
            read_address: Control::sized(clog2(beats)),
            beat: Reg::sized(width),
            bytes: param(bytes),
            page_shift: param(clog2(beats) - PAGE_BITS),
            ..Self::default()
        }
    }
}

impl Logic for Backlog {
    #[hdl_gen]
    fn update(&mut self) {
        self.s_axis.tready.next = self.accepting.val();
        self.written.next =
            (((self.s_axis.tdata.val() << self.bytes.val()) | self.s_axis.tkeep.val()) << 1)
                .replace_bit(0, self.s_axis.tlast.val());
        self.read.next = 0.into();
        // A write without a beat goes to the free place, and does no harm.
        for i in 0..self.blocks.len() {
            self.blocks[i].write_enable.next = !self.fetching.val();
            self.blocks[i].write_address.next = self.write_address.val();
            self.blocks[i].write_data.next = self.written.val();
            self.blocks[i].read_enable.next = self.fetching.val();
            self.blocks[i].read_address.next = self.read_address.val();
            self.blocks[i].output_enable.next = true;
            self.read.next = self.blocks[i].read_data.val();
        }
        for i in 0..self.huge.len() {
            self.huge[i].write_enable.next = !self.fetching.val();
            self.huge[i].write_data.next = self.written.val();
            self.huge[i].address.next = self.write_address.val();
            if self.fetching.val() {
                self.huge[i].address.next = self.read_address.val();
            }
            self.read.next = self.huge[i].read_data.val();
        }
        if self.s_axis.tvalid.val() & self.accepting.val() {
            self.write_address.next = self.write_address.val() + 1;
        }
        self.pages_used.next = (self.write_address.val() >> self.page_shift.val()).get_bits::<4>(0)
            - (self.read_address.val() >> self.page_shift.val()).get_bits::<4>(0);
        // The last page holds what arrives while this takes effect.
        self.full.next =
            self.pages_used.val().all() | (self.full.val() & self.pages_used.val().get_bit(3));

        self.has_beats.next = self.write_address.val() != self.read_address.val();
        self.fetches.next = self.has_beats.val()
            & !(self.fetching.val()
                | self.registering.late.val()
                | self.arriving.val()
                | self.offering.val());
        self.accepting.next = !self.full.val() & !self.fetches.val();
        self.fetching.next = self.fetches.val();
        if self.fetching.val() {
            self.read_address.next = self.read_address.val() + 1;
        }
        self.registering.now.next = self.fetching.val();
        self.arriving.next = self.registering.late.val();
        if self.arriving.val() {
            self.beat.next = self.read.val();
        }
        self.offering.next =
            self.arriving.val() | (self.offering.val() & !self.m_axis.tready.val());
        self.m_axis.tvalid.next = self.offering.val();
        self.m_axis.tlast.next = self.beat.val().get_bit(0);
        self.m_axis.tkeep.next = self.beat.val() >> 1;
        self.m_axis.tdata.next = (self.beat.val() >> 1) >> self.bytes.val();
    }
}
