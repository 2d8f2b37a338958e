// OR-bits followed by its inverse is the identity. What is assumed is that only a last beat is empty.
//
// Macros: BEATS, the most input beats in all. With DEADLINE there is one packet and no stall, and all
// of the answer must be out before that clock; without, any packets and any stalls.
module proof (
    input wire clk,
    input wire [7:0] s_axis_tdata,
    input wire s_axis_tkeep, s_axis_tvalid, s_axis_tlast, m_axis_tready
);
    reg [7:0] clock = 0;
    wire rst = clock == 0;
    always @(posedge clk) clock <= clock + 1;

    wire [7:0] m_axis_tdata, coded;
    wire s_axis_tready, m_axis_tkeep, m_axis_tvalid, m_axis_tlast, error, coded_valid;
    round_trip round_trip (.*);

    wire sent = s_axis_tvalid && s_axis_tready;
    wire taken = m_axis_tvalid && m_axis_tready;
    ledger #(.WIDTH(8), .COUNT_BITS(6), .PATIENCE(40)) ledger (
        .clk, .rst,
        .in_items(s_axis_tdata), .in_count({5'b0, sent && s_axis_tkeep}), .in_ends(sent && s_axis_tlast),
        .offered(m_axis_tvalid), .taken,
        .out_items(m_axis_tdata), .out_count({5'b0, m_axis_tkeep}), .out_ends(m_axis_tlast)
    );

    reg [7:0] first_tag;
    reg has_tag = 0, ended = 0, answered = 0;
    reg [4:0] beats_in = 0;
    always @(posedge clk) if (!rst) begin
        if (coded_valid && !has_tag) {has_tag, first_tag} <= {1'b1, coded};
        if (sent && s_axis_tlast) ended <= 1;
        if (taken && m_axis_tlast) answered <= 1;
        beats_in <= beats_in + sent;
    end

    always @* if (!rst) begin
        if (s_axis_tvalid) assume (s_axis_tkeep || s_axis_tlast);
        if (beats_in == `BEATS - 1) assume (s_axis_tlast);
        if (beats_in == `BEATS) assume (!s_axis_tvalid);
`ifdef DEADLINE
        assume (m_axis_tready && s_axis_tvalid == !ended);
        if (clock == `DEADLINE) on_time: assert (answered);
`endif
        no_error: assert (!error);

        // The tag's bit 0 says packed, and its bit 1 short.
        a_full_block_returns_unpacked: cover (answered && first_tag == 0);
        a_full_block_returns_packed: cover (answered && first_tag == 1);
        a_short_block_returns_unpacked: cover (answered && first_tag == 2);
        a_short_block_returns_packed: cover (answered && first_tag == 3);
    end
endmodule
