`default_nettype none

// A RAM with one write port and one registered read port. A word is never read in the cycle in
// which it is written.
module polar_ram #(
    parameter int WIDTH = 8,
    parameter int ADDRESS_BITS = 4
) (
    input  wire                     clk,
    input  wire                     write,
    input  wire  [ADDRESS_BITS-1:0] write_address,
    input  wire  [       WIDTH-1:0] write_data,
    input  wire                     read,
    input  wire  [ADDRESS_BITS-1:0] read_address,
    output logic [       WIDTH-1:0] read_data
);
  (* ram_style = "block", no_rw_check *)
  logic [WIDTH-1:0] words[2**ADDRESS_BITS];

  always_ff @(posedge clk) begin
    if (write) words[write_address] <= write_data;
    if (read) read_data <= words[read_address];
  end
endmodule

`default_nettype wire
