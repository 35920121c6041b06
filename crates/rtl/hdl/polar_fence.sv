`default_nettype none

// Wires that synthesis may not merge logic across. A mapper does not know which signals come late,
// so fences keep those out of all but the last gates of a path.
(* keep_hierarchy *)
module polar_fence #(
    parameter int WIDTH = 1
) (
    input  wire [WIDTH-1:0] x,
    output wire [WIDTH-1:0] y
);
  assign y = x;
endmodule

`default_nettype wire
