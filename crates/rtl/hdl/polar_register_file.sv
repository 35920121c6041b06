`default_nettype none

// A small RAM with one write port and one combinational read port.
module polar_register_file #(
    parameter int WIDTH = 8,
    parameter int ADDRESS_BITS = 4
) (
    input  wire                    clk,
    input  wire                    write,
    input  wire [ADDRESS_BITS-1:0] write_address,
    input  wire [       WIDTH-1:0] write_data,
    input  wire [ADDRESS_BITS-1:0] read_address,
    output wire [       WIDTH-1:0] read_data
);
  logic [WIDTH-1:0] words[2**ADDRESS_BITS];

  always_ff @(posedge clk) if (write) words[write_address] <= write_data;

  assign read_data = words[read_address];
endmodule

`default_nettype wire
