// Two cores, one byte wide, with the output of `first` wired to the input of `second`.
module chain (
    input  wire clk, rst,
    input  wire [7:0] s_axis_tdata,
    input  wire s_axis_tkeep, s_axis_tvalid, s_axis_tlast, m_axis_tready,
    output wire [7:0] m_axis_tdata,
    output wire m_axis_tkeep, m_axis_tvalid, m_axis_tlast, s_axis_tready, error
);
    wire [7:0] tdata;
    wire tkeep, tvalid, tready, tlast;
    wire [1:0] errors;
    assign error = |errors;

    first writer (
        .clk(clk), .rst(rst), .error(errors[0]),
        .s_axis_tdata(s_axis_tdata), .s_axis_tkeep(s_axis_tkeep), .s_axis_tlast(s_axis_tlast),
        .s_axis_tvalid(s_axis_tvalid), .s_axis_tready(s_axis_tready),
        .m_axis_tdata(tdata), .m_axis_tkeep(tkeep), .m_axis_tlast(tlast),
        .m_axis_tvalid(tvalid), .m_axis_tready(tready)
    );
    second reader (
        .clk(clk), .rst(rst), .error(errors[1]),
        .s_axis_tdata(tdata), .s_axis_tkeep(tkeep), .s_axis_tlast(tlast),
        .s_axis_tvalid(tvalid), .s_axis_tready(tready),
        .m_axis_tdata(m_axis_tdata), .m_axis_tkeep(m_axis_tkeep), .m_axis_tlast(m_axis_tlast),
        .m_axis_tvalid(m_axis_tvalid), .m_axis_tready(m_axis_tready)
    );
endmodule
