`default_nettype none

// Decodes one block, a subtree of LANES LLRs, in registers.
//
// A node's codeword enters the partial sums of all its ancestors at once: a node that ends at
// position e flips position i when i has no bit that e lacks. So combining takes no cycle.
module polar_tree #(
    parameter int LANES = 64,
    parameter int LLR_BITS = 6,
    parameter int NODE_LENGTH = 0,
    parameter int SUM_LENGTH = 1,
    parameter int REP_BITS = 1
) (
    input  wire                         clk,
    input  wire                         rst,
    input  wire  [                47:0] instruction,    // executes in the next cycle
    input  wire                         root_write,
    input  wire  [  LANES*LLR_BITS-1:0] root_data,
    input  wire  [2*LANES*LLR_BITS-1:0] array_operands,
    output logic [           LANES-1:0] sums,           // the block's codeword so far
    output logic                        push,           // sums is a finished block with payload
    output wire  [  LANES*LLR_BITS-1:0] watched,        // the LLRs that the instruction reads
    output wire  [           LANES-1:0] decided         // the codeword that it gives
);
  localparam int ROOT = $clog2(LANES);
  localparam int WAGNER_LEVEL = 3;
  localparam int EAGER_LEVEL = 4;

  localparam logic [3:0] OP_SPLIT_F = 4'h1;
  localparam logic [3:0] OP_SPLIT_G = 4'h2;
  localparam logic [3:0] OP_RATE1 = 4'h3;
  localparam logic [3:0] OP_WAGNER = 4'h4;
  localparam logic [3:0] OP_REP = 4'h5;
  localparam logic [3:0] OP_REP_SPC = 4'h6;
  localparam logic [3:0] OP_REP_RATE1 = 4'h7;
  localparam logic [3:0] OP_EMIT = 4'h8;
  localparam logic [3:0] OP_REPEAT = 4'h9;
  localparam logic [3:0] OP_LOAD = 4'hA;

  wire [3:0] op, level;
  wire flag_push, flag_clear, flag_variant;
  wire [15:0] index, operand;
  assign {op, level} = instruction[47:40];
  assign {flag_push, flag_clear, flag_variant} = instruction[38:36];
  assign {index, operand} = instruction[31:0];

  logic [ROOT:0] at_level, split, rate1, wagner;
  logic [LANES-1:0] covered;
  logic [ROOT-1:0] position;
  logic [1:0] group_mask;
  logic skip_left, left_is_ones, decides, rep, rep_spc, rep_rate1, clear, ends_block;
  wire [ROOT:0] level_mask = (ROOT + 1)'(1) << level;
  wire [LANES-1:0] covers;
  for (genvar i = 0; i < LANES; i++) begin : g_cover
    assign covers[i] = (ROOT'(i) & ~index[ROOT-1:0]) == '0;
  end

  always_ff @(posedge clk) begin
    at_level <= level_mask;
    split <= op == OP_SPLIT_F || op == OP_SPLIT_G ? level_mask : '0;
    rate1 <= op == OP_RATE1 ? level_mask : '0;
    wagner <= op == OP_WAGNER ? level_mask : '0;
    rep <= op == OP_REP;
    rep_spc <= op == OP_REP_SPC;
    rep_rate1 <= op == OP_REP_RATE1;
    decides <= op >= OP_RATE1 && op <= OP_REPEAT;
    skip_left <= op == OP_SPLIT_G;
    // Only the node unit tries other partial sums than the decoded ones.
    left_is_ones <= NODE_LENGTH > 0 && flag_variant;
    covered <= covers;
    position <= index[ROOT-1:0];
    group_mask <= operand[1:0];
    clear <= flag_clear;
    ends_block <= !rst && flag_push;
    push <= !rst && ends_block;
  end

  logic [LANES*LLR_BITS-1:0] root;
  always_ff @(posedge clk) if (root_write) root <= root_data;

  wire [LANES-1:0] unit_bits;
  wire repeated;

  for (genvar l = ROOT; l >= 0; l--) begin : g_level
    localparam int LENGTH = 2 ** l;
    wire [LENGTH*LLR_BITS-1:0] llrs;
    wire [LENGTH-1:0] hard, parity_bits, rep_bits, lower_bits;
    // The codeword of the node that ends in this cycle, repeated to this length; else zero.
    wire [LENGTH-1:0] bits = {LENGTH{rate1[l]}} & hard | parity_bits | rep_bits | lower_bits;
    wire [LANES*LLR_BITS-1:0] seen_above;
    wire [LANES*LLR_BITS-1:0] seen = at_level[l] ? (LANES * LLR_BITS)'(llrs) : seen_above;

    polar_decide #(
        .LENGTH  (LENGTH),
        .LLR_BITS(LLR_BITS)
    ) decide (
        .llrs,
        .bits(hard)
    );

    if (l == ROOT) begin : g_root
      assign llrs = root;
      assign seen_above = '0;
    end else begin : g_inner
      assign llrs = g_level[l+1].g_split.child;
      assign seen_above = g_level[l+1].seen;
    end

    if (l == 0) begin : g_leaf
      assign lower_bits = 1'b0;
    end else begin : g_split
      localparam int HALF = LENGTH / 2;
      wire [HALF*LLR_BITS-1:0] child, right, right_flipped;
      wire unused = ^{right, right_flipped};
      assign lower_bits = {2{g_level[l-1].bits}};
      polar_branch #(
          .HALF    (HALF),
          .LLR_BITS(LLR_BITS),
          .EAGER   (l <= EAGER_LEVEL)
      ) branch (
          .split   (split[l]),
          .toggle  ((g_level[l-1].bits | unit_bits[HALF-1:0]) & covered[HALF-1:0]),
          .in_right(position[l-1]),
          .*
      );
    end

    if (l >= 1 && l <= WAGNER_LEVEL) begin : g_wagner
      wire [LENGTH-1:0] even;
      polar_wagner #(
          .LENGTH  (LENGTH),
          .LLR_BITS(LLR_BITS)
      ) decoder (
          .llrs,
          .group_mask,
          .bits(even)
      );
      assign parity_bits = {LENGTH{wagner[l]}} & even;
    end else begin : g_no_wagner
      assign parity_bits = '0;
    end

    if (l == 2) begin : g_rep
      polar_repetition #(
          .LLR_BITS(LLR_BITS)
      ) decoder (
          .llrs,
          .repeated
      );
      assign rep_bits = {4{rep && repeated}};
    end else if (l == 3) begin : g_rep_sibling
      // The sibling of a REP node is decoded for both of its values, in the same cycle.
      for (genvar value = 0; value < 2; value++) begin : g_guess
        wire [4*LLR_BITS-1:0] guessed = value == 1 ? g_split.right_flipped : g_split.right;
        wire [3:0] even, free;
        polar_wagner #(
            .LENGTH  (4),
            .LLR_BITS(LLR_BITS)
        ) spc (
            .llrs(guessed),
            .group_mask(2'd0),
            .bits(even)
        );
        polar_decide #(
            .LENGTH  (4),
            .LLR_BITS(LLR_BITS)
        ) decide (
            .llrs(guessed),
            .bits(free)
        );
        wire [3:0] sibling = {4{rep_spc}} & even | {4{rep_rate1}} & free;
      end
      assign rep_bits = repeated ?
          {g_guess[1].sibling, g_guess[1].sibling ^ {4{rep_spc || rep_rate1}}} :
          {2{g_guess[0].sibling}};
    end else begin : g_no_rep
      assign rep_bits = '0;
    end
  end

  assign decided = g_level[ROOT].bits | unit_bits;
  always_ff @(posedge clk) sums <= (clear ? '0 : sums) ^ decided & covered;

  assign watched = g_level[0].seen;

  if (NODE_LENGTH > 0) begin : g_unit
    // Level l of the node unit's inputs starts at LLR 2^l - 1.
    wire [(2*NODE_LENGTH-1)*LLR_BITS-1:0] offered;
    for (genvar l = 0; 2 ** l <= NODE_LENGTH; l++) begin : g_offer
      localparam int BITS = 2 ** l * LLR_BITS;
      if (l <= ROOT) begin : g_from_tree
        assign offered[BITS-LLR_BITS+:BITS] = g_level[l].llrs;
      end else begin : g_from_array
        localparam int WORD_BITS = LANES * LLR_BITS;
        localparam int WORDS = 2 ** l / (2 * LANES);
        assign offered[BITS-LLR_BITS+:BITS] = {
          {WORDS{array_operands[WORD_BITS+:WORD_BITS]}}, {WORDS{array_operands[0+:WORD_BITS]}}
        };
      end
    end
    polar_node_unit #(
        .LANES      (LANES),
        .LLR_BITS   (LLR_BITS),
        .NODE_LENGTH(NODE_LENGTH),
        .SUM_LENGTH (SUM_LENGTH),
        .REP_BITS   (REP_BITS)
    ) unit (
        .clk,
        .rst,
        .next_load  (op == OP_LOAD),
        .next_emit  (op == OP_EMIT),
        .next_repeat(op == OP_REPEAT),
        .next_final (flag_variant),
        .level,
        .index,
        .operand,
        .offered,
        .bits       (unit_bits)
    );
  end else begin : g_no_unit
    assign unit_bits = '0;
  end

  wire unused = ^{instruction, index, operand, array_operands, split[0], wagner, rep_spc, rep_rate1};
endmodule

`default_nettype wire
