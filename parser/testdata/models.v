// Cell models for the tests, in the styles of several vendors.
primitive pick(output y, input a, b, s);
  table
    0?0 : 0;  1?0 : 1;
    ?01 : 0;  ?11 : 1;
    00x : 0;  11x : 1;
  endtable
endprimitive

// It gives x while it is both set and reset, so one of those must be tied off.
primitive store(q, flag, ck, d, set, clear, VDD);
  output q; reg q;
  input flag, ck, d, set, clear, VDD;
  table
    ? r    0 0 0 1 : ? : 0;
    ? (01) 1 0 0 1 : ? : 1;
    ? n    ? 0 0 1 : ? : -;
    ? b    * 0 0 1 : ? : -;
    ? ?    ? 1 0 1 : ? : 1;
    ? ?    ? 0 1 1 : ? : 0;
    ? ?    ? f 0 1 : ? : -;
    ? ?    ? 0 f 1 : ? : -;
    * ?    ? ? ? ? : ? : x;
  endtable
endprimitive

`celldefine
module aoi_core(output Y, input A, B, C);
  and (both, A, B);
  nor (Y, both, C);
  and (only_for_timing, A, C);
endmodule

`ifdef USE_POWER_PINS
module AOI(output Y, input A, B, C, inout VDD, VSS);
`else
module AOI(output Y, input A, B, C);
`endif
  aoi_core base(Y, A, B, C);
endmodule

// It stores the complement of Q.
`ifdef USE_POWER_PINS
module FLOP(output Q, input CKN, D, RN, VDD, VSS);
`else
module FLOP(output Q, input CKN, D, RN);
  supply1 VDD;
`endif
  reg flag;
`ifdef FUNCTIONAL
  assign late_CKN = CKN, late_D = D, RN_delayed = RN;
  store `UNIT_DELAY (qn, , ck, dn, r, 1'b0, VDD);
`else
  store #(1:2:3) (qn, flag, ck, dn, r, 1'b0, VDD);
`endif
  not (ck, late_CKN), (dn, late_D), (r, RN_delayed), (Q, qn);
  assign awake = VDD === 1'b1;
  specify
    (negedge CKN => (Q +: D)) = (1:2:3);
    $setuphold(negedge CKN &&& (awake == 1), posedge D, 0, 0, flag, , , late_CKN, late_D);
    $setuphold(edge [10] CKN, negedge D, 0, 0, flag, , , late_CKN, late_D);
  endspecify
endmodule

module SPACE();
endmodule
`endcelldefine
