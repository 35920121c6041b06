`default_nettype none

// Packs the bits that a mask selects into beats of 16, first bit in bit 0. The last slice of a
// frame must not overflow its beat; the assembler appends an empty slice where it would.
module polar_packer (
    input  wire         clk,
    input  wire         rst,
    output wire         ready,          // from a register
    input  wire         valid,
    input  wire  [15:0] bits,
    input  wire  [15:0] mask,
    input  wire         last,
    input  wire  [ 1:0] user,
    output logic [15:0] m_axis_tdata,
    output logic [ 1:0] m_axis_tkeep,
    output logic        m_axis_tvalid,
    input  wire         m_axis_tready,
    output logic        m_axis_tlast,
    output logic [ 1:0] m_axis_tuser,
    output wire         empty
);
  // Each stage joins neighbouring runs of packed bits, and doubles their room.
  for (genvar s = 0; s <= 4; s++) begin : g_stage
    localparam int ROOM = 2 ** s;
    wire [15:0] runs_next;
    wire [16/ROOM*(s+1)-1:0] counts_next;
    wire [3:0] side_next;
    logic [15:0] runs;
    logic [16/ROOM*(s+1)-1:0] counts;
    logic [3:0] side;

    if (s == 0) begin : g_single
      assign {runs_next, counts_next, side_next} = {bits & mask, mask, valid, last, user};
    end else begin : g_join
      assign side_next = g_stage[s-1].side;
      for (genvar r = 0; r < 16 / ROOM; r++) begin : g_run
        wire [ROOM/2-1:0] low, high;
        wire [s-1:0] low_count, high_count;
        assign {high, low} = g_stage[s-1].runs[r*ROOM+:ROOM];
        assign {high_count, low_count} = g_stage[s-1].counts[2*r*s+:2*s];
        assign runs_next[r*ROOM+:ROOM] = ROOM'(low) | ROOM'(high) << low_count;
        assign counts_next[r*(s+1)+:s+1] = {1'b0, low_count} + {1'b0, high_count};
      end
    end

    always_ff @(posedge clk) begin
      if (ready) {runs, counts, side} <= {runs_next, counts_next, side_next};
      if (rst) side[3] <= 1'b0;
    end
  end

  wire run_valid, run_last;
  wire [1:0] run_user;
  assign {run_valid, run_last, run_user} = g_stage[4].side;

  logic [15:0] pending;
  logic [3:0] fill;
  wire [31:0] joined = 32'(pending) | 32'(g_stage[4].runs) << fill;
  wire [4:0] total = 5'(fill) + g_stage[4].counts;

  logic [20:0] beat, spare;
  logic beat_valid, spare_valid;
  always_ff @(posedge clk) begin
    if (ready) begin
      beat_valid <= run_valid && (total[4] || run_last);
      beat <= {run_user, run_last, total > 5'd8, 1'b1, joined[15:0]};
      if (run_valid) begin
        pending <= total[4] ? joined[31:16] : joined[15:0];
        fill <= total[3:0];
        if (run_last) {pending, fill} <= '0;
      end
    end
    if (rst) {beat_valid, pending, fill} <= '0;
  end

  // A skid buffer keeps tready out of the pipeline's enables.
  assign ready = !spare_valid;
  always_ff @(posedge clk) begin
    if (ready) spare <= beat;
    if (m_axis_tready || !m_axis_tvalid) begin
      {m_axis_tuser, m_axis_tlast, m_axis_tkeep, m_axis_tdata} <= spare_valid ? spare : beat;
      m_axis_tvalid <= spare_valid || beat_valid;
      spare_valid <= 1'b0;
    end else begin
      spare_valid <= spare_valid || beat_valid;
    end
    if (rst) {m_axis_tvalid, spare_valid} <= '0;
  end

  wire [4:0] occupied;
  for (genvar s = 0; s <= 4; s++) begin : g_occupied
    assign occupied[s] = g_stage[s].side[3];
  end
  assign empty = occupied == '0 && !beat_valid && !spare_valid && !m_axis_tvalid;
endmodule

`default_nettype wire
