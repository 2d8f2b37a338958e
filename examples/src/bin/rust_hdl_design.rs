//! A core inside a RustHDL design of one's own. It prints the design's Verilog, whose top is `top`.
//!
//! The design captures a bus that idles high. OR-bits removes zeros, so each sample is inverted first.

use fanocore::{Core, CoreKind, CoreOptions, Error};
use fanocore_hdl::CoreBlock;
// The `rust-hdl` crate's prelude holds the same items.
use rust_hdl_core::prelude::*;

#[derive(LogicBlock)]
struct Capture {
    clk: Signal<In, Clock>,
    rst: Signal<In, Bit>,
    s_axis_tdata: Signal<In, Bits<8>>,
    s_axis_tkeep: Signal<In, Bits<1>>,
    s_axis_tvalid: Signal<In, Bit>,
    s_axis_tready: Signal<Out, Bit>,
    s_axis_tlast: Signal<In, Bit>,
    m_axis_tdata: Signal<Out, Bits<8>>,
    m_axis_tkeep: Signal<Out, Bits<1>>,
    m_axis_tvalid: Signal<Out, Bit>,
    m_axis_tready: Signal<In, Bit>,
    m_axis_tlast: Signal<Out, Bit>,
    error: Signal<Out, Bit>,
    core: CoreBlock,
}

impl Logic for Capture {
    #[hdl_gen]
    fn update(&mut self) {
        self.core.clk.next = self.clk.val();
        self.core.rst.next = self.rst.val();
        self.core.s_axis_tdata.next = !self.s_axis_tdata.val();
        self.core.s_axis_tkeep.next = self.s_axis_tkeep.val();
        self.core.s_axis_tvalid.next = self.s_axis_tvalid.val();
        self.core.s_axis_tlast.next = self.s_axis_tlast.val();
        self.s_axis_tready.next = self.core.s_axis_tready.val();
        self.m_axis_tdata.next = self.core.m_axis_tdata.val();
        self.m_axis_tkeep.next = self.core.m_axis_tkeep.val();
        self.m_axis_tvalid.next = self.core.m_axis_tvalid.val();
        self.m_axis_tlast.next = self.core.m_axis_tlast.val();
        self.core.m_axis_tready.next = self.m_axis_tready.val();
        self.error.next = self.core.error.val();
    }
}

fn main() -> Result<(), Error> {
    let core = Core::new(CoreKind::OrBits, CoreOptions::default())?;
    let mut design = Capture {
        core: CoreBlock::new(&core, "capture_or_bits")?,
        clk: Signal::default(),
        rst: Signal::default(),
        s_axis_tdata: Signal::default(),
        s_axis_tkeep: Signal::default(),
        s_axis_tvalid: Signal::default(),
        s_axis_tready: Signal::default(),
        s_axis_tlast: Signal::default(),
        m_axis_tdata: Signal::default(),
        m_axis_tkeep: Signal::default(),
        m_axis_tvalid: Signal::default(),
        m_axis_tready: Signal::default(),
        m_axis_tlast: Signal::default(),
        error: Signal::default(),
    };
    design.connect_all();
    print!("{}", generate_verilog(&design));
    Ok(())
}
