// A Johnson counter in the cells of ../chip/cells.lib. It steps while run is 1, through a gate on its clock,
// and full says, one clock later, that all four stages are 1.
module counter(input VDD, VSS, clk, rst_n, run, output [3:0] q, output full);
  wire gclk, back, ends;
  AND2 gate(.A(clk), .B(run), .Y(gclk), .VDD(VDD), .VSS(VSS));
  INV twist(.A(q[3]), .Y(back), .VDD(VDD), .VSS(VSS));
  DFFR stage0(.CK(gclk), .RN(rst_n), .D(back), .Q(q[0]), .VDD(VDD), .VSS(VSS));
  DFFR stage1(.CK(gclk), .RN(rst_n), .D(q[0]), .Q(q[1]), .VDD(VDD), .VSS(VSS));
  DFFR stage2(.CK(gclk), .RN(rst_n), .D(q[1]), .Q(q[2]), .VDD(VDD), .VSS(VSS));
  DFFR stage3(.CK(gclk), .RN(rst_n), .D(q[2]), .Q(q[3]), .VDD(VDD), .VSS(VSS));
  AND2 decode(.A(q[0]), .B(q[3]), .Y(ends), .VDD(VDD), .VSS(VSS));
  DFFR flag(.CK(clk), .RN(rst_n), .D(ends), .Q(full), .VDD(VDD), .VSS(VSS));
endmodule
