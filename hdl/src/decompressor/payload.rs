//! Counts a frame's original bytes, checks their CRC, and sends them.
//!
//! The newest byte is held back until another follows or the packet closes, so that `tlast` can be
//! on it. Only a packet of no bytes is answered by an empty beat.

use crate::crc::Crc32;
use crate::fifo::Fifo;
use crate::primitives::*;

/// The clocks for which bytes may still come after `room` falls.
const LEAD: usize = 8;

#[derive(LogicBlock, Default)]
pub(super) struct Payload {
    /// A frame's body comes next.
    pub(super) start: Signal<In, Bit>,
    pub(super) byte: Signal<In, Bits<8>>,
    /// Which byte of a raw frame's length is due, one-hot.
    pub(super) length: Signal<In, Bits<2>>,
    pub(super) raw_strobe: Signal<In, Bit>,
    pub(super) crc_strobe: Signal<In, Bit>,
    pub(super) crc_ends: Signal<In, Bit>,
    pub(super) symbol: Signal<In, Bits<8>>,
    pub(super) symbol_valid: Signal<In, Bit>,
    pub(super) close: Signal<In, Bit>,
    pub(super) room: Signal<Out, Bit>,
    /// The byte of one clock ago belongs to the frame.
    pub(super) sending: Signal<Out, Bit>,
    /// A raw frame has had one byte more than its length, or a coded one the most that it may hold.
    pub(super) is_full: Signal<Out, Bit>,
    pub(super) fault: Signal<Out, Bit>,
    pub(super) m_axis: Source,
    size: Reg<Bits<17>>,
    data: Reg<Bits<8>>,
    is_symbol: Control<Bit>,
    is_raw: Control<Bit>,
    is_crc: Control<Bit>,
    is_crc_end: Control<Bit>,
    crc: Crc32,
    crc_due: Delay<Bit, true>,
    crc_wrong: Control<Bit>,
    held: Reg<Bits<8>>,
    holding: Control<Bit>,
    closing: Control<Bit>,
    queue: Fifo,
}

impl Payload {
    pub(super) fn new() -> Self {
        Self {
            m_axis: Source::new(1),
            crc: Crc32::new(1),
            crc_due: Delay::new(1, Crc32::latency(1)),
            queue: Fifo::new(10, LEAD),
            ..Self::default()
        }
    }
}

impl Logic for Payload {
    #[hdl_gen]
    fn update(&mut self) {
        self.is_full.next = self.size.val().get_bit(16);
        if self.start.val() {
            self.size.next = 0.into();
        } else if self.length.val().get_bit(0) {
            self.size.next = (self.size.val() & 0x1ff00) | bit_cast::<17, 8>(!self.byte.val());
        } else if self.length.val().get_bit(1) {
            self.size.next =
                (self.size.val() & 0x100ff) | (bit_cast::<17, 8>(!self.byte.val()) << 8);
        } else if self.raw_strobe.val() | self.symbol_valid.val() {
            self.size.next = self.size.val() + 1;
        }
        self.data.next = self.byte.val();
        if self.symbol_valid.val() {
            self.data.next = self.symbol.val();
        }
        self.is_symbol.next = self.symbol_valid.val() & !self.is_full.val();
        self.is_raw.next = self.raw_strobe.val();
        self.is_crc.next = self.crc_strobe.val();
        self.is_crc_end.next = self.crc_ends.val();
        self.sending.next = self.is_symbol.val() | (self.is_raw.val() & !self.is_full.val());

        // Any message followed by its own CRC has this CRC.
        self.crc.clear.next = self.start.val();
        self.crc.keep.next = bits::<WORD>(0) + (self.sending.val() | self.is_crc.val());
        self.crc.data.next = self.data.val().get_bits::<WORD>(0);
        self.crc.last.next = self.is_crc_end.val();
        self.crc_due.now.next = self.is_crc_end.val();
        self.crc_wrong.next = self.crc_due.late.val() & (self.crc.value.val() != 0x2144df1c);
        self.fault.next = self.crc_wrong.val() | (self.symbol_valid.val() & self.is_full.val());

        self.closing.next = self.close.val();
        if self.sending.val() {
            self.held.next = self.data.val();
        }
        self.holding.next = self.sending.val() | (self.holding.val() & !self.closing.val());
        self.queue.write.next = self.closing.val() | (self.sending.val() & self.holding.val());
        self.queue.write_data.next = (self.held.val().get_bits::<WORD>(0))
            .replace_bit(8, self.holding.val())
            .replace_bit(9, self.closing.val());
        self.queue.ready.next = self.m_axis.tready.val();
        self.room.next = self.queue.room.val();
        self.m_axis.tvalid.next = self.queue.valid.val();
        self.m_axis.tdata.next = self.queue.data.val();
        self.m_axis.tkeep.next = self.queue.data.val() >> 8;
        self.m_axis.tlast.next = self.queue.data.val().get_bit(9);
    }
}
