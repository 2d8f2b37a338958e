// A one-beat buffer for testing the harness. The first byte after reset chooses a fault; 0 is none.
module loopback (
    input  wire clk, rst,
    input  wire [8*`BYTES-1:0] s_axis_tdata,
    input  wire [`BYTES-1:0] s_axis_tkeep,
    input  wire s_axis_tvalid, s_axis_tlast, m_axis_tready,
    output reg  [8*`BYTES-1:0] m_axis_tdata,
    output reg  [`BYTES-1:0] m_axis_tkeep,
    output reg  m_axis_tvalid, m_axis_tlast, error,
    output wire s_axis_tready, s_table_tready,
    input  wire [7:0] s_table_tdata,
    input  wire s_table_tvalid, s_table_tlast
);
    reg [7:0] fault;
    reg [31:0] beats;
    reg [7:0] never_reset;

    assign s_axis_tready = !m_axis_tvalid && fault != 6 && (fault != 8 || m_axis_tready);
    assign s_table_tready = 1;

    always @(posedge clk) begin
        if (m_axis_tready && fault != 7 || fault == 1) m_axis_tvalid <= 0;
        if (fault == 2) m_axis_tdata <= ~m_axis_tdata;
        if (fault == 5 && m_axis_tlast) m_axis_tvalid <= 1;
        error <= fault == 9 && !error || fault == 10;
        if (s_axis_tvalid && s_axis_tready) begin
            if (beats == 0) fault <= s_axis_tdata[7:0];
            beats <= beats + 1;
            m_axis_tvalid <= 1;
            m_axis_tdata <= s_axis_tdata ^ (fault == 12 && beats == 9) ^ (fault == 13 ? never_reset : 0);
            m_axis_tkeep <= fault == 3 ? 1 : fault == 4 ? 5 : s_axis_tkeep;
            m_axis_tlast <= s_axis_tlast;
            // Trusts a byte that tkeep excludes to be zero.
            if (fault == 14 && s_axis_tlast) m_axis_tdata <= s_axis_tdata ^ (s_axis_tdata >> 8);
        end
        if (fault == 11 && !rst) begin
            $display("invariant broken: example");
            $stop;
        end
        if (rst) {fault, beats, m_axis_tvalid, error} <= 0;
    end
endmodule
