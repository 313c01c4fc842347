`timescale 1ps/1ps

// The cells of ../cmos/process.sp, with their typical delays.
module inv (input a, output y);
  not #50 (y, a);
endmodule

module nand2 (input a, b, output y);
  nand #60 (y, a, b);
endmodule

module dff (input clk, d, rn, output reg q);
  always @(posedge clk or negedge rn)
    if (!rn) q <= #200 0;
    else q <= #350 d;
endmodule

// Divides the oscillator's clock by 8, and compares the phase of that with the reference's.
module digital (input refclk, vco, rn, output upn, down, divided);
  inv i0 (half, halfn);
  dff f0 (vco, halfn, rn, half);
  inv i1 (quarter, quartern);
  dff f1 (half, quartern, rn, quarter);
  inv i2 (divided, dividedn);
  dff f2 (quarter, dividedn, rn, divided);

  // Each edge raises its own flip-flop, and both are cleared once both are high.
  dff early (refclk, 1'b1, clearn, up);
  dff late (divided, 1'b1, clearn, down);
  nand2 g0 (up, down, bothn);
  nand2 g1 (bothn, rn, clear);
  inv i3 (clear, clearn);
  inv i4 (up, upn);
endmodule
