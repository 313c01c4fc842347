// Counts up each time the converter is done, which closes a loop through the Python program.
`timescale 1ps / 1ps
module counter (
    input done,
    output reg [3:0] code = 1
);
  always @(posedge done) code <= #50 code + 1;
endmodule
