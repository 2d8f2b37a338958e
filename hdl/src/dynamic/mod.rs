//! The compressor that builds its tables on the chip.

use crate::primitives::*;
use fanocore::Core;

#[derive(LogicBlock, Default)]
pub(crate) struct DynamicCompressor {
    pub(crate) s_axis: Sink,
    pub(crate) m_axis: Source,
    pub(crate) error: Signal<Out, Bit>,
}

impl DynamicCompressor {
    pub(crate) fn new(_core: &Core) -> Self {
        panic!("this core is not built yet")
    }
}

impl Logic for DynamicCompressor {
    fn update(&mut self) {}
}
