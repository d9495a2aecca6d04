// One of each cell of kinds.lib, some of them in a module that is used twice.
module pair(input clk, rst_n, d, output q);
  wire first, first_n;
  DFFR head (.CK(clk), .D(d), .RN(rst_n), .QN(first_n));
  INV back (.A(first_n), .Y(first));
  DFF tail (.CK(clk), .D(first), .Q(q));
endmodule

module kinds(input clk, rst_n, a, b, c, output x, y, z, inout pad);
  wire low, high, tree, rst_tree_n, left, right, mixed;
  TIE0 tie0 (.Y(low));
  TIE1 tie1 (.Y(high));
  BUF clock_buffer (.A(clk), .Y(tree));
  BUF reset_buffer (.A(rst_n), .Y(rst_tree_n));
  pair u0 (.clk(tree), .rst_n(rst_tree_n), .d(a), .q(left));
  pair u1 (.clk(clk), .rst_n(high), .d(b), .q(right));
  XOR2 mix (.A(left), .B(right), .Y(mixed));

  wire inverted, late_n, enabled;
  DFFI inverting (.CK(tree), .D(mixed), .SN(rst_tree_n), .QN(inverted));
  DFFN falling (.CK(tree), .D(inverted), .QN(late_n));
  EDFF enabling (.CK(tree), .D(late_n), .EN(c), .Q(enabled));

  wire plain_clk, pin_clk, high_clk, wanted, g0, g1, g2;
  NAND2 want (.A(a), .B(enabled), .Y(wanted));
  ICG plain_gate (.CK(clk), .EN(left), .GCK(plain_clk));
  ICGT pin_gate (.CK(clk), .EN(wanted), .TE(low), .GCK(pin_clk));
  ICGN high_gate (.CK(clk), .EN(right), .GCK(high_clk));
  DFF gated0 (.CK(plain_clk), .D(enabled), .Q(g0));
  DFF gated1 (.CK(pin_clk), .D(g0), .Q(g1));
  DFFN gated2 (.CK(high_clk), .D(g1), .QN(g2));

  wire held, held_n, bus;
  LATCH holding (.G(b), .D(g2), .Q(held), .QN(held_n));
  AND2 use_held (.A(held), .B(c), .Y(x));
  OR2 use_held_n (.A(held_n), .B(a), .Y(y));
  TBUF one (.A(g0), .EN(left), .Y(bus));
  TBUF other (.A(g1), .EN(right), .Y(bus));
  DFF from_bus (.CK(clk), .D(bus), .Q(z));
  TBUF outside (.A(z), .EN(enabled), .Y(pad));
endmodule
