// Passes the sum on, but sends the count back to 0 when it would reach 6, and on reset.
module wrap (
  input  rst, sum0, sum1, sum2,
  output d0, d1, d2
);
  wire six, keep;
  and (six, sum2, sum1);
  nor (keep, six, rst);
  and (d0, sum0, keep);
  and (d1, sum1, keep);
  and (d2, sum2, keep);
endmodule
