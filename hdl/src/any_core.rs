//! The ports that every core has, around the one core that a description asks for.

use crate::audio::AudioCompressor;
use crate::decompressor::Decompressor;
use crate::dynamic::DynamicCompressor;
use crate::primitives::*;
use fanocore::{Core, CoreKind};

/// Exactly one of the lists holds a core.
#[derive(LogicBlock, Default)]
pub(crate) struct AnyCore {
    pub(crate) s_axis: Sink,
    pub(crate) m_axis: Source,
    pub(crate) error: Signal<Out, Bit>,
    dynamic: Vec<DynamicCompressor>,
    decompressor: Vec<Decompressor>,
    audio: Vec<AudioCompressor>,
}

impl AnyCore {
    pub(crate) fn new(core: &Core) -> Self {
        let mut any = Self {
            s_axis: Sink::new(core.options().lanes),
            m_axis: Source::new(core.output_bytes()),
            ..Self::default()
        };
        match core.kind() {
            CoreKind::Decompressor => any.decompressor.push(Decompressor::new(core)),
            CoreKind::AudioCompressor => any.audio.push(AudioCompressor::new(core)),
            _ => any.dynamic.push(DynamicCompressor::new(core)),
        }
        any
    }
}

impl Logic for AnyCore {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.dynamic.len() {
            Sink::link(&mut self.s_axis, &mut self.dynamic[i].s_axis);
            Source::link(&mut self.m_axis, &mut self.dynamic[i].m_axis);
            self.error.next = self.dynamic[i].error.val();
        }
        for i in 0..self.decompressor.len() {
            Sink::link(&mut self.s_axis, &mut self.decompressor[i].s_axis);
            Source::link(&mut self.m_axis, &mut self.decompressor[i].m_axis);
            self.error.next = self.decompressor[i].error.val();
        }
        for i in 0..self.audio.len() {
            Sink::link(&mut self.s_axis, &mut self.audio[i].s_axis);
            Source::link(&mut self.m_axis, &mut self.audio[i].m_axis);
            self.error.next = self.audio[i].error.val();
        }
    }
}
