// Holds what leaves a stage to what entered it: the same items, in order, in the same packets.
//
// The solver picks one item, or one packet's end, to follow, so what holds for it holds for all.
module ledger #(
    // An item is WIDTH bits. At most IN_ITEMS enter, and OUT_ITEMS leave, in a clock.
    parameter WIDTH = 1, IN_ITEMS = 1, OUT_ITEMS = 1,
    // Enough for every item that can enter within the proof's depth.
    parameter COUNT_BITS = 10,
    // The most clocks with nothing on offer while a packet that has ended is still inside.
    parameter PATIENCE = 16
) (
    input wire clk, rst,
    input wire [WIDTH * IN_ITEMS - 1:0] in_items,
    input wire [COUNT_BITS - 1:0] in_count,
    input wire in_ends,
    input wire offered, taken,
    input wire [WIDTH * OUT_ITEMS - 1:0] out_items,
    input wire [COUNT_BITS - 1:0] out_count,
    input wire out_ends
);
    wire pick = $anyseq, pick_end = $anyseq;
    wire [$clog2(IN_ITEMS + 1) - 1:0] offset = $anyseq;

    reg [COUNT_BITS - 1:0] items_inside, items_ahead;
    reg [5:0] ends_inside, ends_ahead, silence;
    reg following_item, following_end;
    reg [WIDTH - 1:0] item;

    wire [COUNT_BITS - 1:0] items_gone = taken ? out_count : 0;
    wire end_gone = taken && out_ends;
    wire item_leaves = following_item && items_ahead < items_gone;
    wire end_leaves = following_end && end_gone && ends_ahead == 0;
    wire [WIDTH - 1:0] leaving = OUT_ITEMS == 1 ? out_items : out_items[items_ahead[7:0]];

    always @(posedge clk) begin
        items_inside <= items_inside - items_gone + in_count;
        ends_inside <= ends_inside - end_gone + in_ends;
        silence <= offered || ends_inside == 0 ? 0 : silence + 1;
        if (following_item || following_end) begin
            items_ahead <= items_ahead - items_gone;
            ends_ahead <= ends_ahead - end_gone;
            if (item_leaves || end_leaves) {following_item, following_end} <= 0;
        end else begin
            following_item <= pick && !pick_end && offset < in_count;
            following_end <= pick && pick_end && in_ends;
            items_ahead <= items_inside - items_gone + (pick_end ? in_count : offset);
            ends_ahead <= ends_inside - end_gone;
            item <= IN_ITEMS == 1 ? in_items : in_items[offset];
        end
        if (rst) {items_inside, ends_inside, silence, following_item, following_end} <= 0;
    end

    always @* if (!rst) begin
        nothing_is_added: assert (items_gone <= items_inside && end_gone <= ends_inside);
        if (item_leaves) nothing_is_changed: assert (leaving == item);
        if (end_leaves) nothing_is_lost: assert (items_ahead == items_gone);
        nothing_is_kept: assert (silence <= PATIENCE);

        an_item_leaves: cover (item_leaves && item != 0);
        an_end_leaves: cover (end_leaves);
    end
endmodule
