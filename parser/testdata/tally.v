// A small accumulator with hierarchy, parameters, odd ranges and several kinds of flip-flop.
module tally_add #(parameter W = 2) (input [W-1:0] a, b, input subtract, output [W:0] sum);
  assign sum = subtract ? a - b : a + b;
endmodule

module tally_register #(parameter W = 1, parameter [W-1:0] START = 0)
    (input clk, rst_n, load, input [W-1:0] d, output reg [W-1:0] q);
  always @(posedge clk or negedge rst_n)
    if (!rst_n) q <= START;
    else if (load) q <= d;
endmodule

module tally(input clk, rst_n, clear, input [1:0] op, input [0:3] x, output [7:4] total,
             output reg carry, output reg [1:0] seen, output odd, output [1:0] fixed, output echo);
  wire [4:0] sum;
  tally_add #(.W(4)) add(.a(total), .b(x), .subtract(op[0]), .sum(sum));
  tally_register #(4, 4'b0110) state(clk, rst_n, |op, op == 2'd3 ? total ^ x : sum[3:0], total);
  always @(posedge clk) begin
    if (clear) carry <= 0;
    else if (op[1]) carry <= sum[4];
    seen <= {seen[0], &x};
  end
  assign odd = ^{total, carry};
  assign fixed = 2'b10;
  assign echo = clear;
endmodule
