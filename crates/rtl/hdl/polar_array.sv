`default_nettype none

// The semi-parallel part: LANES lanes of f and g on RAM, for subtrees longer than a block.
//
// An instruction passes four stages: the channel RAM's address (1) and data (2), the read of the
// other RAMs (3), and the lanes (4). A subtree of rank r has 2^r words in each half.
module polar_array #(
    parameter int LENGTH = 1024,
    parameter int LANES = 64,
    parameter int CHANNEL_BITS = 4,
    parameter int LLR_BITS = 6,
    parameter int FRAMES = 1,
    parameter int SLOTS = 2,
    parameter int WORD_BITS = 3  // of a word's number in half a frame
) (
    input  wire                             clk,
    input  wire  [                    47:0] instruction,
    input  wire                             owner,            // which frame in flight sent it
    input  wire  [       $clog2(SLOTS)-1:0] slot,
    output logic [$clog2(SLOTS)+WORD_BITS-1:0] channel_address,
    input  wire  [2*LANES*CHANNEL_BITS-1:0] channel_data,
    input  wire  [        FRAMES*LANES-1:0] block_sums,       // of each frame's last block
    output logic [    2*LANES*LLR_BITS-1:0] operands,         // the a lanes, then the b lanes
    output wire  [      LANES*LLR_BITS-1:0] result,
    output logic [              FRAMES-1:0] root_write,       // result is that frame's next block
    output wire  [               LANES-1:0] partial_sums
);
  localparam int TOP_RANK = $clog2(LENGTH / LANES) - 1;
  localparam int MAGNITUDE_BITS = LLR_BITS - 1;
  localparam int ADDRESS_BITS = WORD_BITS + FRAMES - 1;

  localparam logic [3:0] OP_F = 4'hE;
  localparam logic [3:0] OP_G = 4'hF;

  logic [47:0] instruction_1, instruction_2;
  logic owner_1, owner_2, owner_3;
  logic [2*LANES*CHANNEL_BITS-1:0] channel_3;
  always_ff @(posedge clk) begin
    {owner_1, instruction_1} <= {FRAMES > 1 && owner, instruction};
    {owner_2, instruction_2} <= {owner_1, instruction_1};
    channel_address <= {slot, instruction[16+:WORD_BITS]};
    channel_3 <= channel_data;
  end

  wire [3:0] op_2 = instruction_2[47:44];
  wire [3:0] rank_2 = instruction_2[43:40] - 4'($clog2(LANES) + 1);
  wire [WORD_BITS-1:0] word_2 = instruction_2[16+:WORD_BITS];
  wire unused = ^instruction_2;

  // Rank r lives at addresses 2^r and up, so all ranks below the channel's share one RAM.
  logic [ADDRESS_BITS-1:0] read_address_3, write_address_3, write_address_4;
  logic [WORD_BITS-1:0] word_3;
  logic [TOP_RANK:0] rank_3, terms_3;
  logic is_f_3, is_g_3, variant_3, bypass_3, from_channel_3;
  always_ff @(posedge clk) begin
    read_address_3 <= ADDRESS_BITS'({owner_2, word_2 | WORD_BITS'(1) << rank_2});
    write_address_3 <= ADDRESS_BITS'({owner_2, word_2 | WORD_BITS'(1) << (rank_2 - 4'd1)});
    {owner_3, word_3} <= {owner_2, word_2};
    rank_3 <= (TOP_RANK + 1)'(1) << rank_2;
    terms_3 <= instruction_2[TOP_RANK:0];
    {is_f_3, is_g_3} <= {op_2 == OP_F, op_2 == OP_G};
    {variant_3, bypass_3, from_channel_3} <= instruction_2[36:34];
  end

  logic [1:0] write_half_4;
  logic is_f_4, keep_decisions_4;
  wire computes_3 = is_f_3 || is_g_3;
  wire to_b_half_3 = |(word_3 & WORD_BITS'(rank_3 >> 1));
  always_ff @(posedge clk) begin
    write_address_4 <= write_address_3;
    write_half_4 <= computes_3 && !rank_3[0] ? {to_b_half_3, !to_b_half_3} : 2'b00;
    root_write <= FRAMES'(computes_3 && rank_3[0]) << owner_3;
    {is_f_4, keep_decisions_4} <= {is_f_3, variant_3};
  end

  for (genvar half = 0; half < 2; half++) begin : g_half
    wire [LANES*LLR_BITS-1:0] stored, received;
    polar_register_file #(
        .WIDTH       (LANES * LLR_BITS),
        .ADDRESS_BITS(ADDRESS_BITS)
    ) llr_ram (
        .clk,
        .write        (write_half_4[half]),
        .write_address(write_address_4),
        .write_data   (result),
        .read_address (read_address_3),
        .read_data    (stored)
    );
    for (genvar i = 0; i < LANES; i++) begin : g_widen
      wire [CHANNEL_BITS-1:0] llr = channel_3[(half*LANES+i)*CHANNEL_BITS+:CHANNEL_BITS];
      assign received[i*LLR_BITS+:LLR_BITS] = {
        llr[CHANNEL_BITS-1], MAGNITUDE_BITS'(llr[CHANNEL_BITS-2:0])
      };
    end
    // The last word of a subtree is a b word, and the only one that can be needed at once.
    wire [LANES*LLR_BITS-1:0] next =
        half == 1 && bypass_3 ? result : from_channel_3 ? received : stored;
  end
  always_ff @(posedge clk) operands <= {g_half[1].next, g_half[0].next};

  polar_partial_sums #(
      .LANES    (LANES),
      .FRAMES   (FRAMES),
      .TOP_RANK (TOP_RANK),
      .WORD_BITS(WORD_BITS)
  ) left_sums (
      .clk,
      .owner  (owner_3),
      .word   (word_3),
      .terms  (terms_3),
      .invert (variant_3),
      .keep_at(is_g_3 ? rank_3 : '0),
      .block_sums,
      .sums   (partial_sums)
  );

  wire [2*LANES-1:0] hard;
  polar_decide #(
      .LENGTH  (2 * LANES),
      .LLR_BITS(LLR_BITS)
  ) decide (
      .llrs(operands),
      .bits(hard)
  );

  for (genvar i = 0; i < LANES; i++) begin : g_lane
    wire a_sign, b_sign, a_larger;
    wire [MAGNITUDE_BITS-1:0] a, b, smaller, sum, gap;
    assign {a_sign, a} = operands[i*LLR_BITS+:LLR_BITS];
    assign {b_sign, b} = operands[(i+LANES)*LLR_BITS+:LLR_BITS];
    polar_lane #(.BITS(MAGNITUDE_BITS)) lane (.*);

    // Inside a long Rate-1 node f must decide as the XOR of its inputs do, even where one is zero.
    wire [LLR_BITS-1:0] f = {hard[i] ^ hard[i+LANES], smaller | MAGNITUDE_BITS'(keep_decisions_4)};
    wire subtracts;
    polar_fence fence (
        .x(!is_f_4 && (a_sign ^ b_sign ^ partial_sums[i])),
        .y(subtracts)
    );
    assign result[i*LLR_BITS+:LLR_BITS] =
        subtracts ? {b_sign ^ a_larger, gap} : is_f_4 ? f : {b_sign, sum};
  end
endmodule

`default_nettype wire
