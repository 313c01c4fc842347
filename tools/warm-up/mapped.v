`timescale 1ns / 1ps
`default_nettype wire

primitive flop (q, d, clk, clear, notifier);
  output q;
  reg q;
  input d, clk, clear, notifier;
  table
    0 r ? ? : ? : 0;
    1 (01) 0 ? : ? : 1;
    ? f ? ? : ? : -;
    * ? ? ? : ? : -;
    ? ? 1 ? : ? : 0;
    ? ? f ? : ? : -;
    ? ? ? * : ? : x;
  endtable
endprimitive

`ifndef FUNCTIONAL
`celldefine
module XNOR (A, B, Y);
  input A, B;
  output Y;
  xor (odd, A, B);
  not (Y, odd);
  specify
    specparam rise = 0.1:0.1:0.1, fall = 0.1;
    if (B == 1'b1) (A => Y) = (rise, fall);
    if (!B) (A => Y) = (rise, fall);
    (B *> Y) = (rise, fall);
  endspecify
endmodule

module DFF (CLK, D, R, Q);
  input CLK, D, R;
  output Q;
  reg notifier;
  flop (state, D, CLK, R, notifier);
  buf (Q, state);
  specify
    (posedge CLK => (Q : D)) = (0.2, 0.2);
    $setuphold(posedge CLK &&& ~R, D, 0.1, 0.1, notifier);
    $recovery(negedge R, posedge CLK, 0.1, notifier);
    $width(posedge CLK, 0.3, 0, notifier);
  endspecify
endmodule
`endcelldefine
`else
`endif

module mapped (clk, rst, in);
  input clk, rst;
  output in;
  wire a, b;
  wire \feed.back ;
  wire [1:0] q;
  XNOR u1 (.A(q[1]), .B(in), .Y(a));
  XNOR u2 (.A(a), .B(1'b1), .Y(b));
  XNOR \u[3] (.A(b), .B(1'b1), .Y(\feed.back ));
  DFF r1 (.CLK(clk), .D(\feed.back ), .R(rst), .Q(q[0]));
  DFF r2 (.CLK(clk), .D(q[0]), .R(rst), .Q(q[1]));
  DFF r3 (.CLK(clk), .D(q[1]), .R(rst), .Q(in));
endmodule
