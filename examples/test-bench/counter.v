// Adds `step` to `total` at each clock edge. The carry ripples through all four bits.
`timescale 1ns / 1ps

module counter (input clk, input reset_n, input [3:0] step, output [3:0] total);
  wire [3:0] sum;
  wire [4:1] carry;

  ADD add0 (.A(total[0]), .B(step[0]), .CI(1'b0), .S(sum[0]), .CO(carry[1]));
  ADD add1 (.A(total[1]), .B(step[1]), .CI(carry[1]), .S(sum[1]), .CO(carry[2]));
  ADD add2 (.A(total[2]), .B(step[2]), .CI(carry[2]), .S(sum[2]), .CO(carry[3]));
  ADD add3 (.A(total[3]), .B(step[3]), .CI(carry[3]), .S(sum[3]), .CO(carry[4]));

  DFF bit0 (.CK(clk), .RN(reset_n), .D(sum[0]), .Q(total[0]));
  DFF bit1 (.CK(clk), .RN(reset_n), .D(sum[1]), .Q(total[1]));
  DFF bit2 (.CK(clk), .RN(reset_n), .D(sum[2]), .Q(total[2]));
  DFF bit3 (.CK(clk), .RN(reset_n), .D(sum[3]), .Q(total[3]));
endmodule
