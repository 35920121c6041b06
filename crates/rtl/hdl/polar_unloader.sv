`default_nettype none

// Turns decoded blocks into payload while the rest of the frame is still being decoded.
//
// The transform of a block's codeword is its part of u. A table lists the slices of 16 positions
// that hold payload: {takes the last of its block, slice of the block, mask}.
module polar_unloader #(
    parameter int LENGTH = 1024,
    parameter int LANES = 64,
    parameter int FRAMES = 1,
    parameter int SLOTS = 2,
    parameter int SLICES = 64
) (
    input  wire                       clk,
    input  wire                       rst,
    input  wire                       write,
    input  wire  [$clog2(SLICES)-1:0] write_address,
    input  wire  [              47:0] write_data,
    input  wire  [        FRAMES-1:0] push,
    input  wire  [  FRAMES*LANES-1:0] block_sums,
    // The next frame.
    output logic [ $clog2(SLOTS)-1:0] next_slot,
    input  wire                       next_valid,
    output wire                       next_taken,
    input  wire  [$clog2(SLICES)-1:0] next_first,
    input  wire  [$clog2(SLICES)-1:0] next_last,
    // The frame that is going out.
    output wire  [ $clog2(SLOTS)-1:0] slot,
    input  wire                       slot_decoded,
    input  wire  [               1:0] slot_framing,
    output wire                       drained,
    output wire  [              15:0] m_axis_tdata,
    output wire  [               1:0] m_axis_tkeep,
    output wire                       m_axis_tvalid,
    input  wire                       m_axis_tready,
    output wire                       m_axis_tlast,
    output wire  [               1:0] m_axis_tuser,
    output wire                       empty
);
  localparam int SLICE_BITS = LANES > 16 ? $clog2(LANES / 16) : 1;
  localparam int PADDED_LANES = 16 * 2 ** SLICE_BITS;
  // A queue has room for all slots that feed it, so a decoder never waits for it.
  localparam int QUEUE_BITS = $clog2(SLOTS / FRAMES * LENGTH / LANES);

  wire valid, last, pops, ready, packer_empty;
  wire [SLICE_BITS-1:0] slice;
  wire [15:0] mask;
  wire [FRAMES-1:0] has_block;
  wire [FRAMES*LANES-1:0] blocks;
  wire owner = FRAMES > 1 && slot[0];
  // Trailing blocks without payload still read the slot, so the last slice waits for them.
  wire takes = ready && valid && has_block[owner] && (!last || slot_decoded);
  assign drained = takes && last;

  polar_walker #(
      .WIDTH   (17 + SLICE_BITS),
      .ENTRIES (SLICES),
      .TAG_BITS($clog2(SLOTS))
  ) walker (
      .write_data ({write_data[32], write_data[0+:16+SLICE_BITS]}),
      .frame_valid(next_valid),
      .frame_taken(next_taken),
      .frame_first(next_first),
      .frame_last (next_last),
      .frame_tag  (next_slot),
      .advance    (!valid || takes),
      .entry      ({pops, slice, mask}),
      .tag        (slot),
      .*
  );
  wire unused = ^write_data;

  always_ff @(posedge clk) begin
    if (next_taken) next_slot <= next_slot + 1'b1;
    if (rst) next_slot <= '0;
  end

  for (genvar f = 0; f < FRAMES; f++) begin : g_queue
    logic [QUEUE_BITS-1:0] head, tail;
    logic [QUEUE_BITS:0] count;
    logic not_empty;
    wire pop = takes && pops && owner == (f == 1);
    always_ff @(posedge clk) begin
      if (push[f]) tail <= tail + 1'b1;
      if (pop) head <= head + 1'b1;
      if (push[f] != pop) begin
        count <= push[f] ? count + 1'b1 : count - 1'b1;
        not_empty <= push[f] || count > 1;
      end
      if (rst) {head, tail, count, not_empty} <= '0;
    end
    assign has_block[f] = not_empty;

    polar_ram #(
        .WIDTH       (LANES),
        .ADDRESS_BITS(QUEUE_BITS)
    ) ram (
        .clk,
        .write        (push[f]),
        .write_address(tail),
        .write_data   (block_sums[f*LANES+:LANES]),
        .read         (ready),
        .read_address (head),
        .read_data    (blocks[f*LANES+:LANES])
    );
  end

  // Stage 1 reads the queue, stage 2 holds the block, and stage 3 the codeword of one slice.
  logic valid_1, valid_2, valid_3, owner_1;
  logic [SLICE_BITS-1:0] slice_1, slice_2;
  logic [18:0] side_1, side_2, side_3;
  logic [PADDED_LANES-1:0] block_2;
  logic [15:0] gathered, codeword_3;
  wire [LANES-1:0] block_1 = owner_1 ? blocks[(FRAMES-1)*LANES+:LANES] : blocks[0+:LANES];

  // The transform's stages across slices: slice s is the XOR of those that have all bits of s.
  always_comb begin
    gathered = '0;
    for (int s = 0; s < PADDED_LANES / 16; s++)
    if ((slice_2 & ~SLICE_BITS'(s)) == '0) gathered = gathered ^ block_2[16*s+:16];
  end

  always_ff @(posedge clk) begin
    if (ready) begin
      {valid_1, owner_1, slice_1, side_1} <= {takes, owner, slice, last, slot_framing, mask};
      {valid_2, slice_2, side_2} <= {valid_1, slice_1, side_1};
      block_2 <= PADDED_LANES'(block_1);
      {valid_3, side_3, codeword_3} <= {valid_2, side_2, gathered};
    end
    if (rst) {valid_1, valid_2, valid_3} <= '0;
  end

  wire [15:0] u;
  for (genvar i = 0; i < 16; i++) begin : g_transform
    wire [15:0] column;
    for (genvar j = 0; j < 16; j++) begin : g_row
      assign column[j] = (i & ~j) == 0;
    end
    assign u[i] = ^(codeword_3 & column);
  end

  polar_packer packer (
      .valid(valid_3),
      .bits (u),
      .mask (side_3[15:0]),
      .user (side_3[17:16]),
      .last (side_3[18]),
      .empty(packer_empty),
      .*
  );
  assign empty = packer_empty && !valid_1 && !valid_2 && !valid_3;
endmodule

`default_nettype wire
