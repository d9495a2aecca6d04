// A bus that floats while neither enable is 1, and is fought over while both are.
module bus(input a, b, ea, eb, c, output y, z);
  wire w;
  bufif1 (w, a, ea);
  bufif1 (w, b, eb);
  and (y, w, c);
  xor (z, a, b);
endmodule
