//! Takes a packet, cuts it into blocks, and keeps the checksum and the size that its trailers need.
//!
//! A full block is never the packet's last: if the packet ends with one, an empty block follows.
//! One beat a clock, from two clocks after a block is opened; null beats are skipped. A deadline or a gap
//! can end a block early.

mod buffer;
mod deadline;
mod gaps;
mod keep;
mod phase;
mod size;

use super::framer::FrameSource;
use crate::primitives::*;
pub(crate) use buffer::Buffer;
use deadline::Deadline;
use fanocore::Core;
use fanocore::layout::{Container, Wrapper};
pub(crate) use keep::Keep;
pub(crate) use size::Size;

/// The `overflow` output, which only a free-running core has.
pub(crate) fn overflow_port(core: &Core) -> Signal<Out, Bit> {
    bus(core.buffer_beats().is_some().into())
}

/// The block that keeps a core's checksum. A bare stream has none, but waits as long as for a CRC.
enum Checksum {
    Crc,
    PipelinedCrc,
    Adler,
}

impl Checksum {
    fn of(core: &Core) -> Self {
        match Intake::wrapper(core) {
            Some(Wrapper::Zlib) => Self::Adler,
            _ if PipelinedCrc32::suits(core.lanes(), core.target()) => Self::PipelinedCrc,
            _ => Self::Crc,
        }
    }
}

#[derive(LogicBlock, Default)]
pub(crate) struct Intake {
    pub(crate) s_axis: Sink,
    pub(crate) bytes: ByteSource,
    /// Until a block ends, `last` is that of the block before it.
    pub(crate) frame: FrameSource,
    /// A beat's `tkeep` broke the rules.
    pub(crate) misshapen: Signal<Out, Bit>,
    /// Only in a free-running core: a byte has been dropped since reset.
    pub(crate) overflow: Signal<Out, Bit>,
    buffer: Vec<Buffer>,
    deadline: Vec<Deadline>,
    /// The beat on offer, from `s_axis` or the buffer.
    offered: Signal<Local, Bit>,
    offered_last: Signal<Local, Bit>,
    /// The block ends early if it is `ready`.
    cut: Signal<Local, Bit>,
    /// With a buffer, `due` has too many terms to be used on the same clock.
    was_due: Control<Bit>,
    keep: Keep,
    taking: Control<Bit>,
    ready: Control<Bit>,
    beats: Countdown,
    beat_data: Reg<Word>,
    beat_keep: Control<Word>,
    beat_ends_block: Control<Bit>,
    beat_is_misshapen: Control<Bit>,
    packet_ended: Control<Bit>,
    block_was_last: Control<Bit>,
    /// The bytes are not those that were sent, so the checksum must not vouch for them.
    spoiled: Reg<Bit>,
    taken: Signal<Local, Bit>,
    fills_block: Signal<Local, Bit>,
    ending: Signal<Local, Bit>,
    /// This block's start or end is also that of what the checksum covers.
    bounds_message: Signal<Local, Bit>,
    /// At most one of these lists holds a checksum.
    crc: Vec<Crc32>,
    pipelined_crc: Vec<PipelinedCrc32>,
    adler: Vec<Adler32>,
    size: Size,
    has_blocks: Param<Bit>,
    checks_each_block: Param<Bit>,
    top_lane: Param<Word>,
}

impl Intake {
    pub(crate) fn new(core: &Core) -> Self {
        let (lanes, has_blocks) = (core.lanes(), core.pipeline().has_blocks());
        let (options, group) = (core.options(), core.group_beats());
        let buffer = core
            .buffer_beats()
            .map(|beats| Buffer::new(lanes, beats, group, core.target()));
        let deadline = options
            .flush_after
            .map(|clocks| Deadline::new(clocks, group));
        let mut intake = Self {
            s_axis: Sink::new(lanes),
            bytes: ByteSource::new(lanes),
            frame: FrameSource::new(0),
            overflow: overflow_port(core),
            buffer: Vec::from_iter(buffer),
            deadline: Vec::from_iter(deadline),
            keep: Keep::new(lanes),
            beats: Countdown::new(core.block() / lanes),
            beat_data: Reg::sized(8 * lanes),
            beat_keep: Control::sized(lanes),
            block_was_last: Control::default().resets_to(1),
            size: Size::new(lanes),
            has_blocks: flag(has_blocks),
            checks_each_block: flag(
                Self::wrapper(core).is_none() || !(has_blocks || core.flushes()),
            ),
            top_lane: param(lanes - 1),
            ..Self::default()
        };
        match Checksum::of(core) {
            _ if Self::wrapper(core) == Some(Wrapper::Bare) => {}
            Checksum::Crc => intake.crc.push(Crc32::new(lanes)),
            Checksum::PipelinedCrc => intake.pipelined_crc.push(PipelinedCrc32::new(lanes)),
            Checksum::Adler => intake.adler.push(Adler32::new(lanes)),
        }
        intake
    }

    fn wrapper(core: &Core) -> Option<Wrapper> {
        match core.pipeline().container() {
            Some(Container::Deflate(wrapper)) => Some(wrapper),
            _ => None,
        }
    }

    /// The clocks from a block's last beat until its checksum and size are right.
    pub(crate) fn settling(core: &Core) -> usize {
        match Checksum::of(core) {
            Checksum::Crc => Crc32::latency(core.lanes()),
            Checksum::PipelinedCrc => PipelinedCrc32::latency(core.lanes()),
            Checksum::Adler => Adler32::latency(core.lanes()),
        }
    }
}

impl Logic for Intake {
    #[hdl_gen]
    fn update(&mut self) {
        self.s_axis.tready.next = self.ready.val();
        self.offered.next = self.s_axis.tvalid.val();
        self.offered_last.next = self.s_axis.tlast.val();
        self.keep.tkeep.next = self.s_axis.tkeep.val();
        self.beat_data.next = self.s_axis.tdata.val();
        self.cut.next = false;
        for i in 0..self.buffer.len() {
            Sink::link(&mut self.s_axis, &mut self.buffer[i].s_axis);
            self.buffer[i].m_axis.tready.next = self.ready.val();
            self.buffer[i].opens.next = self.frame.opens.val();
            self.offered.next = self.buffer[i].m_axis.tvalid.val();
            self.offered_last.next = self.buffer[i].m_axis.tlast.val();
            self.keep.tkeep.next = self.buffer[i].m_axis.tkeep.val();
            self.beat_data.next = self.buffer[i].m_axis.tdata.val();
            self.cut.next = self.buffer[i].is_gap.val();
        }
        self.keep.tlast.next = self.offered_last.val();
        self.frame.due.next = !self.block_was_last.val() | self.offered.val();
        for i in 0..self.deadline.len() {
            self.deadline[i].opens.next = self.frame.opens.val();
            self.deadline[i].room.next = self.bytes.room.val();
            self.deadline[i].ready.next = self.ready.val();
            self.deadline[i].has_bytes.next =
                self.offered.val() & self.keep.lawful.val().get_bit(0);
            self.deadline[i].has_last.next = self.offered.val() & self.offered_last.val();
            self.cut.next = self.cut.val() | self.deadline[i].cuts.val();
            // An idle core sends nothing, not even a header.
            self.frame.due.next = self.packet_ended.val() | self.offered.val();
        }

        // The flags are written without enables, whose wiring on iCE40 is slower than a LUT's.
        self.taken.next = self.ready.val() & self.offered.val();
        self.fills_block.next =
            self.has_blocks.val() & self.beats.at_last.val() & self.keep.lawful.val().get_bit(0);
        self.ending.next = (self.taken.val() & (self.offered_last.val() | self.fills_block.val()))
            | (self.ready.val() & self.cut.val());
        self.taking.next = (self.taking.val() & !self.ending.val())
            | (self.frame.opens.val() & !self.packet_ended.val());
        self.ready.next = self.taking.val() & !self.ending.val() & self.bytes.room.val();
        self.beats.restart.next = self.frame.opens.val();
        self.beats.step.next = self.taken.val() & self.keep.lawful.val().get_bit(0);
        self.beat_keep.next = 0.into();
        if self.taken.val() {
            self.beat_keep.next = self.keep.lawful.val();
        }
        self.beat_is_misshapen.next = self.taken.val() & self.keep.misshapen.val();
        self.beat_ends_block.next =
            self.ending.val() | (self.frame.opens.val() & self.packet_ended.val());
        self.block_was_last.next = self.frame.opens.val()
            | (self.block_was_last.val()
                & !(self.ready.val()
                    & self.cut.val()
                    & !(self.offered.val() & self.offered_last.val()))
                & !(self.taken.val()
                    & self.fills_block.val()
                    & self.keep.lawful.val().get_bit(self.top_lane.val().index())));
        self.packet_ended.next = (self.taken.val() & self.offered_last.val())
            | (self.packet_ended.val() & !(self.beat_ends_block.val() & self.block_was_last.val()));

        self.bounds_message.next = self.block_was_last.val() | self.checks_each_block.val();
        self.frame.checksum.next = 0.into();
        for i in 0..self.crc.len() {
            self.crc[i].clear.next = self.frame.opens.val() & self.bounds_message.val();
            self.crc[i].data.next = self.beat_data.val();
            self.crc[i].keep.next = self.beat_keep.val();
            self.crc[i].last.next = self.beat_ends_block.val() & self.bounds_message.val();
            self.frame.checksum.next = self.crc[i].value.val();
        }
        for i in 0..self.pipelined_crc.len() {
            self.pipelined_crc[i].clear.next = self.frame.opens.val() & self.bounds_message.val();
            self.pipelined_crc[i].data.next = self.beat_data.val();
            self.pipelined_crc[i].keep.next = self.beat_keep.val();
            self.frame.checksum.next = self.pipelined_crc[i].value.val();
        }
        for i in 0..self.adler.len() {
            self.adler[i].clear.next = self.frame.opens.val() & self.bounds_message.val();
            self.adler[i].data.next = self.beat_data.val();
            self.adler[i].keep.next = self.beat_keep.val();
            self.frame.checksum.next = self.adler[i].value.val();
        }
        self.spoiled.next = self.beat_is_misshapen.val()
            | (self.spoiled.val() & !(self.frame.opens.val() & self.bounds_message.val()));
        if self.top_lane.val().any() {
            self.frame.checksum.next =
                self.frame.checksum.val() ^ (bits::<WORD>(0) + self.spoiled.val());
        }
        self.size.clear.next = self.frame.opens.val() & self.bounds_message.val();
        self.size.keep.next = self.beat_keep.val();

        self.bytes.data.next = self.beat_data.val();
        self.bytes.keep.next = self.beat_keep.val();
        self.bytes.starts_block.next = self.frame.opens.val();
        self.bytes.ends_block.next = self.beat_ends_block.val();
        self.frame.last.next = self.block_was_last.val();
        self.frame.size.next = self.size.value.val();
        self.misshapen.next = self.beat_is_misshapen.val();
        for i in 0..self.buffer.len() {
            self.was_due.next = self.frame.due.val() | self.buffer[i].needs_block.val();
            self.frame.due.next = self.was_due.val();
            self.frame.size.next = self.buffer[i]
                .dropped
                .val()
                .replace_bit(32, self.buffer[i].has_dropped.val());
            self.misshapen.next = self.buffer[i].misshapen.val();
            self.overflow.next = self.buffer[i].overflow.val();
        }
    }
}
