`default_nettype none

// A microcoded fast successive-cancellation polar decoder: channel LLRs in, payload bits out.
//
// Frames pass through a ring of slots, in order: loaded, decoded, unloaded. Subtrees longer than
// LANES run on the array, and shorter ones in a tree. With FRAMES = 2, two trees share the array.
module polar_decoder #(
    parameter int LENGTH = 1024,       // the longest code, and at least 2 * LANES
    parameter int LANES = 64,          // P
    parameter int CHANNEL_BITS = 4,
    parameter int LLR_BITS = 6,
    parameter int FRAMES = 1,          // in flight: 1 or 2
    parameter int SLOTS = 2,           // frames between the ports, at least 2 * FRAMES
    parameter int NODE_LENGTH = 0,     // the node unit's longest source, or 0 for no such unit
    parameter int SUM_LENGTH = 1,      // the most terms in one of its sums
    parameter int REP_BITS = 1,        // the most REP bits in one of its nodes
    parameter int PROGRAM_BITS = 1,    // room for 2^PROGRAM_BITS codes
    parameter int INSTRUCTIONS = 256,
    parameter int SLICES = 64,
    parameter bit TRACE = 1'b0,
    // Derived; leave these as they are.
    parameter int BEAT_LLRS = LANES < 16 ? LANES : 16,
    parameter int BEAT_BITS = (BEAT_LLRS * CHANNEL_BITS + 7) / 8 * 8
) (
    input  wire                             clk,
    input  wire                             rst,            // synchronous; keeps the microcode
    // LLRs in two's complement, the first in the low bits.
    input  wire [            BEAT_BITS-1:0] s_axis_tdata,
    input  wire                             s_axis_tvalid,
    output wire                             s_axis_tready,
    input  wire                             s_axis_tlast,
    input  wire [         PROGRAM_BITS-1:0] s_axis_tuser,   // the program, on a frame's first beat
    // Payload, the first bit in bit 0.
    output wire [                     15:0] m_axis_tdata,
    output wire [                      1:0] m_axis_tkeep,
    output wire                             m_axis_tvalid,
    input  wire                             m_axis_tready,
    output wire                             m_axis_tlast,
    output wire [                      1:0] m_axis_tuser,   // the input's tlast was {late, early}
    // Microcode. Write only what no frame inside is using.
    input  wire                             config_write,
    input  wire [                     23:0] config_address,
    input  wire [                     47:0] config_data,
    output wire                             idle,           // no frame is inside
    // For each frame in flight: an instruction executes, and it is the frame's last.
    output wire [               FRAMES-1:0] executing,
    output wire [               FRAMES-1:0] finishing,
    // With TRACE, what that instruction reads or computes; else zero.
    output wire [FRAMES*LANES*LLR_BITS-1:0] trace_llrs,
    output wire [         FRAMES*LANES-1:0] trace_sums
);
  localparam int SLOT_BITS = $clog2(SLOTS);
  localparam int INSTRUCTION_BITS = $clog2(INSTRUCTIONS);
  localparam int SLICE_BITS = $clog2(SLICES);
  localparam int WORD_BITS = LENGTH > 2 * LANES ? $clog2(LENGTH / LANES) - 1 : 1;

  // A missing module is the one elaboration error that every tool reports.
  if (LANES < 4 || LANES != 2 ** $clog2(LANES)) begin : g_check_lanes
    LANES_must_be_a_power_of_two_from_4 refusal ();
  end
  if (LENGTH < 2 * LANES || LENGTH > 32768 || LENGTH != 2 ** $clog2(LENGTH)) begin : g_check_length
    LENGTH_must_be_a_power_of_two_from_twice_LANES_to_32768 refusal ();
  end
  if (CHANNEL_BITS < 2 || CHANNEL_BITS > LLR_BITS) begin : g_check_widths
    CHANNEL_BITS_must_be_from_2_to_LLR_BITS refusal ();
  end
  if (FRAMES < 1 || FRAMES > 2) begin : g_check_frames
    FRAMES_must_be_1_or_2 refusal ();
  end
  if (SLOTS < 2 * FRAMES || SLOTS != 2 ** SLOT_BITS) begin : g_check_slots
    SLOTS_must_be_a_power_of_two_from_twice_FRAMES refusal ();
  end
  if (NODE_LENGTH > 0 && (SUM_LENGTH < 1 || SUM_LENGTH > NODE_LENGTH)) begin : g_check_sums
    SUM_LENGTH_must_be_from_1_to_NODE_LENGTH refusal ();
  end

  localparam logic [3:0] TABLE_DIRECTORY = 4'd0;
  localparam logic [3:0] TABLE_INSTRUCTIONS = 4'd1;
  localparam logic [3:0] TABLE_SLICES = 4'd2;
  wire [3:0] config_table = config_address[23:20];
  wire unused = ^{config_address, s_axis_tdata};

  wire [PROGRAM_BITS-1:0] asked_program, loaded_program;
  wire [3:0] asked_level;
  wire [SLOT_BITS-1:0] load_slot, unload_next_slot, unload_slot;
  wire [FRAMES*SLOT_BITS-1:0] decode_next_slot, finished_slot;
  wire [FRAMES*INSTRUCTION_BITS-1:0] decode_first, decode_last;
  wire [SLICE_BITS-1:0] unload_first, unload_last;
  wire [FRAMES-1:0] decode_valid, decode_taken;
  wire [1:0] loaded_framing, unload_framing;
  wire load_free, loaded, unload_valid, unload_taken, unload_decoded, drained;
  wire loader_empty, slots_empty, unloader_empty;
  assign idle = loader_empty && slots_empty && unloader_empty;

  polar_slots #(
      .FRAMES          (FRAMES),
      .SLOTS           (SLOTS),
      .PROGRAM_BITS    (PROGRAM_BITS),
      .INSTRUCTION_BITS(INSTRUCTION_BITS),
      .SLICE_BITS      (SLICE_BITS)
  ) slots (
      .write        (config_write && config_table == TABLE_DIRECTORY),
      .write_address(config_address[PROGRAM_BITS:0]),
      .write_data   (config_data),
      .empty        (slots_empty),
      .*
  );

  wire [SLOT_BITS+WORD_BITS-1:0] channel_address;
  wire [2*LANES*CHANNEL_BITS-1:0] channel_data;
  polar_loader #(
      .LENGTH      (LENGTH),
      .LANES       (LANES),
      .BEAT_LLRS   (BEAT_LLRS),
      .CHANNEL_BITS(CHANNEL_BITS),
      .SLOTS       (SLOTS),
      .PROGRAM_BITS(PROGRAM_BITS),
      .WORD_BITS   (WORD_BITS)
  ) loader (
      .s_axis_tdata  (s_axis_tdata[BEAT_LLRS*CHANNEL_BITS-1:0]),
      .slot          (load_slot),
      .slot_free     (load_free),
      .filled        (loaded),
      .program_number(loaded_program),
      .framing       (loaded_framing),
      .empty         (loader_empty),
      .read_address  (channel_address),
      .read_data     (channel_data),
      .*
  );

  wire [FRAMES-1:0] request, grant, root_write, push;
  wire [FRAMES*LANES-1:0] block_sums;
  wire [2*LANES*LLR_BITS-1:0] array_operands;
  wire [LANES*LLR_BITS-1:0] array_result;
  wire [LANES-1:0] array_sums;

  for (genvar f = 0; f < FRAMES; f++) begin : g_frame
    wire [47:0] instruction, tree_instruction;
    wire [SLOT_BITS-1:0] slot;
    wire [LANES*LLR_BITS-1:0] watched;
    wire [LANES-1:0] decided;

    polar_sequencer #(
        .INSTRUCTIONS(INSTRUCTIONS),
        .FRAMES      (FRAMES),
        .SLOTS       (SLOTS),
        .FIRST_SLOT  (f)
    ) sequencer (
        .write        (config_write && config_table == TABLE_INSTRUCTIONS),
        .write_address(config_address[INSTRUCTION_BITS-1:0]),
        .write_data   (config_data),
        .next_slot    (decode_next_slot[f*SLOT_BITS+:SLOT_BITS]),
        .next_valid   (decode_valid[f]),
        .next_taken   (decode_taken[f]),
        .next_first   (decode_first[f*INSTRUCTION_BITS+:INSTRUCTION_BITS]),
        .next_last    (decode_last[f*INSTRUCTION_BITS+:INSTRUCTION_BITS]),
        .request      (request[f]),
        .grant        (grant[f]),
        .executing    (executing[f]),
        .finishing    (finishing[f]),
        .finished_slot(finished_slot[f*SLOT_BITS+:SLOT_BITS]),
        .*
    );

    polar_tree #(
        .LANES      (LANES),
        .LLR_BITS   (LLR_BITS),
        .NODE_LENGTH(NODE_LENGTH),
        .SUM_LENGTH (SUM_LENGTH),
        .REP_BITS   (REP_BITS)
    ) tree (
        .instruction(tree_instruction),
        .root_write (root_write[f]),
        .root_data  (array_result),
        .sums       (block_sums[f*LANES+:LANES]),
        .push       (push[f]),
        .*
    );

    // The array's LLRs and partial sums, or else the tree's.
    logic on_array;
    always_ff @(posedge clk) on_array <= tree_instruction[43:40] > 4'($clog2(LANES));
    assign trace_llrs[f*LANES*LLR_BITS+:LANES*LLR_BITS] =
        !TRACE ? '0 : on_array ? array_result : watched;
    assign trace_sums[f*LANES+:LANES] =
        !TRACE ? '0 : on_array ? array_sums : decided;
  end

  localparam int FLAG_HOLD = 33;
  if (FRAMES == 1) begin : g_sole_user
    assign grant = request;
  end else begin : g_shared
    polar_arbiter arbiter (
        .hold({g_frame[1].instruction[FLAG_HOLD], g_frame[0].instruction[FLAG_HOLD]}),
        .*
    );
  end

  wire owner = FRAMES > 1 && grant[FRAMES-1];
  wire [47:0] granted = owner ? g_frame[FRAMES-1].instruction : g_frame[0].instruction;
  polar_array #(
      .LENGTH      (LENGTH),
      .LANES       (LANES),
      .CHANNEL_BITS(CHANNEL_BITS),
      .LLR_BITS    (LLR_BITS),
      .FRAMES      (FRAMES),
      .SLOTS       (SLOTS),
      .WORD_BITS   (WORD_BITS)
  ) array (
      .instruction ({|request ? granted[47:44] : 4'd0, granted[43:0]}),
      .slot        (owner ? g_frame[FRAMES-1].slot : g_frame[0].slot),
      .operands    (array_operands),
      .result      (array_result),
      .partial_sums(array_sums),
      .*
  );

  polar_unloader #(
      .LENGTH(LENGTH),
      .LANES (LANES),
      .FRAMES(FRAMES),
      .SLOTS (SLOTS),
      .SLICES(SLICES)
  ) unloader (
      .write        (config_write && config_table == TABLE_SLICES),
      .write_address(config_address[SLICE_BITS-1:0]),
      .write_data   (config_data),
      .next_slot    (unload_next_slot),
      .next_valid   (unload_valid),
      .next_taken   (unload_taken),
      .next_first   (unload_first),
      .next_last    (unload_last),
      .slot         (unload_slot),
      .slot_decoded (unload_decoded),
      .slot_framing (unload_framing),
      .empty        (unloader_empty),
      .*
  );
endmodule

`default_nettype wire
