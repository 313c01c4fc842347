`timescale 1ps/1ps

// A conversion takes eight cycles: one to track the input, one for each bit, and one to show the result.
module control (
    input clk,
    input above,
    output reg sample = 1,
    output reg [5:0] trial = 0,
    output reg [5:0] code = 0,
    output reg done = 0
);
  reg [5:0] tested = 0;  // the bit on trial
  wire [5:0] decided = above ? trial : trial & ~tested;

  always @(posedge clk)
    if (sample) begin
      sample <= #100 0;
      tested <= 6'b100000;
      trial <= #100 6'b100000;
    end else if (done) begin
      done <= #100 0;
      sample <= #100 1;
    end else begin
      tested <= tested >> 1;
      trial <= #100 decided | tested >> 1;
      if (tested[0]) begin
        code <= #100 decided;
        done <= #200 1;
      end
    end
endmodule
