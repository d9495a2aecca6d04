module half(input a, b, output sum, carry);
  `include "half.vh"
endmodule
