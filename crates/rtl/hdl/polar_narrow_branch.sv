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
    output logic [  HALF*LLR_BITS-1:0] child_ones,    // the same in ones' complement
    output logic [2*HALF*LLR_BITS-1:0] guesses        // g for partial sums of 0, and of 1
);
  localparam int MAGNITUDE_BITS = LLR_BITS - 1;

  function automatic logic [LLR_BITS-1:0] ones_complement(input logic [LLR_BITS-1:0] llr);
    ones_complement = llr ^ {1'b0, {MAGNITUDE_BITS{llr[LLR_BITS-1]}}};
  endfunction

  wire [HALF*LLR_BITS-1:0] next_child, next_ones, if_zeros, if_ones;
  always_ff @(posedge clk) begin
    if (split || decides) {child, child_ones} <= {next_child, next_ones};
    if (split) guesses <= {if_ones, if_zeros};
  end

  for (genvar i = 0; i < HALF; i++) begin : g_lane
    wire a_sign, b_sign;
    wire [MAGNITUDE_BITS-1:0] a, b;
    assign {a_sign, a} = llrs[i*LLR_BITS+:LLR_BITS];
    assign {b_sign, b} = llrs[(i+HALF)*LLR_BITS+:LLR_BITS];

    // Unlike polar_lane, this subtracts both ways round: more area, fewer gates in a row.
    wire a_larger, b_larger, overflows;
    wire [MAGNITUDE_BITS-1:0] a_less_b, b_less_a, total;
    assign {b_larger, a_less_b} = {1'b0, a} - {1'b0, b};
    assign {a_larger, b_less_a} = {1'b0, b} - {1'b0, a};
    assign {overflows, total} = {1'b0, a} + {1'b0, b};

    wire opposed = a_sign ^ b_sign;
    wire a_nonzero, b_nonzero;
    polar_fence #(2) zero_fence (
        .x({a != '0, b != '0}),
        .y({a_nonzero, b_nonzero})
    );
    wire f_sign = opposed && a_nonzero && b_nonzero;
    wire [LLR_BITS-1:0] a_wins = {!b_sign, a_less_b};
    wire [LLR_BITS-1:0] b_wins = {b_sign && b_larger, b_less_a};
    wire [LLR_BITS-1:0] subtracted = a_larger ? a_wins : b_wins;
    wire [MAGNITUDE_BITS-1:0] sum = total | {MAGNITUDE_BITS{overflows}};
    wire [LLR_BITS-1:0] added = {b_sign && (a_nonzero || b_nonzero), sum};
    assign if_zeros[i*LLR_BITS+:LLR_BITS] = opposed ? subtracted : added;
    assign if_ones[i*LLR_BITS+:LLR_BITS]  = opposed ? added : subtracted;

    logic partial_sum;
    wire so_far = partial_sum ^ toggle[i];
    wire [LLR_BITS-1:0] zero = guesses[i*LLR_BITS+:LLR_BITS];
    wire [LLR_BITS-1:0] one = guesses[(HALF+i)*LLR_BITS+:LLR_BITS];
    wire gives_f, adds, subtracts, early;
    wire [LLR_BITS-1:0] same, flipped;
    polar_fence #(2 * LLR_BITS + 4) early_fence (
        .x({
          split && !skip_left,
          split && skip_left && opposed == left_is_ones,
          split && skip_left && opposed != left_is_ones,
          split ? left_is_ones : so_far,
          {LLR_BITS{!split}} & (so_far ? one : zero),
          so_far ? zero : one
        }),
        .y({gives_f, adds, subtracts, early, same, flipped})
    );

    // All terms but one are zero, and each is two gates from the adders at most.
    wire [LLR_BITS-1:0] if_a_larger, if_not, compared, summed;
    polar_fence #(2 * LLR_BITS) choice_fence (
        .x({
          {LLR_BITS{gives_f}} & {1'b0, b} | {LLR_BITS{subtracts}} & a_wins,
          {LLR_BITS{gives_f}} & {1'b0, a} | {LLR_BITS{subtracts}} & b_wins
        }),
        .y({if_a_larger, if_not})
    );
    polar_fence #(2 * LLR_BITS) late_fence (
        .x({
          a_larger ? if_a_larger : if_not,
          {gives_f && f_sign, MAGNITUDE_BITS'(0)} | {LLR_BITS{adds}} & added | same
        }),
        .y({compared, summed})
    );
    assign next_child[i*LLR_BITS+:LLR_BITS] = late_toggle[i] ? flipped : compared | summed;
    wire [LLR_BITS-1:0] unflipped_ones;
    if (HALF == 4) begin : g_rep_terms
      polar_fence #(LLR_BITS) ones_fence (
          .x(ones_complement(compared | summed)),
          .y(unflipped_ones)
      );
    end else begin : g_unread_terms
      assign unflipped_ones = ones_complement(compared | summed);
    end
    assign next_ones[i*LLR_BITS+:LLR_BITS] =
        late_toggle[i] ? ones_complement(flipped) : unflipped_ones;
    always_ff @(posedge clk) partial_sum <= early ^ late_toggle[i];
  end
endmodule

`default_nettype wire
