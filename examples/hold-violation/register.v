`timescale 1ps / 1ps

// A flip-flop at the end of a slow clock branch: it samples d 300 ps after the edge at its pin.
module register (input clk, d, output reg q);
  wire late_clk;
  buf #300 (late_clk, clk);
  initial q = 0;
  always @(posedge late_clk) q <= #100 d;
endmodule
