// A 4-bit ALU in structural Verilog: gate primitives, assign expressions, buses and hierarchy.
//
//   op   y
//   00   a + b
//   01   a - b
//   10   a & b
//   11   a | b
//
// carry is the carry of a sum, or "no borrow" for a difference. zero is 1 when y is 0.

module full_adder (input a, b, cin, output sum, cout);
  wire half, both, passed;
  xor (half, a, b);
  xor (sum, half, cin);
  and (both, a, b);
  and (passed, half, cin);
  or (cout, both, passed);
endmodule

module alu (input [3:0] a, b, input [1:0] op, output [3:0] y, output carry, zero);
  wire [3:0] addend, sum, bitwise;
  wire [4:1] c;

  assign addend = b ^ {4{op[0]}};
  full_adder add0 (a[0], addend[0], op[0], sum[0], c[1]);
  full_adder add1 (a[1], addend[1], c[1], sum[1], c[2]);
  full_adder add2 (a[2], addend[2], c[2], sum[2], c[3]);
  full_adder add3 (a[3], addend[3], c[3], sum[3], c[4]);

  assign bitwise = op[0] ? a | b : a & b;
  assign y = op[1] ? bitwise : sum;
  assign carry = c[4] & ~op[1];
  nor (zero, y[0], y[1], y[2], y[3]);
endmodule
