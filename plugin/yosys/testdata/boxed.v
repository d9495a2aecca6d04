// A black box with odd ranges and a parameter, a gated clock, a latch, and names that mean something to a shell.

(* blackbox *)
module store #(parameter DEPTH = 4) (input clk, input [5:4] address, input [0:1] data, output [1:2] q, output unused);
endmodule

module boxed (input clk, open, input [1:0] a, b, input \$(x);y , output [1:0] y, output reg held, \q"'`z );
  wire [1:0] q;
  wire gated = clk & open;
  store #(.DEPTH(8)) ram (.clk(clk), .address({a[0] & b[1], a[1]}), .data({b[0] | q[0], b[1] ^ a[0]}), .q(q), .unused());
  assign y = {q[1] & a[0], q[0] ^ \$(x);y };
  always @* if (open ^ a[0]) held = a[1] & b[0];
  always @(posedge gated) \q"'`z <= q[1] | held;
endmodule
