// A UART transmitter: a start bit, eight bits of data, even parity and a stop bit. Each lasts divisor + 1 clocks.
// It takes data on a clock where valid and ready are 1, and stands still while enable is 0.
module uart_tx (
  input clk, rst_n, enable,
  input [11:0] divisor,
  input [7:0] data,
  input valid,
  output ready,
  output reg tx
);
  reg [9:0] waiting; // The bits that follow the one on the line.
  reg [3:0] left;    // The bits that have not ended, that one included.
  wire idle = left == 0;
  wire tick;

  baud_timer timer (.clk(clk), .rst_n(rst_n), .enable(enable), .restart(idle), .divisor(divisor), .tick(tick));

  assign ready = enable && idle;

  always @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      {waiting, tx} <= 11'h7ff;
      left <= 0;
    end else if (valid && ready) begin
      {waiting, tx} <= {1'b1, ^data, data, 1'b0};
      left <= 11;
    end else if (tick) begin
      {waiting, tx} <= {1'b1, waiting};
      left <= left - 1'b1;
    end
endmodule

// tick is 1 on the last clock of each bit.
module baud_timer (input clk, rst_n, enable, restart, input [11:0] divisor, output tick);
  reg [11:0] count;

  assign tick = enable && !restart && count == divisor;

  always @(posedge clk or negedge rst_n)
    if (!rst_n) count <= 0;
    else if (enable) count <= restart || tick ? 12'd0 : count + 1'b1;
endmodule
