// Library cells in two levels: a clock tree, flip-flops with a reset, full adders, and a match that random vectors seldom make.

module stage (input clk, rst_n, a, cin, output q, cout);
  wire sum;
  FAX1 add (.A(a), .B(q), .C(cin), .YS(sum), .YC(cout));
  DFFSR state (.CLK(clk), .D(sum), .R(rst_n), .S(1'b1), .Q(q));
endmodule

module match (input [11:0] key, output hit);
  wire [3:0] some;
  wire low, high;
  NAND3X1 n0 (.A(key[0]), .B(key[1]), .C(key[2]), .Y(some[0]));
  NAND3X1 n1 (.A(key[3]), .B(key[4]), .C(key[5]), .Y(some[1]));
  NAND3X1 n2 (.A(key[6]), .B(key[7]), .C(key[8]), .Y(some[2]));
  NAND3X1 n3 (.A(key[9]), .B(key[10]), .C(key[11]), .Y(some[3]));
  NOR2X1 lower (.A(some[0]), .B(some[1]), .Y(low));
  NOR2X1 upper (.A(some[2]), .B(some[3]), .Y(high));
  AND2X1 both (.A(low), .B(high), .Y(hit));
endmodule

module top (input clk, rst_n, input [1:0] a, input [11:0] key, output [1:0] q, output over);
  wire clk_root, clk_low, clk_high, rst_buffered, hit, carry;
  CLKBUF1 root (.A(clk), .Y(clk_root));
  CLKBUF1 left (.A(clk_root), .Y(clk_low));
  CLKBUF1 right (.A(clk_root), .Y(clk_high));
  BUFX2 reset (.A(rst_n), .Y(rst_buffered));
  match lock (.key(key), .hit(hit));
  stage s0 (.clk(clk_low), .rst_n(rst_buffered), .a(a[0]), .cin(hit), .q(q[0]), .cout(carry));
  stage s1 (.clk(clk_high), .rst_n(rst_buffered), .a(a[1]), .cin(carry), .q(q[1]), .cout(over));
endmodule
