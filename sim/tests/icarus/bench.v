// Runs `core` in four-state logic, and stops at an X or Z on a control output or on a byte that counts.
//
// Registers and RAMs start as X, there is one clock of reset, and every input that AXI4-Stream leaves
// undefined is X. Macros: IN_BYTES, OUT_BYTES, BEATS, PACKETS, and TABLE_BYTES if there is a table port.
module bench;
    localparam RESET_AGAIN = 150, LIMIT = 200000;

    // {tlast, tkeep, tdata}
    reg [9 * `IN_BYTES:0] beats [0:`BEATS - 1];
    initial $readmemb("beats", beats);

    reg clk = 0, rst = 1, s_valid = 1'bx, m_ready = 1'bx;
    integer clock = 0, sent = 0, answered = 0, seed = 1, i;
    wire [9 * `IN_BYTES:0] beat = s_valid === 1 && !rst ? beats[sent] : 'bx;
    wire [8 * `OUT_BYTES - 1:0] m_data;
    wire [`OUT_BYTES - 1:0] m_keep;
    wire s_ready, m_valid, m_last, error;

`ifdef TABLE_BYTES
    reg [7:0] image [0:`TABLE_BYTES - 1];
    initial $readmemb("image", image);
    integer loaded = 0;
    wire table_valid = clock > RESET_AGAIN && answered > 0 && loaded < `TABLE_BYTES;
    wire table_ready;
    always @(posedge clk) if (table_valid && table_ready) loaded <= loaded + 1;
`else
    wire table_valid = 0, table_ready = 0;
`endif

    core core (
`ifdef TABLE_BYTES
        .s_table_tdata(table_valid ? image[loaded] : 8'bx), .s_table_tvalid(table_valid),
        .s_table_tlast(table_valid ? loaded == `TABLE_BYTES - 1 : 1'bx), .s_table_tready(table_ready),
`endif
        .clk(clk), .rst(rst), .error(error),
        .s_axis_tdata(beat[0 +: 8 * `IN_BYTES]), .s_axis_tkeep(beat[8 * `IN_BYTES +: `IN_BYTES]),
        .s_axis_tlast(beat[9 * `IN_BYTES]), .s_axis_tvalid(s_valid), .s_axis_tready(s_ready),
        .m_axis_tdata(m_data), .m_axis_tkeep(m_keep), .m_axis_tlast(m_last),
        .m_axis_tvalid(m_valid), .m_axis_tready(m_ready)
    );

    always #5 clk = !clk;

    task check(input known, input [8 * 16 - 1:0] port);
        if (known === 1'bx) $fatal(1, "clock %0d: %0s is unknown", clock, port);
    endtask

    wire taken = s_valid && s_ready;
    always @(posedge clk) begin
        if (clock > 0) begin
            check(^s_ready, "s_axis_tready");
            check(^table_ready, "s_table_tready");
            check(^m_valid, "m_axis_tvalid");
            check(^error, "error");
            if (m_valid) begin
                check(^m_last, "m_axis_tlast");
                check(^m_keep, "m_axis_tkeep");
                for (i = 0; i < `OUT_BYTES; i = i + 1)
                    if (m_keep[i]) check(^m_data[8 * i +: 8], "m_axis_tdata");
            end
        end
        if (rst) begin
            $display("reset");
            {sent, answered, s_valid} <= 0;
        end else begin
            sent <= sent + taken;
            if (!s_valid || s_ready) s_valid <= sent + taken < `BEATS && $random(seed) % 4 != 0;
            if (m_valid && m_ready) begin
                for (i = 0; i < `OUT_BYTES; i = i + 1) if (m_keep[i]) $write("%h", m_data[8 * i +: 8]);
                if (m_last) $display(" %b", error);
                answered <= answered + m_last;
            end
        end
        m_ready <= $random(seed) % 4 != 0;
        clock <= clock + 1;
        rst <= clock == RESET_AGAIN;
        if (clock > RESET_AGAIN + 1 && answered == `PACKETS && !table_valid) $finish;
        if (clock == LIMIT) $fatal(1, "no end after %0d clocks", clock);
    end
endmodule
