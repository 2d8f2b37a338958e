//! The script of a header and a trailer: the codes that surround the data, one a step.

use crate::crc::Crc32;
use crate::lookup;
use crate::primitives::LENGTH_BITS;
use fanocore::layout::*;
use fanocore::{Codeword, Table};

/// What a step does besides sending its code. [`super::Player`] decodes these numbers: from 8 up,
/// the step adds a byte that is known only at run time, numbered by the low three bits.
#[derive(Clone, Copy)]
pub(crate) enum Action {
    Send = 0,
    Align = 1,
    Close = 2,
    /// The OR-bits and not-first flags of a `.fano` header.
    KindFlags = 4,
    /// A one in a packet's last frame.
    LastMark = 5,
    Crc = 8,
    /// The frame's index in `.fano`, the packet's size in gzip.
    Count = 12,
}

/// The bits that an [`Action`] takes, below the code of its step.
pub(crate) const ACTION_BITS: usize = 4;

/// A list of steps being written. Neighbouring bits share a step, up to the packer's longest code.
pub(crate) struct Script {
    steps: Vec<u64>,
    code_bits: usize,
    bits: u64,
    length: usize,
}

impl Script {
    pub(crate) fn new(code_bits: usize) -> Self {
        Self {
            steps: Vec::new(),
            code_bits,
            bits: 0,
            length: 0,
        }
    }

    fn step(&mut self, action: u64, bits: u64, length: usize) {
        self.steps
            .push(lookup::entry(bits, length) << ACTION_BITS | action);
    }

    /// Finishes the step that is being filled, and returns the number of the next.
    pub(crate) fn mark(&mut self) -> usize {
        if self.length > 0 {
            self.step(Action::Send as u64, self.bits, self.length);
            (self.bits, self.length) = (0, 0);
        }
        self.steps.len()
    }

    pub(crate) fn bits(&mut self, value: u32, width: u32) {
        for bit in 0..width {
            self.bits |= u64::from(value >> bit & 1) << self.length;
            self.length += 1;
            if self.length == self.code_bits {
                self.mark();
            }
        }
    }

    pub(crate) fn bytes(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.bits(byte.into(), 8));
    }

    /// A step of its own that sends `length` bits and does `action`.
    pub(crate) fn act(&mut self, action: Action, bits: u64, length: usize) {
        self.mark();
        self.step(action as u64, bits, length);
    }

    /// The low `bytes` bytes of [`Action::Crc`] or [`Action::Count`].
    pub(crate) fn field(&mut self, field: Action, bytes: u64) {
        self.mark();
        (0..bytes).for_each(|byte| self.step(field as u64 + byte, 0, 8));
    }

    /// Steps that send nothing.
    pub(crate) fn wait(&mut self, steps: usize) {
        (0..steps).for_each(|_| self.act(Action::Send, 0, 0));
    }

    pub(crate) fn fano_header(&mut self, frame_type: u8) {
        self.bytes(&MAGIC);
        self.bytes(&[VERSION]);
        self.act(Action::KindFlags, frame_type.into(), 8);
        self.field(Action::Count, 2);
    }

    pub(crate) fn finish(mut self) -> Vec<u64> {
        self.mark();
        self.steps
    }

    /// The bits of a step.
    pub(crate) fn width(code_bits: usize) -> usize {
        ACTION_BITS + LENGTH_BITS + code_bits
    }
}

/// What a [`super::Framer`] sends before each block and after it.
pub(crate) struct Framing {
    pub(super) steps: Vec<u64>,
    pub(super) header_steps: usize,
    pub(super) code_bits: usize,
    pub(super) gzip: bool,
}

impl Framing {
    /// The framing that sends `header`, and after the data `end` and the format's trailer.
    /// `coder_latency` is the clocks from a beat leaving the framer to its last code coming back.
    pub(crate) fn new(
        mut header: Script,
        end: Codeword,
        gzip: bool,
        lanes: usize,
        coder_latency: usize,
    ) -> Self {
        let header_steps = header.mark();
        let mut script = header;
        script.wait(coder_latency.saturating_sub(super::Player::LATENCY));
        script.act(Action::Align, end.packed(), end.length().into());
        if !gzip {
            script.act(Action::LastMark, 0, 8);
        }
        // The first step of the trailer reads its field three clocks after the last beat.
        let waited = script.mark() - header_steps + 3;
        script.wait(Crc32::latency(lanes).saturating_sub(waited));
        script.field(Action::Crc, 4);
        if gzip {
            script.field(Action::Count, 4);
        }
        script.act(Action::Close, 0, 0);
        Self {
            code_bits: script.code_bits,
            steps: script.finish(),
            header_steps,
            gzip,
        }
    }

    /// The steps that depend on the table: the header, and the end code after it.
    pub(crate) fn table_steps(&self) -> &[u64] {
        &self.steps[..=self.header_steps]
    }
}

/// The header of a `.fano` frame that carries `table`, or its fingerprint.
pub(crate) fn fano_table(script: &mut Script, table: &Table, fingerprint: bool) {
    if fingerprint {
        script.fano_header(TYPE_FINGERPRINT);
        script.bits(table.fingerprint(), 32);
    } else {
        script.fano_header(TYPE_TABLE);
        script.bytes(&packed_table(table));
    }
}
