// A mapped design with supplies, a gated clock, an asynchronous reset and filler cells.
module pick(input VDD, VSS, a, b, s, output y);
  MUX2 U1(.A(a), .B(b), .S(s), .Y(y), .VDD(VDD), .VSS(VSS));
endmodule

module flag(input VDD, VSS, clk, rst_n, en, a, b, s, output ready);
  wire gclk, d, q;
  pick u1(VDD, VSS, a, b, s, d);
  AND2 U2(.A(clk), .B(en), .Y(gclk), .VDD(VDD), .VSS(VSS));
  DFFR U3(.CK(gclk), .RN(rst_n), .D(d), .Q(q), .VDD(VDD), .VSS(VSS));
  AND2 U4(.A(q), .B(rst_n), .Y(ready), .VDD(VDD), .VSS(VSS));
  FILL1 F1(.VDD(VDD), .VSS(VSS));
  FILL2 F2(.VDD(VDD), .VSS(VSS));
  TAP T1(.VDD(VDD), .VSS(VSS));
endmodule
