`timescale 1ps / 1ps

// A flip-flop that drives a long wire through three repeaters: 2.6 ns from clock to output.
module register (input clk, d, output q);
  reg stored = 0;
  wire near, far;
  always @(posedge clk) stored <= #200 d;
  buf #800 (near, stored);
  buf #800 (far, near);
  buf #800 (q, far);
endmodule
