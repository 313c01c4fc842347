// Shifts `in` through eight flip-flops, and raises `full` a cycle after all of them hold 1.
module detector (clk, in, full);
  input clk, in;
  output full;
  wire ck;
  wire [7:0] seen, all;

  BUF clock_root (.A(clk), .Y(ck));
  DFF history[7:0] (.CK(ck), .D({seen[6:0], in}), .Q(seen));

  AND2 and1 (.A(seen[0]), .B(seen[1]), .Y(all[1]));
  AND2 and2 (.A(all[1]), .B(seen[2]), .Y(all[2]));
  AND2 and3 (.A(all[2]), .B(seen[3]), .Y(all[3]));
  AND2 and4 (.A(all[3]), .B(seen[4]), .Y(all[4]));
  AND2 and5 (.A(all[4]), .B(seen[5]), .Y(all[5]));
  AND2 and6 (.A(all[5]), .B(seen[6]), .Y(all[6]));
  AND2 and7 (.A(all[6]), .B(seen[7]), .Y(all[7]));

  DFF result (.CK(ck), .D(all[7]), .Q(full));
endmodule
