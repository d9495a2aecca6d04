// What scan adds more than multiplexers for: two clocks, a divided one, a latch, a reset that logic makes, and a memory.

module clocks (input clk, other, en, input signed [3:0] a, output reg slow, held, crossed, wiped, output [1:0] word);
  reg half;
  reg [1:0] words [0:1];
  wire wipe = a[0] & a[1];

  always @(posedge clk) half <= !half;
  always @(posedge half) slow <= slow ^ a[2];
  always @* if (en) held = a[3];
  always @(posedge other) crossed <= held ^ slow;
  always @(posedge clk or posedge wipe) if (wipe) wiped <= 1'b0; else wiped <= a[2];
  always @(posedge clk) if (en) words[a[0]] <= a[3:2];
  assign word = words[a[1]];
endmodule
