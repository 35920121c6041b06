`default_nettype none

// Lends the array to one of two frames. A frame keeps it for as long as its instructions say;
// after that the other frame has the first claim.
module polar_arbiter (
    input  wire       clk,
    input  wire       rst,
    input  wire [1:0] request,
    input  wire [1:0] hold,
    output wire [1:0] grant
);
  logic favoured;

  assign grant[0] = request[0] && (!favoured || !request[1]);
  assign grant[1] = request[1] && (favoured || !request[0]);

  always_ff @(posedge clk) begin
    if (grant[0]) favoured <= !hold[0];
    if (grant[1]) favoured <= hold[1];
    if (rst) favoured <= 1'b0;
  end
endmodule

`default_nettype wire
