// Everything that a careless replacement would break: odd ranges, most kinds of flip-flop, initial values,
// outputs that are no gate's own, names that the added pins want, and a module that is used three times.

module step (input [2:0] x, input up, output [2:0] y);
  assign y = up ? x + 3'd1 : x ^ 3'd5;
endmodule

module core (
  input clk, rst_n, clear, en,
  input [4:2] a,
  input [0:2] b,
  output reg [3:1] sum = 3'b101,
  output [0:3] mixed,
  output twin, flag, echo,
  output first_name, output reg second_name = 1'b1
);
  reg [1:0] hidden = 2'b10;
  reg sticky, falling = 1'b1;
  wire [2:0] next;
  (* keep *) wire k0 = en;
  step stepper (.x(a), .up(hidden[0]), .y(next));

  always @(posedge clk) if (clear) sum <= 3'b010; else if (en) sum <= next ^ b;
  always @(posedge clk) hidden <= {hidden[0] ^ a[2], b[0] & ~hidden[1]};
  always @(posedge clk or negedge rst_n) if (!rst_n) sticky <= 1'b1; else sticky <= sticky & (a[4] | b[2]);
  always @(negedge clk) falling <= a[3] ^ sticky;

  always @(posedge clk) second_name <= a[2] & b[1];
  assign first_name = second_name;

  assign mixed = {a[4], 1'b1, sum[1] ^ hidden[1], falling & b[1]};
  assign twin = mixed[2], flag = sticky, echo = sum[2];
endmodule

module pair (input clk, rst_n, clear, p, input [2:0] a, b, output [2:0] sum, output [3:0] mixed, output flag);
  wire [2:0] between;
  core first (.clk(clk), .rst_n(rst_n), .clear(clear), .en(p), .a(a), .b(b), .sum(between), .flag(flag));
  core second (clk, rst_n, clear, 1'b1, between, a, sum, mixed, , , , , );
endmodule

module chip (input clk, rst_n, clear, en, input [2:0] a, b, output [2:0] sum, lone_sum, output [3:0] mixed, output flag);
  pair both (clk, rst_n, clear, en, a, b, sum, mixed, flag);
  core lone (.clk(clk), .rst_n(rst_n), .clear(clear), .en(en), .a(b), .b(a), .sum(lone_sum));
endmodule
