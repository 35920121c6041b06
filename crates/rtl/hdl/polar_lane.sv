`default_nettype none

// The three magnitudes that f and g can give. They do not depend on signs or partial sums, which
// only choose among them and may therefore arrive late.
module polar_lane #(
    parameter int BITS = 5
) (
    input  wire [BITS-1:0] a,
    input  wire [BITS-1:0] b,
    output wire [BITS-1:0] smaller,  // min(a, b)
    output wire [BITS-1:0] sum,      // a + b, saturated
    output wire [BITS-1:0] gap,      // |a - b|
    output wire            a_larger
);
  wire [BITS:0] total = {1'b0, a} + {1'b0, b};
  wire [BITS:0] difference = {1'b0, b} - {1'b0, a};

  assign a_larger = difference[BITS];
  assign smaller = a_larger ? b : a;
  assign sum = total[BITS] ? {BITS{1'b1}} : total[BITS-1:0];

  // Negating flips the bits above the lowest one, which is where a and b first differ.
  assign gap[0] = difference[0];
  for (genvar k = 1; k < BITS; k++) begin : g_negate
    assign gap[k] = difference[k] ^ (a_larger & (a[k-1:0] != b[k-1:0]));
  end
endmodule

`default_nettype wire
