`default_nettype none

// The state of each frame between the ports, and the directory of programs.
//
// Word 2p of the directory is {log2 N, last instruction, first instruction} of program p, and word
// 2p + 1 is {0, last slice, first slice}, in fields of 8, 20 and 20 bits.
module polar_slots #(
    parameter int FRAMES = 1,
    parameter int SLOTS = 2,
    parameter int PROGRAM_BITS = 1,
    parameter int INSTRUCTION_BITS = 8,
    parameter int SLICE_BITS = 6
) (
    input  wire                               clk,
    input  wire                               rst,
    input  wire                               write,
    input  wire [             PROGRAM_BITS:0] write_address,
    input  wire [                       47:0] write_data,
    // The loader.
    input  wire [           PROGRAM_BITS-1:0] asked_program,
    output wire [                        3:0] asked_level,
    input  wire [          $clog2(SLOTS)-1:0] load_slot,
    output wire                               load_free,
    input  wire                               loaded,
    input  wire [           PROGRAM_BITS-1:0] loaded_program,
    input  wire [                        1:0] loaded_framing,
    // The sequencers.
    input  wire [   FRAMES*$clog2(SLOTS)-1:0] decode_next_slot,
    output wire [                 FRAMES-1:0] decode_valid,
    input  wire [                 FRAMES-1:0] decode_taken,
    output wire [FRAMES*INSTRUCTION_BITS-1:0] decode_first,
    output wire [FRAMES*INSTRUCTION_BITS-1:0] decode_last,
    input  wire [                 FRAMES-1:0] finishing,
    input  wire [   FRAMES*$clog2(SLOTS)-1:0] finished_slot,
    // The unloader.
    input  wire [          $clog2(SLOTS)-1:0] unload_next_slot,
    output wire                               unload_valid,
    input  wire                               unload_taken,
    output wire [             SLICE_BITS-1:0] unload_first,
    output wire [             SLICE_BITS-1:0] unload_last,
    input  wire [          $clog2(SLOTS)-1:0] unload_slot,
    output wire                               unload_decoded,
    output wire [                        1:0] unload_framing,
    input  wire                               drained,
    output wire                               empty
);
  localparam int SLOT_BITS = $clog2(SLOTS);

  logic [3:0] levels[2**PROGRAM_BITS];
  logic [2*INSTRUCTION_BITS-1:0] instructions[2**PROGRAM_BITS];
  logic [2*SLICE_BITS-1:0] slices[2**PROGRAM_BITS];
  wire [PROGRAM_BITS-1:0] written = write_address[PROGRAM_BITS:1];
  wire unused = ^write_data;
  always_ff @(posedge clk) begin
    if (write && !write_address[0]) begin
      levels[written] <= write_data[43:40];
      instructions[written] <= {write_data[20+:INSTRUCTION_BITS], write_data[0+:INSTRUCTION_BITS]};
    end
    if (write && write_address[0])
      slices[written] <= {write_data[20+:SLICE_BITS], write_data[0+:SLICE_BITS]};
  end

  wire [SLOTS-1:0] occupied, to_decode, to_unload, decoded;
  wire [SLOTS*PROGRAM_BITS-1:0] programs;
  wire [SLOTS*2-1:0] framings;

  for (genvar s = 0; s < SLOTS; s++) begin : g_slot
    localparam int OWNER = s % FRAMES;
    localparam logic [SLOT_BITS-1:0] OWN = SLOT_BITS'(s);
    logic is_occupied, awaits_decoder, awaits_unloader, is_decoded;
    logic [PROGRAM_BITS-1:0] program_number;
    logic [1:0] framing;
    always_ff @(posedge clk) begin
      if (loaded && load_slot == OWN) begin
        {is_occupied, awaits_decoder, awaits_unloader} <= '1;
        {program_number, framing} <= {loaded_program, loaded_framing};
      end
      if (decode_taken[OWNER] && decode_next_slot[OWNER*SLOT_BITS+:SLOT_BITS] == OWN)
        awaits_decoder <= 1'b0;
      if (finishing[OWNER] && finished_slot[OWNER*SLOT_BITS+:SLOT_BITS] == OWN) is_decoded <= 1'b1;
      if (unload_taken && unload_next_slot == OWN) awaits_unloader <= 1'b0;
      if (drained && unload_slot == OWN) {is_occupied, is_decoded} <= '0;
      if (rst) {is_occupied, awaits_decoder, awaits_unloader, is_decoded} <= '0;
    end
    assign {occupied[s], to_decode[s]} = {is_occupied, awaits_decoder};
    assign {to_unload[s], decoded[s]} = {awaits_unloader, is_decoded};
    assign programs[s*PROGRAM_BITS+:PROGRAM_BITS] = program_number;
    assign framings[2*s+:2] = framing;
  end

  assign asked_level = levels[asked_program];
  assign load_free = !occupied[load_slot];

  for (genvar f = 0; f < FRAMES; f++) begin : g_frame
    wire [SLOT_BITS-1:0] slot = decode_next_slot[f*SLOT_BITS+:SLOT_BITS];
    assign decode_valid[f] = to_decode[slot];
    assign {
      decode_last[f*INSTRUCTION_BITS+:INSTRUCTION_BITS],
      decode_first[f*INSTRUCTION_BITS+:INSTRUCTION_BITS]
    } = instructions[programs[slot*PROGRAM_BITS+:PROGRAM_BITS]];
  end

  assign unload_valid = to_unload[unload_next_slot];
  assign {unload_last, unload_first} =
      slices[programs[unload_next_slot*PROGRAM_BITS+:PROGRAM_BITS]];
  assign unload_decoded = decoded[unload_slot];
  assign unload_framing = framings[2*unload_slot+:2];
  assign empty = occupied == '0;
endmodule

`default_nettype wire
