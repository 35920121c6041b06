`default_nettype none

// The partial sums that the array's g needs, one cycle after it asks.
//
// Each rank keeps its left child's codeword, written while g uses it. The codeword of a finished
// subtree is its last block XOR some of the left codewords along its right edge, and the
// instruction names these terms. So combining takes no cycle.
module polar_partial_sums #(
    parameter int LANES = 64,
    parameter int FRAMES = 1,
    parameter int TOP_RANK = 3,
    parameter int WORD_BITS = 3
) (
    input  wire                    clk,
    input  wire                    owner,
    input  wire [   WORD_BITS-1:0] word,
    input  wire [      TOP_RANK:0] terms,       // bit 0: the last block; bit r + 1: rank r
    input  wire                    invert,
    input  wire [      TOP_RANK:0] keep_at,     // the rank of a g, one-hot
    input  wire [FRAMES*LANES-1:0] block_sums,  // read in the next cycle
    output wire [       LANES-1:0] sums
);
  logic [LANES-1:0] offset;
  logic [FRAMES-1:0] with_block;
  logic [TOP_RANK:0] keep_at_q;
  logic [WORD_BITS-1:0] word_q;
  logic owner_q;

  for (genvar r = 0; r <= TOP_RANK; r++) begin : g_rank
    // The XOR of the terms below rank r.
    wire [LANES-1:0] below;
    if (r == 0) begin : g_none
      assign below = {LANES{invert}};
    end else begin : g_term
      localparam logic [WORD_BITS-1:0] WORD_MASK = WORD_BITS'(2 ** (r - 1) - 1);
      localparam int ADDRESS_BITS = r > 1 || FRAMES > 1 ? r + FRAMES - 2 : 1;
      wire [LANES-1:0] left;
      polar_register_file #(
          .WIDTH       (LANES),
          .ADDRESS_BITS(ADDRESS_BITS)
      ) ram (
          .clk,
          .write        (keep_at_q[r-1]),
          .write_address(ADDRESS_BITS'({word_q & WORD_MASK, owner_q} >> (2 - FRAMES))),
          .write_data   (sums),
          .read_address (ADDRESS_BITS'({word & WORD_MASK, owner} >> (2 - FRAMES))),
          .read_data    (left)
      );
      assign below = g_rank[r-1].below ^ {LANES{terms[r]}} & left;
    end
  end

  always_ff @(posedge clk) begin
    offset <= g_rank[TOP_RANK].below;
    with_block <= FRAMES'(terms[0]) << owner;
    {keep_at_q, word_q, owner_q} <= {keep_at, word, owner};
  end

  wire [LANES-1:0] from_first = {LANES{with_block[0]}} & block_sums[0+:LANES];
  wire [LANES-1:0] from_last = {LANES{with_block[FRAMES-1]}} & block_sums[(FRAMES-1)*LANES+:LANES];
  assign sums = offset ^ (from_first | from_last);

  wire unused = ^{keep_at_q[TOP_RANK], word_q, owner_q};
endmodule

`default_nettype wire
