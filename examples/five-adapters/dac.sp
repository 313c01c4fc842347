* A summing amplifier and an inverting one: stairs = (4 rest[2] + 2 rest[1] + rest[0]) / 8
.subckt amplifier minus out
ggain inner 0 minus 0 10m
rgain inner 0 10meg
cgain inner 0 1p
eout out 0 inner 0 1
.ends

.subckt dac rest[2] rest[1] rest[0] stairs
r2 rest[2] sum 20k
r1 rest[1] sum 40k
r0 rest[0] sum 80k
rsum sum negative 10k
xsum sum negative amplifier

rin negative flip 10k
rflip flip stairs 10k
xflip flip stairs amplifier
.ends
