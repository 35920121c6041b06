`default_nettype none

// A level of the register tree above the leaf's parent. A split takes the level's LLRs and keeps
// every magnitude that its children can need, so g is only a choice and takes no cycle of its own.
module polar_wide_branch #(
    parameter int HALF = 16,  // LLRs in each child
    parameter int LLR_BITS = 6
) (
    input  wire                       clk,
    input  wire [2*HALF*LLR_BITS-1:0] llrs,
    input  wire                       split,
    input  wire                       skip_left,     // with split: the right child comes next
    input  wire                       left_is_ones,  // with split: partial sums start at 1
    input  wire                       decides,       // some node ends in this cycle
    input  wire [           HALF-1:0] toggle,        // the partial sums that it flips
    input  wire [           HALF-1:0] late_toggle,   // the same from the leaf
    output wire [  HALF*LLR_BITS-1:0] child          // f until a node has ended, then g
);
  localparam int MAGNITUDE_BITS = LLR_BITS - 1;

  logic shows_f;
  always_ff @(posedge clk) if (split || decides) shows_f <= split && !skip_left;

  for (genvar i = 0; i < HALF; i++) begin : g_lane
    wire a_sign, b_sign, a_larger;
    wire [MAGNITUDE_BITS-1:0] a, b, smaller, sum, gap;
    assign {a_sign, a} = llrs[i*LLR_BITS+:LLR_BITS];
    assign {b_sign, b} = llrs[(i+HALF)*LLR_BITS+:LLR_BITS];
    polar_lane #(.BITS(MAGNITUDE_BITS)) lane (.*);

    // g subtracts when the XOR of both signs and the partial sum is 1. While the child reads f,
    // the sign of f holds that XOR.
    logic subtracts;
    logic [LLR_BITS-1:0] added, subtracted, otherwise;
    wire opposed = a_sign ^ b_sign;
    wire so_far = shows_f ? otherwise[LLR_BITS-1] : subtracts;
    wire early;
    polar_fence fence (
        .x(split ? skip_left && (opposed ^ left_is_ones) : so_far ^ toggle[i]),
        .y(early)
    );

    always_ff @(posedge clk) begin
      if (split) {added, subtracted} <= {b_sign, sum, b_sign ^ a_larger, gap};
      if (split || decides) begin
        subtracts <= early ^ late_toggle[i];
        otherwise <= !split ? added : skip_left ? {b_sign, sum} : {opposed, smaller};
      end
    end
    assign child[i*LLR_BITS+:LLR_BITS] = subtracts ? subtracted : otherwise;
  end
endmodule

`default_nettype wire
