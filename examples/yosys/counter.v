// A 4-bit up/down counter with a load, and the top module that uses it.

module counter (
  input            clk, rst_n, load, down,
  input      [3:0] start,
  output reg [3:0] count,
  output           last
);
  assign last = count == (down ? 4'd0 : 4'd15);

  always @(posedge clk or negedge rst_n)
    if (!rst_n) count <= 4'd0;
    else if (load) count <= start;
    else count <= down ? count - 4'd1 : count + 4'd1;
endmodule

module timer (
  input        clk, rst_n, load, down,
  input  [3:0] start,
  output [3:0] count,
  output       alarm
);
  counter ticks (.clk(clk), .rst_n(rst_n), .load(load), .down(down), .start(start), .count(count), .last(alarm));
endmodule
