// Shifts `in` through eight flip-flops, and raises `full` a cycle after all of them hold 1.
module detector (clk, in, full);
  input clk, in;
  output full;
  wire ck, all;
  wire [7:0] seen;
  wire [3:0] two;
  wire [1:0] four;

  BUF clock_root (.A(clk), .Y(ck));
  DFF history[7:0] (.CK(ck), .D({seen[6:0], in}), .Q(seen));

  AND2 pairs[3:0] (.A(seen[3:0]), .B(seen[7:4]), .Y(two));
  AND2 fours[1:0] (.A(two[1:0]), .B(two[3:2]), .Y(four));
  AND2 eight (.A(four[0]), .B(four[1]), .Y(all));

  DFF result (.CK(ck), .D(all), .Q(full));
endmodule
