//! Takes every beat of a source that cannot wait, and counts those that it has no space for.
//!
//! A group of channels is kept whole or dropped whole. Once one is dropped, so are all until the
//! buffer has drained: few long gaps cost fewer frames than many short ones. Each gap leaves as a null
//! beat, with `tlast` if the packet ended in it. A packet that ends while three gaps are waiting
//! has the next one counted in its own gap.

use super::gaps::Gaps;
use super::keep::Keep;
use super::phase::Phase;
use crate::primitives::*;

#[derive(LogicBlock, Default)]
pub(crate) struct Buffer {
    pub(crate) s_axis: Sink,
    pub(crate) m_axis: Source,
    /// The beat on offer stands for a gap.
    pub(crate) is_gap: Signal<Out, Bit>,
    /// A gap's beat has been taken, and the gap has `dropped` bytes. Both stand until `opens`.
    pub(crate) has_dropped: Signal<Out, Bit>,
    pub(crate) dropped: Signal<Out, Word>,
    /// A block is opened, so the one before it has had its gap recorded.
    pub(crate) opens: Signal<In, Bit>,
    /// The next gap waits for `opens`.
    pub(crate) needs_block: Signal<Out, Bit>,
    /// A byte has been dropped since reset.
    pub(crate) overflow: Signal<Out, Bit>,
    /// A beat's `tkeep` broke the rules, whether or not it was kept.
    pub(crate) misshapen: Signal<Out, Bit>,
    keep: Keep,
    kept_bytes: Signal<Local, Word>,
    /// The beat that came a clock ago, unless it was null.
    arrived: Control<Bit>,
    beat: Reg<Word>,
    beat_bytes: Reg<Word>,
    beat_is_misshapen: Control<Bit>,
    phase: Phase,
    resumes: Signal<Local, Bit>,
    admits: Signal<Local, Bit>,
    drops: Signal<Local, Bit>,
    dropping: Control<Bit>,
    writing: Control<Bit>,
    written: Reg<Word>,
    fifo: Fifo,
    popping: Control<Bit>,
    popped: Control<Bit>,
    space_moves: Control<Bit>,
    space_falls: Control<Bit>,
    space_step: Signal<Local, Word>,
    /// The beats that would be free after one more group and those under way; negative if none.
    space: Control<Word>,
    drained: Control<Bit>,
    /// The gap that is being counted: that there is one, that it has bytes, and that it has `tlast`.
    counting: Control<Bit>,
    counted_bytes: Control<Bit>,
    counted_last: Control<Bit>,
    closes_gap: Signal<Local, Bit>,
    gaps: Gaps,
    /// The buffer has drained, and every closed gap has been served.
    caught_up: Control<Bit>,
    /// The beats in the FIFO came after a gap that has not entered `skid`.
    gap_is_first: Control<Bit>,
    /// The oldest gap is offered to `skid`, has entered it, and has left it.
    offering: Control<Bit>,
    entered: Control<Bit>,
    served: Control<Bit>,
    /// Its words are the FIFO's, above a bit that marks a gap and is low in a word that is not valid.
    skid: Skid,
    overflowed: Control<Bit>,
    all_space: Param<Word>,
    sign: Param<Word>,
    lanes: Param<Word>,
    _lanes: usize,
}

impl Buffer {
    /// For `beats` of `lanes` bytes: a power of two, and at least eight and two groups.
    pub(crate) fn new(lanes: usize, beats: usize, group_beats: usize, target: Target) -> Self {
        let (width, all_space) = (9 * lanes + 1, beats - group_beats - 2);
        Self {
            s_axis: Sink::new(lanes),
            m_axis: Source::new(lanes),
            dropped: bus(32),
            keep: Keep::new(lanes),
            kept_bytes: bus(clog2(lanes + 1)),
            beat: Reg::sized(width),
            beat_bytes: Reg::sized(clog2(lanes + 1)),
            phase: Phase::new(group_beats),
            written: Reg::sized(width),
            fifo: Fifo::unguarded(width, beats)
                .buffered()
                .long()
                .registered_on(target),
            space: Control::sized(clog2(beats) + 1).resets_to(all_space),
            space_step: bus(clog2(beats) + 1),
            skid: Skid::new(width + 1),
            gaps: Gaps::new(clog2(lanes + 1)),
            all_space: param(all_space),
            sign: param(clog2(beats)),
            lanes: param(lanes),
            _lanes: lanes,
            ..Self::default()
        }
    }
}

impl Logic for Buffer {
    #[hdl_gen]
    fn update(&mut self) {
        self.s_axis.tready.next = true;
        self.keep.tkeep.next = self.s_axis.tkeep.val();
        self.keep.tlast.next = self.s_axis.tlast.val();
        self.kept_bytes.next = 0.into();
        for lane in 0..self._lanes {
            if self.keep.lawful.val().get_bit(lane) {
                self.kept_bytes.next = (lane + 1).to_bits();
            }
        }
        self.arrived.next =
            self.s_axis.tvalid.val() & (self.s_axis.tkeep.val().any() | self.s_axis.tlast.val());
        self.beat.next =
            (((self.s_axis.tdata.val() << self.lanes.val()) | self.s_axis.tkeep.val()) << 1)
                .replace_bit(0, self.s_axis.tlast.val());
        self.beat_bytes.next = self.kept_bytes.val();
        self.beat_is_misshapen.next = self.s_axis.tvalid.val() & self.keep.misshapen.val();
        self.phase.step.next = self.arrived.val();
        self.phase.restart.next = self.arrived.val() & self.beat.val().get_bit(0);

        self.resumes.next = self.caught_up.val() & self.phase.at_first.val();
        self.admits.next = self.resumes.val();
        if !self.dropping.val() {
            self.admits.next =
                !(self.phase.at_first.val() & self.space.val().get_bit(self.sign.val().index()));
        }
        self.drops.next = self.arrived.val() & !self.admits.val();
        self.dropping.next = (self.dropping.val() | self.arrived.val()) & !self.admits.val();
        self.writing.next = self.arrived.val() & self.admits.val();
        self.written.next = self.beat.val();
        self.fifo.write.next = self.writing.val();
        self.fifo.write_data.next = self.written.val();
        self.popping.next = self.skid.will_be_open.val() & !self.gap_is_first.val();
        self.fifo.ready.next = self.popping.val();
        self.popped.next = self.fifo.valid.val() & self.popping.val();
        self.space_moves.next = self.writing.val() ^ self.popped.val();
        self.space_falls.next = self.writing.val() & !self.popped.val();
        // One adder, whose operand is 0, 1 or all ones, straight from those two registers.
        self.space_step.next = 0.into();
        if self.space_falls.val() {
            self.space_step.next = !bits::<WORD>(0);
        }
        self.space.next =
            self.space.val() + self.space_step.val().replace_bit(0, self.space_moves.val());
        // It lags, but dropping starts only when the buffer is far from empty.
        self.drained.next = self.space.val() == self.all_space.val();

        self.is_gap.next = self.skid.data.val().get_bit(0);
        self.closes_gap.next = self.counting.val()
            & ((self.counted_last.val() & self.gaps.can_close.val()) | self.resumes.val());
        self.counting.next = self.drops.val() | (self.counting.val() & !self.closes_gap.val());
        self.counted_bytes.next = (self.drops.val() & self.beat_bytes.val().any())
            | (self.counted_bytes.val() & !self.closes_gap.val());
        self.counted_last.next = (self.drops.val() & self.beat.val().get_bit(0))
            | (self.counted_last.val() & !self.closes_gap.val());
        self.gaps.bytes.next = 0.into();
        if self.drops.val() {
            self.gaps.bytes.next = self.beat_bytes.val();
        }
        self.gaps.closes.next = self.closes_gap.val();
        self.gaps.flags.next = bits::<2>(0)
            .replace_bit(0, self.counted_bytes.val())
            .replace_bit(1, self.counted_last.val());
        self.gaps.release.next = self.served.val() & self.opens.val();
        self.caught_up.next = self.drained.val()
            & !self.closes_gap.val()
            & !self.gaps.has_more.val()
            & (self.served.val() | !self.gaps.valid.val());
        self.gap_is_first.next = (self.counting.val() & self.resumes.val())
            | (self.gap_is_first.val() & !(self.offering.val() & self.skid.is_open.val()));
        self.offering.next = self.gaps.valid.val()
            & !self.entered.val()
            & !(self.offering.val() & self.skid.is_open.val())
            & (self.drained.val() | self.gap_is_first.val());
        self.entered.next = (self.offering.val() & self.skid.is_open.val())
            | (self.entered.val() & !self.gaps.release.val());
        self.served.next = (self.is_gap.val() & self.m_axis.tready.val())
            | (self.served.val() & !self.opens.val());
        self.overflowed.next = self.overflowed.val() | self.counted_bytes.val();

        self.skid.write.next = (self.fifo.valid.val() & self.popping.val()) | self.offering.val();
        self.skid.write_data.next = self.fifo.data.val() << 1;
        if self.offering.val() {
            self.skid.write_data.next =
                ((self.fifo.data.val() >> (self.lanes.val() + 1) << (self.lanes.val() + 2)) | 1)
                    .replace_bit(1, self.gaps.has_last.val());
        }
        self.skid.ready.next = self.m_axis.tready.val();
        self.m_axis.tvalid.next = self.skid.valid.val();
        self.m_axis.tdata.next = self.skid.data.val() >> (self.lanes.val() + 2);
        self.m_axis.tkeep.next = self.skid.data.val() >> 2;
        self.m_axis.tlast.next = self.skid.data.val().get_bit(1);
        self.has_dropped.next = self.served.val() & self.gaps.has_bytes.val();
        self.dropped.next = self.gaps.dropped.val();
        self.needs_block.next = self.served.val() & self.gaps.has_more.val();
        self.overflow.next = self.overflowed.val();
        self.misshapen.next = self.beat_is_misshapen.val();
    }
}
