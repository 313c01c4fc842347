// Shifts `in` through two flip-flops, and raises `steady` while both hold 1.
module filter (clk, in, steady);
  input clk, in;
  output steady;
  wire clk_near, clk_mid, clk_far, now, earlier, now_late;

  BUF clock_root (.A(clk), .Y(clk_near));
  BUF clock_mid (.A(clk_near), .Y(clk_mid));
  BUF clock_leaf (.A(clk_mid), .Y(clk_far));

  DFF first (.CK(clk_near), .D(in), .Q(now));
  DELAY hold_fix (.A(now), .Y(now_late));
  DFF second (.CK(clk_far), .D(now_late), .Q(earlier));
  AND2 both (.A(now), .B(earlier), .Y(steady));
endmodule
