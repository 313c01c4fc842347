* A heated room as an RC circuit: the voltage on "warm" is its temperature. The time constant is 10 ns.
.subckt room heat warm
rwall heat warm 10k
cair warm 0 1p
.ic v(warm)=0
.ends
