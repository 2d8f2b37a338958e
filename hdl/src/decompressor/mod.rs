//! The `decompressor` core.

use crate::primitives::*;
use fanocore::Core;

#[derive(LogicBlock, Default)]
pub(crate) struct Decompressor {
    pub(crate) s_axis: Sink,
    pub(crate) m_axis: Source,
    pub(crate) error: Signal<Out, Bit>,
}

impl Decompressor {
    pub(crate) fn new(_core: &Core) -> Self {
        panic!("this core is not built yet")
    }
}

impl Logic for Decompressor {
    fn update(&mut self) {}
}
