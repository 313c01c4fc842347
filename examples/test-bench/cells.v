// A library of two cells, with the timing that a foundry's models state.
`timescale 1ns / 1ps
`celldefine

module ADD (input A, input B, input CI, output S, output CO);
  xor (S, A, B, CI);
  assign CO = A & B | A & CI | B & CI;
  specify
    (A, B, CI *> S) = 0.35;
    (A, B, CI *> CO) = 0.25;
  endspecify
endmodule

primitive flip_flop (output reg q, input d, input clock, input reset_n);
  table
    0 r 1 : ? : 0;
    1 r 1 : ? : 1;
    ? ? 0 : ? : 0;
    ? n 1 : ? : -;
    * ? 1 : ? : -;
    ? ? p : ? : -;
  endtable
endprimitive

module DFF (input CK, input RN, input D, output Q);
  flip_flop (state, D, CK, RN);
  buf (Q, state);
  specify
    (CK => Q) = 0.3;
    (RN => Q) = 0.3;
    $setup(D, posedge CK, 0.2);
    $hold(posedge CK, D, 0.05);
  endspecify
endmodule

`endcelldefine
