//! The OR-bits stage: blocks of 512 bytes, each packed under three levels of masks or left as it is.
//!
//! `store -> sender -> packer`. Which form is smaller is known only at a block's end, so the store
//! keeps both, and one block is sent while the next comes in. At one lane it also keeps the bytes
//! that are not zero apart, so that a packed block takes no longer to send than to take. Wider
//! stages send every beat of a packed block, and the packer closes the gaps that its zeros leave.

mod intake;
mod level;
mod sender;
mod store;
mod walk;

use crate::primitives::*;
use crate::stages::intake::Keep;
use crate::stages::packer::{Packer, Shape};
use sender::Sender;

#[derive(Clone, Copy)]
pub(crate) struct Geometry {
    pub(crate) lanes: usize,
    /// The format has 3. Fewer make blocks small enough for a formal proof.
    pub(crate) levels: usize,
    /// The input is frames, each up to `tlast`, whose headers pass as they are.
    pub(crate) framed: bool,
    /// Each frame leaves whole, with `tlast`, and not only a packet's last.
    pub(crate) flushes: bool,
    pub(crate) target: Target,
}

impl Geometry {
    /// The stage as the format has it, for bare bytes.
    pub(crate) fn standard(lanes: usize, target: Target) -> Self {
        Self {
            lanes,
            levels: 3,
            framed: false,
            flushes: false,
            target,
        }
    }

    fn block(self) -> usize {
        1 << (3 * self.levels)
    }

    fn beats(self) -> usize {
        self.block() / self.lanes
    }

    /// The width of a count of beats, from none to a full block's.
    fn count_bits(self) -> usize {
        clog2(self.beats()) + 1
    }
}

#[derive(LogicBlock, Default)]
pub(crate) struct OrBits {
    pub(crate) s_axis: Sink,
    /// With `tlast`: the packet ends here, and not only a frame of it.
    pub(crate) ends_packet: Signal<In, Bit>,
    pub(crate) m_axis: Source,
    /// The same for `m_axis`.
    pub(crate) ended_packet: Signal<Out, Bit>,
    /// A beat's `tkeep` broke the rules. Reset clears it.
    pub(crate) error: Signal<Out, Bit>,
    keep: Keep,
    sender: Sender,
    packer: Packer,
    failed: Control<Bit>,
    /// Frames come from a packer, which keeps the rules and sends no null beats.
    trusts_input: Param<Bit>,
}

impl OrBits {
    pub(crate) fn new(geometry: Geometry, output_bytes: usize) -> Self {
        Self {
            s_axis: Sink::new(geometry.lanes),
            m_axis: Source::new(output_bytes),
            sender: Sender::new(geometry),
            packer: Packer::new(Shape {
                lanes: geometry.lanes,
                code_bits: 8,
                output_bytes,
                lead: Sender::lead(geometry.target),
                target: geometry.target,
            }),
            keep: Keep::new(geometry.lanes),
            trusts_input: flag(geometry.framed),
            ..Self::default()
        }
    }
}

impl Logic for OrBits {
    #[hdl_gen]
    fn update(&mut self) {
        Sink::link(&mut self.s_axis, &mut self.sender.s_axis);
        self.keep.tkeep.next = self.s_axis.tkeep.val();
        self.keep.tlast.next = self.s_axis.tlast.val();
        if !self.trusts_input.val() {
            self.sender.s_axis.tkeep.next = self.keep.lawful.val();
            self.sender.s_axis.tvalid.next = self.s_axis.tvalid.val()
                & (self.keep.lawful.val().get_bit(0) | self.s_axis.tlast.val());
        }
        self.sender.ends_packet.next = self.ends_packet.val();
        CodeSource::join(&mut self.sender.codes, &mut self.packer.codes);
        Source::link(&mut self.m_axis, &mut self.packer.m_axis);
        self.ended_packet.next = self.packer.ends_packet.val();
        self.failed.next = self.failed.val()
            | (self.s_axis.tvalid.val()
                & self.sender.s_axis.tready.val()
                & self.keep.misshapen.val());
        self.error.next = self.failed.val();
    }
}
