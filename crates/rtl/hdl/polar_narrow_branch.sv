`default_nettype none

// A level of the register tree that feeds the leaf. It works like polar_wide_branch, but chooses
// before the child's register and clears the sign of a zero, which leaves the leaf a whole cycle.
module polar_narrow_branch #(
    parameter int HALF = 8,  // LLRs in each child
    parameter int LLR_BITS = 6
) (
    input  wire                        clk,
    input  wire  [2*HALF*LLR_BITS-1:0] llrs,
    input  wire                        split,
    input  wire                        skip_left,
    input  wire                        left_is_ones,
    input  wire                        decides,
    input  wire  [           HALF-1:0] toggle,
    input  wire  [           HALF-1:0] late_toggle,
    output logic [  HALF*LLR_BITS-1:0] child,
    output logic [2*HALF*LLR_BITS-1:0] guesses        // g if all partial sums are 0, and if all are 1
);
  localparam int MAGNITUDE_BITS = LLR_BITS - 1;

  wire [HALF*LLR_BITS-1:0] next_child, if_zeros, if_ones;
  always_ff @(posedge clk) begin
    if (split || decides) child <= next_child;
    if (split) guesses <= {if_ones, if_zeros};
  end

  for (genvar i = 0; i < HALF; i++) begin : g_lane
    wire a_sign, b_sign, a_larger;
    wire [MAGNITUDE_BITS-1:0] a, b, smaller, sum, gap;
    assign {a_sign, a} = llrs[i*LLR_BITS+:LLR_BITS];
    assign {b_sign, b} = llrs[(i+HALF)*LLR_BITS+:LLR_BITS];
    polar_lane #(.BITS(MAGNITUDE_BITS)) lane (.*);

    wire opposed = a_sign ^ b_sign;
    wire [LLR_BITS-1:0] f = {opposed && a != '0 && b != '0, smaller};
    wire [LLR_BITS-1:0] added = {b_sign && (a != '0 || b != '0), sum};
    wire [LLR_BITS-1:0] subtracted = {(b_sign ^ a_larger) && a != b, gap};
    assign if_zeros[i*LLR_BITS+:LLR_BITS] = opposed ? subtracted : added;
    assign if_ones[i*LLR_BITS+:LLR_BITS]  = opposed ? added : subtracted;
    wire [LLR_BITS-1:0] g = opposed ^ left_is_ones ? subtracted : added;

    logic partial_sum;
    wire so_far = partial_sum ^ toggle[i];
    wire [LLR_BITS-1:0] zero = guesses[i*LLR_BITS+:LLR_BITS];
    wire [LLR_BITS-1:0] one = guesses[(HALF+i)*LLR_BITS+:LLR_BITS];
    wire [LLR_BITS-1:0] fresh, same, flipped;
    wire early;
    polar_fence #(3 * LLR_BITS + 1) fence (
        .x({
          {LLR_BITS{split}} & (skip_left ? g : f),
          {LLR_BITS{!split}} & (so_far ? one : zero),
          so_far ? zero : one,
          split ? left_is_ones : so_far
        }),
        .y({fresh, same, flipped, early})
    );
    assign next_child[i*LLR_BITS+:LLR_BITS] = late_toggle[i] ? flipped : same | fresh;
    always_ff @(posedge clk) partial_sum <= early ^ late_toggle[i];
  end
endmodule

`default_nettype wire
