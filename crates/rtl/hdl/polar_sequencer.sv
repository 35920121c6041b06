`default_nettype none

// Issues the microcode of one frame in flight, one instruction a cycle. It serves every FRAMES-th
// slot, and waits only when the other frame holds the array.
module polar_sequencer #(
    parameter int INSTRUCTIONS = 256,
    parameter int FRAMES = 1,
    parameter int SLOTS = 2,
    parameter int FIRST_SLOT = 0
) (
    input  wire                             clk,
    input  wire                             rst,
    input  wire                             write,
    input  wire  [$clog2(INSTRUCTIONS)-1:0] write_address,
    input  wire  [                    47:0] write_data,
    // The next frame.
    output logic [       $clog2(SLOTS)-1:0] next_slot,
    input  wire                             next_valid,
    output wire                             next_taken,
    input  wire  [$clog2(INSTRUCTIONS)-1:0] next_first,
    input  wire  [$clog2(INSTRUCTIONS)-1:0] next_last,
    // To the array.
    output wire                             request,
    input  wire                             grant,
    output wire  [                    47:0] instruction,
    output wire  [       $clog2(SLOTS)-1:0] slot,
    // To the tree, level with the array's third stage.
    output logic [                    47:0] tree_instruction,
    // The instruction that executes in this cycle.
    output wire                             executing,
    output wire                             finishing,
    output logic [       $clog2(SLOTS)-1:0] finished_slot
);
  localparam int FLAG_SHARED = 32;

  wire valid, last;
  assign request = valid && instruction[FLAG_SHARED];
  wire advance = !request || grant;
  wire issues = valid && advance;

  polar_walker #(
      .WIDTH   (48),
      .ENTRIES (INSTRUCTIONS),
      .TAG_BITS($clog2(SLOTS))
  ) walker (
      .frame_valid(next_valid),
      .frame_taken(next_taken),
      .frame_first(next_first),
      .frame_last (next_last),
      .frame_tag  (next_slot),
      .entry      (instruction),
      .tag        (slot),
      .*
  );

  logic [47:0] instruction_1, instruction_2;
  logic [3:0] issued, ended;
  always_ff @(posedge clk) begin
    instruction_1 <= instruction;
    instruction_2 <= instruction_1;
    tree_instruction <= instruction_2;
    // Without an operation and flags the other fields mean nothing.
    if (rst || !issued[1]) {tree_instruction[47:44], tree_instruction[39:32]} <= '0;
    issued <= {issued[2:0], issues};
    ended <= {ended[2:0], issues && last};
    if (next_taken) next_slot <= next_slot + $clog2(SLOTS)'(FRAMES);
    if (finishing) finished_slot <= finished_slot + $clog2(SLOTS)'(FRAMES);
    if (rst) begin
      {issued, ended} <= '0;
      next_slot <= $clog2(SLOTS)'(FIRST_SLOT);
      finished_slot <= $clog2(SLOTS)'(FIRST_SLOT);
    end
  end
  assign executing = issued[3];
  assign finishing = ended[3];
endmodule

`default_nettype wire
