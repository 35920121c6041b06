`default_nettype none

// Decodes a REP node of four LLRs in one cycle: the decision on sat(l0 + l2) + sat(l1 + l3).
module polar_repetition #(
    parameter int LLR_BITS = 6
) (
    input  wire [4*LLR_BITS-1:0] llrs,         // in ones' complement, without negative zeros
    output wire                  decides_zero
);
  localparam int MAGNITUDE_BITS = LLR_BITS - 1;
  localparam int SUM_BITS = LLR_BITS + 1;

  for (genvar i = 0; i < 2; i++) begin : g_pair
    wire a_sign, b_sign;
    wire [MAGNITUDE_BITS-1:0] a, b;
    assign {a_sign, a} = llrs[i*LLR_BITS+:LLR_BITS];
    assign {b_sign, b} = llrs[(i+2)*LLR_BITS+:LLR_BITS];

    // A negative term lacks a one. Extra low bits carry one such one in, and the sum is
    // offset by half its range.
    wire [SUM_BITS-1:0] a_term = {!a_sign, a_sign, a};
    wire [SUM_BITS-1:0] b_term = {b_sign, b_sign, b};
    wire [SUM_BITS+1:0] sum = {a_term, a_sign, 1'b1} + {b_term, b_sign, 1'b1};
    wire owes_one = a_sign && b_sign;

    // Saturation changes a decision in one case: nothing outweighs a pair at the positive limit.
    wire [LLR_BITS+1:0] room = {2'b00, a, 1'b1} + {1'b0, !(a_sign || b_sign), b, 1'b1};
    wire at_limit = room[LLR_BITS+1];
    wire unused = ^{sum[1:0], room[LLR_BITS:0]};
  end

  // The offsets make the carry mean "not negative", and two top bits can force it. Four negative
  // terms lack their fourth one, but their total is negative with or without it.
  wire carry_in = g_pair[0].owes_one || g_pair[1].owes_one;
  wire [SUM_BITS+3:0] total = {3'b011, g_pair[0].sum[SUM_BITS+1:2], 1'b1} +
      {1'b0, g_pair[0].at_limit, g_pair[1].at_limit, g_pair[1].sum[SUM_BITS+1:2], carry_in};
  assign decides_zero = total[SUM_BITS+3];

  wire unused = ^total[SUM_BITS+2:0];
endmodule

`default_nettype wire
