module invert (input q, output d);
  not (d, q);
endmodule
