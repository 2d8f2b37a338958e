//! `decompressor --format gzip`, `zlib` or `deflate`: standard streams in, their bytes out.
//!
//! ```text
//! reader -> copier -> outlet
//!   ^         |
//! envelope <- checksum        closer
//! ```
//!
//! The reader's one loop is a table lookup and a shift. Nothing behind it stalls: the copier's
//! queue gives credit to the reader, and the outlet's to the copier.

use crate::primitives::*;
use crate::stages::inflate::checksum::Checksum;
use crate::stages::inflate::closer::Closer;
use crate::stages::inflate::copier::Copier;
use crate::stages::inflate::envelope::Envelope;
use crate::stages::inflate::outlet::Outlet;
use crate::stages::inflate::reader::Reader;
use crate::stages::inflate::{BeatSource, Shape};
use fanocore::Core;
use fanocore::layout::Wrapper;

#[derive(LogicBlock, Default)]
pub(crate) struct Inflater {
    pub(crate) s_axis: Sink,
    pub(crate) m_axis: Source,
    pub(crate) error: Signal<Out, Bit>,
    /// For a core that has this one inside: a byte of input is used up; no more will be; and
    /// this packet has had a fault.
    pub(crate) retire: Signal<Out, Bit>,
    pub(crate) dropping: Signal<Out, Bit>,
    pub(crate) is_bad: Signal<Out, Bit>,
    reader: Reader,
    envelope: Envelope,
    copier: Copier,
    checksum: Checksum,
    outlet: Outlet,
    closer: Closer,
}

impl Inflater {
    /// With no wrapper, it ends at the last block and takes no notice of what follows.
    pub(crate) fn new(core: &Core, wrapper: Option<Wrapper>, window: usize) -> Self {
        let shape = Shape {
            wrapper,
            window,
            lanes: core.output_bytes(),
            target: core.target(),
        };
        Self {
            s_axis: Sink::new(1),
            m_axis: Source::new(shape.lanes),
            reader: Reader::new(shape),
            envelope: Envelope::new(shape),
            copier: Copier::new(shape),
            checksum: Checksum::new(shape),
            outlet: Outlet::new(shape),
            ..Self::default()
        }
    }
}

impl Logic for Inflater {
    #[hdl_gen]
    fn update(&mut self) {
        Sink::link(&mut self.s_axis, &mut self.reader.s_axis);
        self.reader.dropping.next = self.closer.dropping.val();
        self.reader.next_packet.next = self.closer.next_packet.val();
        self.reader.take_blocks.next = self.envelope.take_blocks.val();
        self.reader.take_byte.next = self.envelope.take_byte.val();
        self.reader.room.next = self.copier.takes_tokens.val();

        self.envelope.dropping.next = self.closer.dropping.val();
        self.envelope.field.next = self.reader.field.val();
        self.envelope.byte.next = self.reader.value.val().get_bits::<8>(0);
        self.envelope.cut.next = self.reader.cut.val();
        self.envelope.blocks_done.next = self.reader.done.val();
        self.envelope.settled.next = self.checksum.settled.val();
        self.envelope.trailer.next = self.checksum.trailer.val();

        self.copier.literal.next = self.reader.literal.val() | self.envelope.echo.val();
        self.copier.length.next = self.reader.length.val();
        self.copier.distance.next = self.reader.distance.val();
        self.copier.value.next = self.reader.value.val();
        self.copier.mark.next = self.closer.mark.val();
        self.copier.room.next = self.outlet.room.val();
        BeatSource::join(&mut self.copier.beats, &mut self.checksum.beats);
        self.checksum.clear.next = self.envelope.clear.val();

        self.outlet.beats.valid.next = self.copier.beats.valid.val() & !self.envelope.hidden.val();
        self.outlet.beats.data.next = self.copier.beats.data.val();
        self.outlet.beats.extent.next = self.copier.beats.extent.val();
        self.outlet.beats.mark.next = self.closer.close.val();
        Source::link(&mut self.m_axis, &mut self.outlet.m_axis);

        self.closer.done.next = self.envelope.done.val();
        self.closer.fault.next =
            self.reader.fault.val() | self.envelope.fault.val() | self.copier.fault.val();
        self.closer.other_mark.next = self.envelope.mark.val();
        self.closer.settled.next = self.checksum.settled.val();
        self.closer.input_ended.next = self.reader.ended.val();
        self.closer.room.next = self.outlet.room.val();
        self.closer.sent.next = self.outlet.sent.val();
        self.error.next = self.closer.error.val();
        self.retire.next = self.reader.retire.val();
        self.dropping.next = self.closer.dropping.val();
        self.is_bad.next = self.closer.is_bad.val();
    }
}
