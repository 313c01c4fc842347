// A flip-flop on the undelayed clock, which sends back the inverse of what it is given.
module launch (input clk, q, output d);
  reg seen = 0;
  always @(posedge clk) seen <= q;
  not (d, seen);
endmodule
