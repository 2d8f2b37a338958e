//! Steps through the script: the header, a wait for the body, and the trailer.
//!
//! One step a clock while there is room. A step whose condition fails takes its clock and is not played.

use super::script::Framing;
use crate::primitives::*;

#[derive(LogicBlock, Default)]
pub(super) struct Sequencer {
    pub(super) due: Signal<In, Bit>,
    pub(super) room: Signal<In, Bit>,
    pub(super) body_ends: Signal<In, Bit>,
    /// A bit for each condition that does not hold.
    pub(super) failed: Signal<In, Word>,
    pub(super) is_idle: Signal<Out, Bit>,
    /// The header is done.
    pub(super) opens: Signal<Out, Bit>,
    /// The next step is the trailer's last.
    pub(super) closing: Signal<Out, Bit>,
    pub(super) play: Signal<Out, Bit>,
    pub(super) step: Signal<Out, Word>,
    idle: Control<Bit>,
    playing: Control<Bit>,
    opening: Control<Bit>,
    next_step: Reg<Word>,
    at_header_end: Control<Bit>,
    at_trailer_end: Control<Bit>,
    /// For each condition: the next step needs it.
    needs: Vec<Reg<Bit>>,
    stepping: Signal<Local, Bit>,
    /// A script that records gaps gives `stepping` too many loads to come from the FIFO within a
    /// clock. So its steps are a clock behind `playing` and `room`, which the packer's lead allows.
    steps_late: Control<Bit>,
    records_gaps: Param<Bit>,
    header_end: Param<Word>,
    trailer_end: Param<Word>,
    /// For each condition, a bit for each step that needs it.
    conditional_steps: Vec<Param<Word>>,
}

impl Sequencer {
    pub(super) fn new(framing: &Framing) -> Self {
        let steps = framing.steps.len();
        Self {
            failed: bus(framing.conditional_steps.len()),
            step: bus(clog2(steps)),
            idle: Control::default().resets_to(1),
            next_step: Reg::sized(clog2(steps)),
            needs: (framing.conditional_steps.iter())
                .map(|_| Reg::default())
                .collect(),
            records_gaps: flag(framing.records_gaps),
            header_end: param(framing.header_steps - 1),
            trailer_end: param(steps - 1),
            conditional_steps: framing
                .conditional_steps
                .iter()
                .cloned()
                .map(param)
                .collect(),
            ..Self::default()
        }
    }
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        // The flags are written without enables, whose wiring on iCE40 is slower than a LUT's.
        self.stepping.next = self.playing.val() & self.room.val();
        if self.records_gaps.val() {
            self.steps_late.next = self.stepping.val()
                & !(self.steps_late.val() & (self.at_header_end.val() | self.at_trailer_end.val()));
            self.stepping.next = self.steps_late.val();
        }
        self.opening.next = self.stepping.val() & self.at_header_end.val();
        self.idle.next =
            (self.stepping.val() & self.at_trailer_end.val()) | (self.idle.val() & !self.due.val());
        self.playing.next = (self.idle.val() & self.due.val())
            | self.body_ends.val()
            | (self.playing.val()
                & !(((self.steps_late.val() & self.records_gaps.val())
                    | (self.room.val() & !self.records_gaps.val()))
                    & (self.at_header_end.val() | self.at_trailer_end.val())));
        self.at_header_end.next = (self.at_header_end.val() & !self.stepping.val())
            | (self.stepping.val() & (self.next_step.val() == self.header_end.val() - 1));
        self.at_trailer_end.next = (self.at_trailer_end.val() & !self.stepping.val())
            | (self.stepping.val() & (self.next_step.val() == self.trailer_end.val() - 1));
        self.next_step.next = self.next_step.val() + self.stepping.val();
        if self.idle.val() {
            self.next_step.next = 0.into();
        }

        self.play.next = self.stepping.val();
        for i in 0..self.conditional_steps.len() {
            self.needs[i].next = (self.needs[i].val() & !self.stepping.val())
                | (self.stepping.val()
                    & (self.conditional_steps[i].val() >> 1 >> self.next_step.val()).get_bit(0));
            if self.idle.val() {
                self.needs[i].next = self.conditional_steps[i].val().get_bit(0);
            }
            if self.conditional_steps[i].val().any()
                & self.needs[i].val()
                & self.failed.val().get_bit(i)
            {
                self.play.next = false;
            }
        }
        self.step.next = self.next_step.val();
        self.is_idle.next = self.idle.val();
        self.opens.next = self.opening.val();
        self.closing.next = self.at_trailer_end.val();
    }
}
