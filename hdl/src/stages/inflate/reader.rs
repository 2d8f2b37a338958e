//! Turns the bits of DEFLATE blocks into literals, lengths and distances, and lends its cursor to
//! whatever reads the bytes around them.
//!
//! ```text
//! reservoir -> cursor -> values -> tokens
//!               ^  ^        |
//!               |  table <--+
//!               +- blocks <-+
//! ```

use super::Shape;
use super::blocks::Blocks;
use super::cursor::{Cursor, StepSource};
use super::reservoir::Reservoir;
use super::table::Table;
use super::values::Values;
use crate::primitives::*;

#[derive(LogicBlock, Default)]
pub(crate) struct Reader {
    pub(crate) s_axis: Sink,
    /// As [`Reservoir`] has them.
    pub(crate) dropping: Signal<In, Bit>,
    pub(crate) next_packet: Signal<In, Bit>,
    pub(crate) ended: Signal<Out, Bit>,
    pub(crate) retire: Signal<Out, Bit>,
    /// Asks for a stream's blocks, which end with `done`; or for a byte, which comes as a `field`.
    pub(crate) take_blocks: Signal<In, Bit>,
    pub(crate) take_byte: Signal<In, Bit>,
    pub(crate) done: Signal<Out, Bit>,
    pub(crate) room: Signal<In, Bit>,
    /// As [`Values`] has them.
    pub(crate) value: Signal<Out, Word>,
    pub(crate) field: Signal<Out, Bit>,
    pub(crate) literal: Signal<Out, Bit>,
    pub(crate) length: Signal<Out, Bit>,
    pub(crate) distance: Signal<Out, Bit>,
    pub(crate) cut: Signal<Out, Bit>,
    pub(crate) fault: Signal<Out, Bit>,
    reservoir: Reservoir,
    cursor: Cursor,
    values: Values,
    blocks: Blocks,
    table: Table,
}

impl Reader {
    pub(crate) fn new(shape: Shape) -> Self {
        Self {
            s_axis: Sink::new(1),
            value: bus(shape.value_bits()),
            reservoir: Reservoir::new(shape),
            cursor: Cursor::new(shape),
            values: Values::new(shape),
            table: Table::new(shape),
            ..Self::default()
        }
    }
}

impl Logic for Reader {
    #[hdl_gen]
    fn update(&mut self) {
        Sink::link(&mut self.s_axis, &mut self.reservoir.s_axis);
        self.reservoir.dropping.next = self.dropping.val();
        self.reservoir.next_packet.next = self.next_packet.val();
        self.reservoir.position.next = self.cursor.position.val();
        self.reservoir.shown.next = self.cursor.shown.val();

        self.cursor.dropping.next = self.dropping.val();
        self.cursor.room.next = self.room.val();
        self.cursor.bits.next = self.reservoir.bits.val();
        self.cursor.has_step.next = self.reservoir.has_step.val();
        self.cursor.has_two_steps.next = self.reservoir.has_two_steps.val();
        self.cursor.entry.next = self.table.entry.val();
        self.cursor.take_codes.next = self.blocks.take_codes.val();
        self.cursor.take_lengths.next = self.table.take_lengths.val();
        self.cursor.more_lengths.next = self.table.more_lengths.val();
        self.cursor.take_field.next =
            self.take_byte.val() | self.blocks.take_field.val() | self.table.take_field.val();
        self.cursor.count.next = 8.into();
        if self.blocks.take_field.val() {
            self.cursor.count.next = self.blocks.count.val();
        } else if self.table.take_field.val() {
            self.cursor.count.next = bit_cast::<4, 3>(self.table.count.val());
        }
        self.cursor.copying.next = self.blocks.copying.val();

        StepSource::join(&mut self.cursor.step, &mut self.values.step);
        self.values.dropping.next = self.dropping.val();
        self.values.is_overdrawn.next = self.reservoir.is_overdrawn.val();

        self.blocks.start.next = self.take_blocks.val();
        self.blocks.dropping.next = self.dropping.val();
        self.blocks.field.next = self.values.field.val();
        self.blocks.value.next = self.values.value.val().get_bits::<8>(0);
        self.blocks.offset.next = self.cursor.position.val().get_bits::<3>(0);
        self.blocks.copies.next = self.cursor.copies.val();
        self.blocks.declared.next = self.table.done.val();
        self.blocks.end_code.next = self.values.end_code.val();

        self.table.start.next = self.blocks.declare.val();
        self.table.is_fixed.next = self.blocks.is_fixed.val();
        self.table.dropping.next = self.dropping.val();
        self.table.address.next = self.cursor.address.val();
        self.table.field.next = self.values.field.val();
        self.table.length.next = self.values.literal.val();
        self.table.repeat.next = self.values.length.val();
        self.table.value.next = self.values.value.val().get_bits::<7>(0);
        self.table.extra_bits.next = self.values.extra_bits.val();

        self.ended.next = self.reservoir.ended.val();
        self.retire.next = self.reservoir.retire.val();
        self.done.next = self.blocks.done.val();
        self.value.next = self.values.value.val();
        self.field.next = self.values.field.val();
        self.literal.next = self.values.literal.val() & !self.blocks.declaring.val();
        self.length.next = self.values.length.val();
        self.distance.next = self.values.distance.val();
        self.cut.next = self.values.cut.val();
        self.fault.next =
            self.values.bad_code.val() | self.blocks.fault.val() | self.table.fault.val();
    }
}
