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
  localparam int LEAF = ROOT < 3 ? ROOT : 3;
  localparam int LEAF_LENGTH = 2 ** LEAF;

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

  logic [ROOT:0] at_level, split, decide;
  logic [LEAF:1] correct;
  logic [LANES-1:0] covered;
  logic [1:0] group_mask;
  logic with_rate1;
  logic skip_left, left_is_ones, decides, rep, decide_sibling, correct_sibling, clear, ends_block;
  wire [ROOT:0] level_mask = (ROOT + 1)'(1) << level;
  wire [LANES-1:0] covers;
  for (genvar i = 0; i < LANES; i++) begin : g_cover
    assign covers[i] = (ROOT'(i) & ~index[ROOT-1:0]) == '0;
  end

  always_ff @(posedge clk) begin
    at_level <= level_mask;
    split <= op == OP_SPLIT_F || op == OP_SPLIT_G ? level_mask : '0;
    decide <= op == OP_RATE1 || op == OP_WAGNER ? level_mask : '0;
    correct <= op == OP_WAGNER ? level_mask[LEAF:1] : '0;
    rep <= op == OP_REP || op == OP_REP_SPC || op == OP_REP_RATE1;
    decide_sibling <= op == OP_REP_SPC || op == OP_REP_RATE1;
    correct_sibling <= op == OP_REP_SPC;
    with_rate1 <= ROOT >= 4 && op == OP_WAGNER && flag_variant;
    decides <= op >= OP_RATE1 && op <= OP_REPEAT;
    skip_left <= op == OP_SPLIT_G;
    // Only the node unit tries other partial sums than the decoded ones.
    left_is_ones <= NODE_LENGTH > 0 && flag_variant;
    covered <= covers;
    group_mask <= operand[1:0];
    clear <= flag_clear;
    ends_block <= !rst && flag_push;
    push <= !rst && ends_block;
  end

  logic [LANES*LLR_BITS-1:0] root;
  wire [LANES*LLR_BITS-1:0] next_root;
  for (genvar i = 0; i < LANES; i++) begin : g_root
    wire [LLR_BITS-1:0] llr = root_data[i*LLR_BITS+:LLR_BITS];
    // The leaf takes no negative zero.
    wire is_zero = ROOT == LEAF && llr[LLR_BITS-2:0] == '0;
    assign next_root[i*LLR_BITS+:LLR_BITS] = {llr[LLR_BITS-1] && !is_zero, llr[LLR_BITS-2:0]};
  end
  always_ff @(posedge clk) if (root_write) root <= next_root;

  // A node's codeword comes from the leaf, from the node unit, or from a wide level's signs.
  wire [LEAF_LENGTH-1:0] leaf_bits;
  wire [4*LLR_BITS-1:0] rep_terms;
  wire [8*LLR_BITS-1:0] siblings;
  wire [LANES-1:0] unit_bits, late_toggle;

  // A Rate-1 sibling of the leaf is decided with it. Its bits are taken as if the leaf's were 0,
  // and each 1 from the leaf then also flips the sibling's bit where that depends on it.
  wire [7:0] sibling_bits, sibling_depends;
  wire [15:0] follows_leaf;
  polar_fence #(16) follows_fence (
      .x(with_rate1 ? {sibling_depends, ~sibling_depends} : {{8{covered[8%LANES]}}, 8'hFF}),
      .y(follows_leaf)
  );
  for (genvar i = 0; i < LANES; i++) begin : g_late
    assign late_toggle[i] =
        leaf_bits[i%LEAF_LENGTH] && follows_leaf[i%16] && (i < 16 || covered[i-i%16]);
  end
  if (ROOT < 4) begin : g_no_sibling
    assign {sibling_bits, sibling_depends} = '0;
  end

  for (genvar l = ROOT; l >= 0; l--) begin : g_level
    localparam int LENGTH = 2 ** l;
    wire [LENGTH*LLR_BITS-1:0] llrs;
    // A Rate-1 node's codeword at this level or below, repeated to this length; else zero.
    wire [LENGTH-1:0] signs;
    wire [LANES*LLR_BITS-1:0] seen_above;
    wire [LANES*LLR_BITS-1:0] seen = at_level[l] ? (LANES * LLR_BITS)'(llrs) : seen_above;

    if (l == ROOT) begin : g_root
      assign llrs = root;
      assign seen_above = '0;
    end else begin : g_inner
      assign llrs = g_level[l+1].g_split.child;
      assign seen_above = g_level[l+1].seen;
    end

    if (l > LEAF) begin : g_wide
      wire [LENGTH-1:0] hard;
      wire [LENGTH/2-1:0] lower = l == 4 ? (LENGTH / 2)'(sibling_bits) : g_level[l-1].signs;
      polar_decide #(
          .LENGTH  (LENGTH),
          .LLR_BITS(LLR_BITS)
      ) rate1 (
          .llrs,
          .bits(hard)
      );
      assign signs = {LENGTH{decide[l]}} & hard | {2{lower}};
    end else begin : g_narrow
      assign signs = '0;
    end

    if (l > 0) begin : g_split
      localparam int HALF = LENGTH / 2;
      wire [HALF*LLR_BITS-1:0] child;
      wire [HALF-1:0] toggle = (g_level[l-1].signs | unit_bits[HALF-1:0]) & covered[HALF-1:0];
      if (l > LEAF + 1) begin : g_wide
        polar_wide_branch #(
            .HALF    (HALF),
            .LLR_BITS(LLR_BITS)
        ) branch (
            .split      (split[l]),
            .late_toggle(late_toggle[HALF-1:0]),
            .*
        );
      end else begin : g_narrow
        wire [HALF*LLR_BITS-1:0] child_ones;
        wire [LENGTH*LLR_BITS-1:0] guesses;
        polar_narrow_branch #(
            .HALF    (HALF),
            .LLR_BITS(LLR_BITS)
        ) branch (
            .split      (split[l]),
            .late_toggle(leaf_bits[HALF-1:0]),
            .*
        );
        if (l == 4) begin : g_above_leaf
          for (genvar i = 0; i < 8; i++) begin : g_sibling
            wire if_zero = guesses[(i+1)*LLR_BITS-1];
            assign sibling_bits[i] = with_rate1 && if_zero;
            assign sibling_depends[i] = if_zero != guesses[(i+9)*LLR_BITS-1];
          end
        end
        if (l == 3) begin : g_above_rep
          assign {siblings, rep_terms} = {guesses, child_ones};
        end else begin : g_elsewhere
          wire unused = ^{guesses, child_ones};
        end
      end
    end
  end

  if (ROOT == 2) begin : g_rep_at_root
    assign siblings = '0;
    for (genvar i = 0; i < 4; i++) begin : g_term
      wire [LLR_BITS-1:0] llr = root[i*LLR_BITS+:LLR_BITS];
      assign rep_terms[i*LLR_BITS+:LLR_BITS] = llr ^ {1'b0, {LLR_BITS - 1{llr[LLR_BITS-1]}}};
    end
  end

  wire [(2*LEAF_LENGTH-1)*LLR_BITS-1:0] leaf_llrs;
  for (genvar l = 0; l <= LEAF; l++) begin : g_leaf_llrs
    assign leaf_llrs[(2**l-1)*LLR_BITS+:2**l*LLR_BITS] = g_level[l].llrs;
  end
  polar_leaf #(
      .LEVEL   (LEAF),
      .LLR_BITS(LLR_BITS)
  ) leaf (
      .llrs    (leaf_llrs),
      .decide  (decide[LEAF:0]),
      .covered (covered[LEAF_LENGTH-1:0]),
      .bits    (leaf_bits),
      .*
  );

  wire [LANES-1:0] wide_bits = g_level[ROOT].signs | unit_bits;
  wire [LANES-1:0] early_sums;
  polar_fence #(LANES) fence (
      .x((clear ? '0 : sums) ^ wide_bits & covered),
      .y(early_sums)
  );
  always_ff @(posedge clk) sums <= early_sums ^ late_toggle;

  assign decided = wide_bits ^ late_toggle;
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

  wire unused = ^{instruction, index, operand, array_operands, split[0]};
  wire unused_when_narrow = ^{follows_leaf, sibling_bits};
endmodule

`default_nettype wire
