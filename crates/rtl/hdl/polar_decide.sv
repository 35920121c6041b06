`default_nettype none

// Hard decisions. Zero decides 0 whatever its sign, so the datapath need not clear that sign.
module polar_decide #(
    parameter int LENGTH = 8,
    parameter int LLR_BITS = 6
) (
    input  wire [LENGTH*LLR_BITS-1:0] llrs,
    output wire [         LENGTH-1:0] bits
);
  for (genvar i = 0; i < LENGTH; i++) begin : g_bit
    assign bits[i] = llrs[(i+1)*LLR_BITS-1] & |llrs[i*LLR_BITS+:LLR_BITS-1];
  end
endmodule

`default_nettype wire
