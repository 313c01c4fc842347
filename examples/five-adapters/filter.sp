* Rounds off the stairs, with a time constant of 1 ns
.subckt filter stairs level
r1 stairs level 1k
c1 level 0 1p
.ends
