//! A partial beat that is not the last breaks the stream's rules, and raises `error`.

mod suite;

use fanocore::CoreKind;
use fanocore_sim::{Design, Simulator, Stimulus};
use suite::text_table;

/// The harness keeps the rules, so this takes the top byte out of any beat that starts with `!`.
const THINNER: &str = "
module thinner (
    input wire clk, rst, s_axis_tvalid, s_axis_tlast, m_axis_tready,
    input wire [15:0] s_axis_tdata, input wire [1:0] s_axis_tkeep,
    output wire [15:0] m_axis_tdata, output wire [1:0] m_axis_tkeep,
    output wire s_axis_tready, m_axis_tvalid, m_axis_tlast, error
);
    core core(clk, rst, s_axis_tdata, s_axis_tkeep & {s_axis_tdata[7:0] != \"!\", 1'b1},
        s_axis_tvalid, s_axis_tready, s_axis_tlast,
        m_axis_tdata, m_axis_tkeep, m_axis_tvalid, m_axis_tready, m_axis_tlast, error);
endmodule
";

#[test]
fn only_the_last_beat_may_be_partial() {
    for kind in [CoreKind::Encoder, CoreKind::OrBits, CoreKind::Compressor] {
        let core = suite::core(kind, |options| {
            options.table = (kind != CoreKind::OrBits).then(text_table);
            options.lanes = 2;
        });
        let verilog = fanocore_hdl::verilog(&core, "core").unwrap();
        let simulator = Simulator::new(&Design::new("thinner", &[&verilog, THINNER])).unwrap();
        let fails = |packet: &[u8]| {
            let run = simulator.run(&Stimulus::new([packet])).unwrap();
            run.error_at.is_some()
        };
        assert!(!fails(b"abcd!?"), "{kind:?}");
        assert!(fails(b"ab!?cd"), "{kind:?}");
    }
}
