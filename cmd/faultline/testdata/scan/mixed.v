// A logger in osu035 cells, with one of each thing that a scan test must make safe. It adds up samples, keeps
// some in a memory, and hands the sum to a second clock's shift register. memory.v has a model of the memory.
module mixed(clk, tx_clk, rst_n, run, clear, store, send, hold, sample, sum, wrapped, recalled, parity, tx);
  input clk, tx_clk, rst_n, run, clear, store, send, hold;
  input [3:0] sample;
  output [3:0] sum;
  output [1:0] recalled;
  output wrapped, parity, tx;

  // A counter with an enable, and a reset from a port.
  wire [3:0] count, count_next, count_d, count_d_n;
  wire [3:1] count_carry;
  INVX1 count_add0 (.A(count[0]), .Y(count_next[0]));
  HAX1 count_add1 (.A(count[1]), .B(count[0]), .YS(count_next[1]), .YC(count_carry[1]));
  HAX1 count_add2 (.A(count[2]), .B(count_carry[1]), .YS(count_next[2]), .YC(count_carry[2]));
  HAX1 count_add3 (.A(count[3]), .B(count_carry[2]), .YS(count_next[3]), .YC(count_carry[3]));
  MUX2X1 count_mux0 (.S(run), .A(count_next[0]), .B(count[0]), .Y(count_d_n[0]));
  MUX2X1 count_mux1 (.S(run), .A(count_next[1]), .B(count[1]), .Y(count_d_n[1]));
  MUX2X1 count_mux2 (.S(run), .A(count_next[2]), .B(count[2]), .Y(count_d_n[2]));
  MUX2X1 count_mux3 (.S(run), .A(count_next[3]), .B(count[3]), .Y(count_d_n[3]));
  INVX1 count_inv0 (.A(count_d_n[0]), .Y(count_d[0]));
  INVX1 count_inv1 (.A(count_d_n[1]), .Y(count_d[1]));
  INVX1 count_inv2 (.A(count_d_n[2]), .Y(count_d[2]));
  INVX1 count_inv3 (.A(count_d_n[3]), .Y(count_d[3]));
  DFFSR count_reg0 (.CLK(clk), .D(count_d[0]), .R(rst_n), .S(1'b1), .Q(count[0]));
  DFFSR count_reg1 (.CLK(clk), .D(count_d[1]), .R(rst_n), .S(1'b1), .Q(count[1]));
  DFFSR count_reg2 (.CLK(clk), .D(count_d[2]), .R(rst_n), .S(1'b1), .Q(count[2]));
  DFFSR count_reg3 (.CLK(clk), .D(count_d[3]), .R(rst_n), .S(1'b1), .Q(count[3]));

  // The samples, behind a clock gate.
  wire clk_n, running, gated_clk;
  wire [3:0] taken;
  INVX1 gate_inv (.A(clk), .Y(clk_n));
  LATCH gate_latch (.CLK(clk_n), .D(run), .Q(running));
  AND2X1 gate_and (.A(clk), .B(running), .Y(gated_clk));
  DFFPOSX1 taken_reg0 (.CLK(gated_clk), .D(sample[0]), .Q(taken[0]));
  DFFPOSX1 taken_reg1 (.CLK(gated_clk), .D(sample[1]), .Q(taken[1]));
  DFFPOSX1 taken_reg2 (.CLK(gated_clk), .D(sample[2]), .Q(taken[2]));
  DFFPOSX1 taken_reg3 (.CLK(gated_clk), .D(sample[3]), .Q(taken[3]));

  // Their sum, with a reset that logic makes.
  wire clearing, stopped, wipe_n;
  wire [3:0] sum_d;
  wire [2:0] sum_carry;
  wire sum_top;
  DFFSR clearing_reg (.CLK(clk), .D(clear), .R(1'b1), .S(rst_n), .Q(clearing));
  INVX1 run_inv (.A(run), .Y(stopped));
  NAND2X1 wipe_gate (.A(clearing), .B(stopped), .Y(wipe_n));
  HAX1 sum_add0 (.A(sum[0]), .B(taken[0]), .YS(sum_d[0]), .YC(sum_carry[0]));
  FAX1 sum_add1 (.A(sum[1]), .B(taken[1]), .C(sum_carry[0]), .YS(sum_d[1]), .YC(sum_carry[1]));
  FAX1 sum_add2 (.A(sum[2]), .B(taken[2]), .C(sum_carry[1]), .YS(sum_d[2]), .YC(sum_carry[2]));
  XOR2X1 sum_add3 (.A(sum[3]), .B(taken[3]), .Y(sum_top));
  XOR2X1 sum_add4 (.A(sum_top), .B(sum_carry[2]), .Y(sum_d[3]));
  DFFSR sum_reg0 (.CLK(clk), .D(sum_d[0]), .R(wipe_n), .S(1'b1), .Q(sum[0]));
  DFFSR sum_reg1 (.CLK(clk), .D(sum_d[1]), .R(wipe_n), .S(1'b1), .Q(sum[1]));
  DFFSR sum_reg2 (.CLK(clk), .D(sum_d[2]), .R(wipe_n), .S(1'b1), .Q(sum[2]));
  DFFSR sum_reg3 (.CLK(clk), .D(sum_d[3]), .R(wipe_n), .S(1'b1), .Q(sum[3]));

  // The counter's carry, half a clock later, and then a whole one.
  wire wrapping;
  DFFNEGX1 wrapping_reg (.CLK(clk), .D(count_carry[3]), .Q(wrapping));
  DFFPOSX1 wrapped_reg (.CLK(clk), .D(wrapping), .Q(wrapped));

  // The memory, and whether what it recalls differs from the sample.
  wire write;
  wire [1:0] rdata, recalled_d;
  AND2X1 write_gate (.A(store), .B(run), .Y(write));
  memory history (.clk(clk), .we(write), .addr(count[1:0]), .wdata(taken[1:0]), .rdata(rdata));
  XOR2X1 recalled_xor0 (.A(rdata[0]), .B(taken[0]), .Y(recalled_d[0]));
  XOR2X1 recalled_xor1 (.A(rdata[1]), .B(taken[1]), .Y(recalled_d[1]));
  DFFPOSX1 recalled_reg0 (.CLK(clk), .D(recalled_d[0]), .Q(recalled[0]));
  DFFPOSX1 recalled_reg1 (.CLK(clk), .D(recalled_d[1]), .Q(recalled[1]));

  // The parity of two bits, which a latch can hold.
  wire follow, parity_now, parity_held;
  INVX1 hold_inv (.A(hold), .Y(follow));
  XOR2X1 parity_xor (.A(sum[0]), .B(count[2]), .Y(parity_now));
  LATCH parity_latch (.CLK(follow), .D(parity_now), .Q(parity_held));
  DFFPOSX1 parity_reg (.CLK(clk), .D(parity_held), .Q(parity));

  // The second clock: a synchroniser, and a shift register whose multiplexers invert.
  wire [1:0] sending;
  wire [3:0] shifter, shifter_d;
  DFFSR sending_reg0 (.CLK(tx_clk), .D(send), .R(rst_n), .S(1'b1), .Q(sending[0]));
  DFFSR sending_reg1 (.CLK(tx_clk), .D(sending[0]), .R(rst_n), .S(1'b1), .Q(sending[1]));
  NOR2X1 shifter_mux0 (.A(sending[1]), .B(sum[0]), .Y(shifter_d[0]));
  MUX2X1 shifter_mux1 (.S(sending[1]), .A(shifter[0]), .B(sum[1]), .Y(shifter_d[1]));
  MUX2X1 shifter_mux2 (.S(sending[1]), .A(shifter[1]), .B(sum[2]), .Y(shifter_d[2]));
  MUX2X1 shifter_mux3 (.S(sending[1]), .A(shifter[2]), .B(sum[3]), .Y(shifter_d[3]));
  DFFPOSX1 shifter_reg0 (.CLK(tx_clk), .D(shifter_d[0]), .Q(shifter[0]));
  DFFPOSX1 shifter_reg1 (.CLK(tx_clk), .D(shifter_d[1]), .Q(shifter[1]));
  DFFPOSX1 shifter_reg2 (.CLK(tx_clk), .D(shifter_d[2]), .Q(shifter[2]));
  DFFPOSX1 shifter_reg3 (.CLK(tx_clk), .D(shifter_d[3]), .Q(shifter[3]));
  NAND2X1 tx_gate (.A(shifter[3]), .B(sending[1]), .Y(tx));
endmodule
