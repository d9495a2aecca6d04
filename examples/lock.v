// A combination lock. Random vectors hardly ever hit the code, so they test neither the comparison nor what lies behind it.
module lock(input [15:0] key, code, input [3:0] secret, output open, output [3:0] shown);
  wire [15:0] agrees = key ~^ code;
  wire [3:0] digit = {&agrees[15:12], &agrees[11:8], &agrees[7:4], &agrees[3:0]};
  assign open = &digit;
  assign shown = secret & {4{open}};
endmodule
