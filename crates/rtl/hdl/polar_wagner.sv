`default_nettype none

// Decodes interleaved even-parity groups in one cycle, by comparing all pairs at once.
module polar_wagner #(
    parameter int LENGTH = 8,
    parameter int LLR_BITS = 6
) (
    input  wire [LENGTH*LLR_BITS-1:0] llrs,
    input  wire [                1:0] group_mask,  // groups - 1
    output wire [         LENGTH-1:0] bits
);
  localparam int MAGNITUDE_BITS = LLR_BITS - 1;

  // As gates, since a carry chain this short is slower and larger.
  function automatic logic is_less(input logic [MAGNITUDE_BITS-1:0] x, y);
    is_less = 1'b0;
    for (int k = 0; k < MAGNITUDE_BITS; k++) is_less = x[k] == y[k] ? is_less : y[k];
  endfunction

  wire [LENGTH-1:0] hard;
  polar_decide #(
      .LENGTH  (LENGTH),
      .LLR_BITS(LLR_BITS)
  ) decide (
      .llrs,
      .bits(hard)
  );

  for (genvar i = 0; i < LENGTH; i++) begin : g_bit
    wire [MAGNITUDE_BITS-1:0] own = llrs[i*LLR_BITS+:MAGNITUDE_BITS];
    wire [LENGTH-1:0] in_group, beats;
    for (genvar j = 0; j < LENGTH; j++) begin : g_rival
      wire [MAGNITUDE_BITS-1:0] rival = llrs[j*LLR_BITS+:MAGNITUDE_BITS];
      assign in_group[j] = (2'(i ^ j) & group_mask & 2'(LENGTH / 2 - 1)) == 2'd0;
      // The lower index wins a tie.
      assign beats[j] = j < i ? is_less(own, rival) : !is_less(rival, own);
    end
    assign bits[i] = hard[i] ^ (^(hard & in_group) & &(beats | ~in_group));
  end
endmodule

`default_nettype wire
