`default_nettype none

// One level of the register tree. A split takes the level's LLRs and keeps every magnitude that
// its children can need, so that g is only a choice and takes no cycle of its own.
module polar_branch #(
    parameter int HALF = 8,      // LLRs in each child
    parameter int LLR_BITS = 6,
    // Choose before the child's register, not after it. That shortens the paths through small
    // nodes, and lengthens those from partial sums to wide levels.
    parameter bit EAGER = 1'b0
) (
    input  wire                       clk,
    input  wire [2*HALF*LLR_BITS-1:0] llrs,
    input  wire                       split,
    input  wire                       skip_left,     // with split: the right child comes next
    input  wire                       left_is_ones,  // with split: partial sums start at 1
    input  wire                       decides,       // some node ends in this cycle
    input  wire [           HALF-1:0] toggle,        // partial sums that it flips
    input  wire                       in_right,      // the right child is being read
    output wire [  HALF*LLR_BITS-1:0] child,
    output wire [  HALF*LLR_BITS-1:0] right,         // g with the partial sums so far
    output wire [  HALF*LLR_BITS-1:0] right_flipped  // g with their complement
);
  localparam int MAGNITUDE_BITS = LLR_BITS - 1;

  for (genvar i = 0; i < HALF; i++) begin : g_lane
    wire a_sign, b_sign, a_larger;
    wire [MAGNITUDE_BITS-1:0] a, b, smaller, sum, gap;
    assign {a_sign, a} = llrs[i*LLR_BITS+:LLR_BITS];
    assign {b_sign, b} = llrs[(i+HALF)*LLR_BITS+:LLR_BITS];
    polar_lane #(.BITS(MAGNITUDE_BITS)) lane (.*);

    // Whether g subtracts: the XOR of both signs and the partial sum.
    wire opposed = a_sign ^ b_sign ^ left_is_ones;
    logic opposed_q, b_sign_q, gap_sign_q;
    logic [MAGNITUDE_BITS-1:0] sum_q, gap_q;
    always_ff @(posedge clk) begin
      opposed_q <= split ? opposed : opposed_q ^ toggle[i];
      if (split) {b_sign_q, sum_q, gap_sign_q, gap_q} <= {b_sign, sum, b_sign ^ a_larger, gap};
    end

    wire [LLR_BITS-1:0] kept = opposed_q ? {gap_sign_q, gap_q} : {b_sign_q, sum_q};
    wire [LLR_BITS-1:0] flipped = opposed_q ? {b_sign_q, sum_q} : {gap_sign_q, gap_q};
    assign right[i*LLR_BITS+:LLR_BITS] = kept;
    assign right_flipped[i*LLR_BITS+:LLR_BITS] = flipped;

    if (EAGER) begin : g_eager
      wire [LLR_BITS-1:0] fresh = opposed ? {b_sign ^ a_larger, gap} : {b_sign, sum};
      logic [LLR_BITS-1:0] child_q;
      always_ff @(posedge clk) begin
        if (split) child_q <= skip_left ? fresh : {opposed, smaller};
        else if (decides) child_q <= toggle[i] ? flipped : kept;
      end
      assign child[i*LLR_BITS+:LLR_BITS] = child_q;
    end else begin : g_lazy
      logic [MAGNITUDE_BITS-1:0] smaller_q;
      always_ff @(posedge clk) if (split) smaller_q <= smaller;
      assign child[i*LLR_BITS+:LLR_BITS] = in_right ? kept : {opposed_q, smaller_q};
    end
  end

  wire unused = EAGER ? in_right : skip_left ^ decides;
endmodule

`default_nettype wire
