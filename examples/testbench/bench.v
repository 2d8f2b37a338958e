// Sends input.hex to the compressor and holds its output to expected.hex. `vectors` writes both.
module bench;
    reg clk = 0, rst = 1;
    always #5 clk = !clk;

    // A beat is {tlast, tkeep, tdata}.
    reg [9:0] sent, next, expected;
    wire [9:0] received;
    reg sending = 0, ready = 0;
    wire taken, offered, error;

    compressor core (
        .clk(clk), .rst(rst), .error(error),
        .s_axis_tdata(sent[7:0]), .s_axis_tkeep(sent[8]), .s_axis_tlast(sent[9]),
        .s_axis_tvalid(sending), .s_axis_tready(taken),
        .m_axis_tdata(received[7:0]), .m_axis_tkeep(received[8]), .m_axis_tlast(received[9]),
        .m_axis_tvalid(offered), .m_axis_tready(ready)
    );

    integer inputs, outputs, beats = 0, waited = 0;
    initial begin
        inputs = $fopen("input.hex", "r");
        outputs = $fopen("expected.hex", "r");
        if ($fscanf(outputs, "%h", expected) != 1) $fatal(1, "no vectors");
    end

    always @(posedge clk) begin
        rst <= 0;
        ready <= $random;
        waited <= waited + 1;
        if (!rst && (!sending || taken)) begin
            sending <= $fscanf(inputs, "%h", next) == 1;
            sent <= next;
        end
        if (!rst && offered && ready) begin
            if (received !== expected || error !== 0)
                $fatal(1, "beat %0d is %h, and the model has %h", beats, received, expected);
            beats = beats + 1;
            waited <= 0;
            if ($fscanf(outputs, "%h", expected) != 1) begin
                $display("all %0d beats match the model", beats);
                $finish;
            end
        end
        if (waited == 1000) $fatal(1, "beat %0d never came", beats);
    end
endmodule
