// The packer neither loses, repeats nor changes a bit, and pads with zeros, whatever the codes and
// the stalls. What is assumed is the contract of `CodeSource`.
//
// Macros: LANES, CODE_BITS, OUT_BYTES and LEAD, as the packer was built.
module proof (
    input wire clk,
    input wire codes_valid, codes_align, codes_close, codes_last,
    input wire [`LANES * `CODE_BITS - 1:0] any_bits,
    input wire [`LANES * 4 - 1:0] codes_lengths,
    input wire m_axis_tready
);
    localparam PADDED_BITS = 1 << $clog2(`LANES * `CODE_BITS + 7);

    reg rst = 1;
    always @(posedge clk) rst <= 0;

    reg [`LANES * `CODE_BITS - 1:0] codes_bits;
    wire [8 * `OUT_BYTES - 1:0] m_axis_tdata;
    wire [`OUT_BYTES - 1:0] m_axis_tkeep;
    wire codes_room, m_axis_tvalid, m_axis_tlast, ends_packet;
    packer packer (.*);

    reg [PADDED_BITS - 1:0] joined;
    reg [`CODE_BITS - 1:0] code;
    reg [9:0] length, kept_bits;
    reg too_long;
    integer i;
    always @* begin
        {joined, length, kept_bits, too_long} = 0;
        for (i = 0; i < `LANES; i = i + 1) begin
            too_long = too_long || codes_lengths[4 * i +: 4] > `CODE_BITS;
            code = any_bits[`CODE_BITS * i +: `CODE_BITS] & ~({`CODE_BITS{1'b1}} << codes_lengths[4 * i +: 4]);
            codes_bits[`CODE_BITS * i +: `CODE_BITS] = codes_valid ? code : 0;
            joined = joined | code << length;
            length = length + codes_lengths[4 * i +: 4];
        end
        for (i = 0; i < `OUT_BYTES; i = i + 1) kept_bits = kept_bits + {m_axis_tkeep[i], 3'b0};
    end

    reg [2:0] odd_bits;
    reg [`LEAD - 1:0] had_room;
    wire [2:0] padding = codes_align || codes_close ? -(odd_bits + length) : 0;
    wire [9:0] added = codes_valid ? length + padding : 0;
    always @(posedge clk) begin
        odd_bits <= rst ? 0 : odd_bits + added;
        had_room <= rst ? 0 : {had_room, codes_room};
    end

    ledger #(.IN_ITEMS(PADDED_BITS), .OUT_ITEMS(8 * `OUT_BYTES), .PATIENCE(12)) ledger (
        .clk, .rst,
        .in_items(joined), .in_count(added), .in_ends(codes_valid && codes_close),
        .offered(m_axis_tvalid), .taken(m_axis_tvalid && m_axis_tready),
        .out_items(m_axis_tdata), .out_count(kept_bits), .out_ends(m_axis_tlast)
    );

    always @* if (!rst) begin
        if (codes_valid) assume (!too_long && (codes_room || had_room) && !(codes_close && length));

        if (m_axis_tvalid) bytes_are_lowest: assert ((m_axis_tkeep & (m_axis_tkeep + 1)) == 0);
        if (m_axis_tvalid && !m_axis_tlast) only_the_last_is_partial: assert (&m_axis_tkeep);
    end
endmodule
