//! Plays the steps of a script from block RAM, filling in the fields known only at run time.
//!
//! One step a clock; latency 2 clocks, and the fields are read on the clock that the code leaves.

use super::script::Script;
use crate::primitives::*;
use fanocore::layout::{FLAG_CONTINUES, FLAG_OR_BITS};

#[derive(LogicBlock, Default)]
pub(crate) struct Player {
    pub(crate) play: Signal<In, Bit>,
    pub(crate) step: Signal<In, Word>,
    pub(crate) crc: Signal<In, Word>,
    pub(crate) count: Signal<In, Word>,
    /// The frame is not its packet's first.
    pub(crate) continues: Signal<In, Bit>,
    /// The frame is its packet's last.
    pub(crate) last: Signal<In, Bit>,
    /// The step's code, for the first lane; all zero on a clock with no step. `room` is not used.
    pub(crate) codes: CodeSource,
    /// Replaces one step, in a player that is loadable.
    pub(crate) write: Signal<In, Bit>,
    pub(crate) write_address: Signal<In, Word>,
    pub(crate) write_data: Signal<In, Word>,
    ram: Ram,
    reading: Control<Bit>,
    playing: Control<Bit>,
    entry: Reg<Word>,
    action: Signal<Local, Bits<4>>,
    field: Signal<Local, Word>,
    or_bits: Param<Bit>,
    kind_flags: Param<Word>,
    continues_flag: Param<Word>,
}

impl Player {
    pub(crate) const LATENCY: usize = 2;

    /// With `or_bits`, every frame is flagged so and closed; without, only a packet's last is closed.
    pub(crate) fn new(steps: Vec<u64>, code_bits: usize, or_bits: bool, loadable: bool) -> Self {
        let (width, address_bits) = (Script::width(code_bits), clog2(steps.len()));
        let ram = if loadable { Ram::preloaded } else { Ram::rom };
        Self {
            step: bus(address_bits),
            crc: bus(32),
            count: bus(32),
            codes: CodeSource::new(1, code_bits),
            write_address: bus(address_bits),
            write_data: bus(width),
            ram: ram(steps, width),
            entry: Reg::sized(width),
            field: bus(8),
            or_bits: flag(or_bits),
            kind_flags: param(u8::from(or_bits) * FLAG_OR_BITS),
            continues_flag: param(FLAG_CONTINUES),
            ..Self::default()
        }
    }
}

impl Logic for Player {
    #[hdl_gen]
    fn update(&mut self) {
        self.ram.write_enable.next = self.write.val();
        self.ram.write_address.next = self.write_address.val();
        self.ram.write_data.next = self.write_data.val();
        self.ram.read_enable.next = true;
        self.ram.read_address.next = self.step.val();
        self.reading.next = self.play.val();
        self.playing.next = self.reading.val();
        self.entry.next = 0.into();
        if self.reading.val() {
            self.entry.next = self.ram.read_data.val();
        }

        self.action.next = self.entry.val().get_bits::<4>(0);
        self.field.next = 0.into();
        if self.action.val().get_bit(3) {
            self.field.next =
                (self.crc.val() | (self.count.val() << 32)) >> ((self.entry.val() & 7) << 3);
        } else if self.action.val() == 4 {
            self.field.next = self.kind_flags.val();
            if self.continues.val() {
                self.field.next = self.kind_flags.val() | self.continues_flag.val();
            }
        } else if self.action.val() == 5 {
            self.field.next = self.field.val() + self.last.val();
        }
        self.codes.valid.next = self.playing.val();
        self.codes.lengths.next = self.entry.val() >> 4;
        self.codes.bits.next = (self.entry.val() >> 8) | self.field.val();
        self.codes.align.next = self.action.val() == 1;
        self.codes.close.next = (self.action.val() == 2) & (self.last.val() | self.or_bits.val());
        self.codes.last.next = self.last.val();
    }
}
