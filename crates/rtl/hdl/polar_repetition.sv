`default_nettype none

// Decodes a REP node of four LLRs in one cycle: the decision on sat(l0 + l2) + sat(l1 + l3).
module polar_repetition #(
    parameter int LLR_BITS = 6
) (
    input  wire [4*LLR_BITS-1:0] llrs,
    output wire                  repeated
);
  localparam int MAGNITUDE_BITS = LLR_BITS - 1;
  localparam int TOTAL_BITS = LLR_BITS + 2;

  wire [1:0] at_limit;
  for (genvar i = 0; i < 2; i++) begin : g_pair
    wire a_sign, b_sign;
    wire [MAGNITUDE_BITS-1:0] a, b;
    assign {a_sign, a} = llrs[i*LLR_BITS+:LLR_BITS];
    assign {b_sign, b} = llrs[(i+2)*LLR_BITS+:LLR_BITS];
    // A negative term is its ones' complement plus its sign.
    wire [TOTAL_BITS-1:0] a_term = TOTAL_BITS'(a) ^ {TOTAL_BITS{a_sign}};
    wire [TOTAL_BITS-1:0] b_term = TOTAL_BITS'(b) ^ {TOTAL_BITS{b_sign}};
    wire [TOTAL_BITS-1:0] sum = a_term + b_term + TOTAL_BITS'(a_sign) + TOTAL_BITS'(b_sign);
    assign at_limit[i] = !a_sign && !b_sign && a >= ~b;
  end
  wire [TOTAL_BITS-1:0] total = g_pair[0].sum + g_pair[1].sum;

  // Saturation changes a decision in one case: nothing outweighs a pair at the positive limit.
  // The limit plus a negative zero is such a pair too.
  wire [1:0] alone_at_limit;
  for (genvar i = 0; i < 2; i++) begin : g_alone
    assign alone_at_limit[i] =
        (!g_pair[i].a_sign && &g_pair[i].a && g_pair[i].b == '0) ||
        (!g_pair[i].b_sign && &g_pair[i].b && g_pair[i].a == '0);
  end
  assign repeated = total[TOTAL_BITS-1] && at_limit == 2'b00 && alone_at_limit == 2'b00;
endmodule

`default_nettype wire
