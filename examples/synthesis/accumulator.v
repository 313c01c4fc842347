// Adds each operand to a running total, one cycle after it is taken in. `load` starts a new total.
module accumulator (
    input clk,
    input reset_n,
    input load,
    input [7:0] operand,
    output reg [7:0] total,
    output reg carry
);
  reg [7:0] held;
  reg loading;
  wire [8:0] sum;

  adder u_adder (.a(total), .b(held), .sum(sum));

  always @(posedge clk) {loading, held} <= {load, operand};

  always @(posedge clk or negedge reset_n)
    if (!reset_n) {carry, total} <= 0;
    else {carry, total} <= loading ? {1'b0, held} : sum;
endmodule

module adder (
    input  [7:0] a,
    input  [7:0] b,
    output [8:0] sum
);
  assign sum = a + b;
endmodule
