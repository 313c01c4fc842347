// An ordinary test bench. At the default period it passes in any simulator, although a setup limit is broken.
`timescale 1ns / 1ps

module tb;
  reg clk = 0, reset_n = 0;
  wire [3:0] total;
  real period;
  integer count;

  counter dut (.clk(clk), .reset_n(reset_n), .step(4'd1), .total(total));

  initial begin
    if (!$value$plusargs("period=%f", period)) period = 1.5;
    #(period) forever #(period / 2) clk = !clk;
  end

  initial begin
    repeat (2) @(posedge clk);
    @(negedge clk);
    reset_n = 1;
    for (count = 1; count <= 12; count = count + 1) begin
      @(negedge clk);
      if (total !== count) $fatal(1, "total is %0d, not %0d; the carries are %b", total, count, dut.carry);
    end
    $display("PASSED");
    $finish;
  end
endmodule
