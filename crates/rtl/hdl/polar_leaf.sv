`default_nettype none

// The nodes of up to eight positions that take one cycle. Their results end the core's longest
// paths, so the terms of a codeword are joined in the order in which they settle.
module polar_leaf #(
    parameter int LEVEL = 3,  // 3, or 2 in a tree of four LLRs
    parameter int LLR_BITS = 6
) (
    // LLRs without negative zeros. Level l starts at LLR 2^l - 1.
    input  wire [(2**(LEVEL+1)-1)*LLR_BITS-1:0] llrs,
    input  wire [               4*LLR_BITS-1:0] rep_terms,   // level 2 in ones' complement
    input  wire [               8*LLR_BITS-1:0] siblings,    // after a REP bit of 0, and of 1
    input  wire [                      LEVEL:0] decide,      // a node at this level
    input  wire [                      LEVEL:1] correct,     // with even-parity groups
    input  wire [                          1:0] group_mask,
    input  wire                                 rep,         // a REP node at level 2
    input  wire                                 decide_sibling,
    input  wire                                 correct_sibling,
    input  wire [                 2**LEVEL-1:0] covered,
    output wire [                 2**LEVEL-1:0] bits         // the codeword, where it is covered
);
  localparam int LENGTH = 2 ** LEVEL;

  for (genvar l = 0; l <= LEVEL; l++) begin : g_node
    wire [2**l*LLR_BITS-1:0] own = llrs[(2**l-1)*LLR_BITS+:2**l*LLR_BITS];
    wire [2**l-1:0] signs;
    for (genvar i = 0; i < 2 ** l; i++) begin : g_sign
      assign signs[i] = decide[l] && own[(i+1)*LLR_BITS-1];
    end
    wire [LENGTH-1:0] decisions = {LENGTH / 2 ** l{signs}};
    if (l > 0) begin : g_parity
      wire [2**l-1:0] found, flips;
      polar_wagner #(
          .LENGTH  (2 ** l),
          .LLR_BITS(LLR_BITS)
      ) wagner (
          .llrs  (own),
          .group_mask,
          .enable(correct[l]),
          .flips (found)
      );
      if (l == 1) begin : g_open
        assign flips = found;
      end else begin : g_fenced
        polar_fence #(2 ** l) fence (
            .x(found),
            .y(flips)
        );
      end
    end
  end

  wire [LENGTH-1:0] short_hard, long_hard;
  polar_fence #(2 * LENGTH) hard_fence (
      .x({
        g_node[0].decisions | g_node[1].decisions,
        g_node[2].decisions | g_node[LEVEL].decisions
      }),
      .y({short_hard, long_hard})
  );

  // The sibling of a REP node is decoded beside it, for both of its values.
  for (genvar value = 0; value < 2; value++) begin : g_guess
    wire [4*LLR_BITS-1:0] sibling = siblings[value*4*LLR_BITS+:4*LLR_BITS];
    wire [3:0] signs, found, flips;
    for (genvar i = 0; i < 4; i++) begin : g_sign
      assign signs[i] = LEVEL > 2 && decide_sibling && sibling[(i+1)*LLR_BITS-1];
    end
    polar_wagner #(
        .LENGTH  (4),
        .LLR_BITS(LLR_BITS)
    ) wagner (
        .llrs      (sibling),
        .group_mask(2'd0),
        .enable    (LEVEL > 2 && correct_sibling),
        .flips     (found)
    );

    wire [LENGTH-1:0] ones = {LENGTH{value == 1 && rep}} & (decide_sibling ? LENGTH'(4'hF) : '1);
    wire [LENGTH-1:0] guessed, early, codeword;
    polar_fence #(LENGTH + 4) guess_fence (
        .x({{LENGTH / 4{signs}} ^ ones | short_hard | long_hard, found}),
        .y({guessed, flips})
    );
    polar_fence #(LENGTH) early_fence (
        .x(guessed ^ {LENGTH / 2{g_node[1].g_parity.flips}}),
        .y(early)
    );
    polar_fence #(LENGTH) codeword_fence (
        .x((early ^ {LENGTH / 4{flips ^ g_node[2].g_parity.flips}}) & covered),
        .y(codeword)
    );
  end

  wire rep_is_zero;
  polar_repetition #(
      .LLR_BITS(LLR_BITS)
  ) repetition (
      .llrs        (rep_terms),
      .decides_zero(rep_is_zero)
  );

  wire [LENGTH-1:0] longest_flips = LEVEL > 2 ? g_node[LEVEL].g_parity.flips : '0;
  polar_fence #(LENGTH) bits_fence (
      .x((rep_is_zero ? g_guess[0].codeword : g_guess[1].codeword) ^ longest_flips),
      .y(bits)
  );
endmodule

`default_nettype wire
