// A model of the memory in mixed.v, for a simulator: four words of two bits, read and written on the rising edge.
`timescale 1ns/1ps
module memory(input clk, input we, input [1:0] addr, input [1:0] wdata, output reg [1:0] rdata);
  reg [1:0] words [0:3];

  always @(posedge clk) begin
    if (we) words[addr] <= wdata;
    rdata <= words[addr];
  end
endmodule
