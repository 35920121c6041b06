`default_nettype none

// Reads a range of a table for each frame, one entry a cycle and with no gap between frames. A
// range has at least two entries.
module polar_walker #(
    parameter int WIDTH = 48,
    parameter int ENTRIES = 256,
    parameter int TAG_BITS = 1
) (
    input  wire                        clk,
    input  wire                        rst,
    input  wire                        write,
    input  wire  [$clog2(ENTRIES)-1:0] write_address,
    input  wire  [          WIDTH-1:0] write_data,
    input  wire                        frame_valid,
    output wire                        frame_taken,
    input  wire  [$clog2(ENTRIES)-1:0] frame_first,
    input  wire  [$clog2(ENTRIES)-1:0] frame_last,
    input  wire  [       TAG_BITS-1:0] frame_tag,
    input  wire                        advance,        // the entry is taken, if there is one
    output logic                       valid,
    output logic [          WIDTH-1:0] entry,
    output logic                       last,
    output logic [       TAG_BITS-1:0] tag
);
  logic [$clog2(ENTRIES)-1:0] address, last_address;
  logic [TAG_BITS-1:0] walking_tag, read_tag;
  logic walking, restarts, read_valid, read_last;
  wire [WIDTH-1:0] read_entry;
  wire [$clog2(ENTRIES)-1:0] next_address = address + 1'b1;
  assign frame_taken = advance && restarts && frame_valid;

  polar_ram #(
      .WIDTH       (WIDTH),
      .ADDRESS_BITS($clog2(ENTRIES))
  ) ram (
      .clk,
      .write,
      .write_address,
      .write_data,
      .read        (advance),
      .read_address(address),
      .read_data   (read_entry)
  );

  always_ff @(posedge clk) begin
    if (advance) begin
      if (restarts) begin
        {walking, restarts} <= {frame_valid, !frame_valid};
        {address, last_address, walking_tag} <= {frame_first, frame_last, frame_tag};
      end else begin
        address  <= next_address;
        restarts <= next_address == last_address;
      end
      {read_valid, read_last, read_tag} <= {walking, restarts, walking_tag};
      {valid, last, tag, entry} <= {read_valid, read_last, read_tag, read_entry};
    end
    if (rst) {restarts, walking, read_valid, valid} <= 4'b1000;
  end
endmodule

`default_nettype wire
