`default_nettype none

// Finds the bits to flip in interleaved even-parity groups, by comparing all pairs at once.
module polar_wagner #(
    parameter int LENGTH = 8,
    parameter int LLR_BITS = 6
) (
    input  wire [LENGTH*LLR_BITS-1:0] llrs,        // without negative zeros
    input  wire [                1:0] group_mask,  // groups - 1
    input  wire                       enable,
    output wire [         LENGTH-1:0] flips
);
  localparam int MAGNITUDE_BITS = LLR_BITS - 1;
  localparam int LEVEL = $clog2(LENGTH);
  wire [1:0] groups = group_mask & 2'(LENGTH / 2 - 1);

  for (genvar i = 0; i < LENGTH; i++) begin : g_bit
    wire [MAGNITUDE_BITS-1:0] own = llrs[i*LLR_BITS+:MAGNITUDE_BITS];
    // Rival d is bit i ^ d. Those with an odd d are in other groups if there are any.
    wire [LENGTH-1:0] signs, beats;
    wire [LENGTH/2-1:0] beats_odd, beats_even;
    for (genvar d = 0; d < LENGTH; d++) begin : g_rival
      wire [MAGNITUDE_BITS-1:0] rival = llrs[(i^d)*LLR_BITS+:MAGNITUDE_BITS];
      assign signs[d] = (2'(d) & groups) == 2'd0 && llrs[((i^d)+1)*LLR_BITS-1];
      // The lower index wins a tie. With few rivals, a top bit excuses those of another group.
      wire excused = LEVEL == 2 && d % 2 == 1 && groups[0];
      wire [LLR_BITS:0] own_less = {2'b00, own} - {1'b0, excused, rival};
      wire [LLR_BITS:0] rival_less = {1'b0, excused, rival} - {2'b00, own};
      assign beats[d] = d == 0 || ((i ^ d) < i ? own_less[LLR_BITS] : !rival_less[LLR_BITS]);
      wire unused = ^{own_less, rival_less};
      if (d % 2 == 1) begin : g_odd
        assign beats_odd[d/2] = beats[d];
      end else begin : g_even
        assign beats_even[d/2] = beats[d] || d % 4 == 2 && groups[1];
      end
    end

    wire is_odd;
    polar_fence parity (
        .x(enable && ^signs),
        .y(is_odd)
    );
    if (LEVEL < 3) begin : g_one_gate
      assign flips[i] = is_odd && &beats_odd && &beats_even;
    end else begin : g_two_gates
      wire [1:0] all;
      polar_fence #(2) rivals (
          .x({&beats_odd, &beats_even}),
          .y(all)
      );
      assign flips[i] = is_odd && (all[1] || groups[0]) && all[0];
    end
  end
endmodule

`default_nettype wire
