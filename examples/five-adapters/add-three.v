// next = count + 3, modulo 8
module add_three (input [2:0] count, output [2:0] next);
  wire carry;
  not (next[0], count[0]);
  xnor (next[1], count[1], count[0]);
  or (carry, count[1], count[0]);
  xor (next[2], count[2], carry);
endmodule
