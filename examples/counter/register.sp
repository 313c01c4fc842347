* Three master-slave flip-flops of transmission gates, in a generic 0.35 um process
.model nch nmos level=1 vto=0.6 kp=150u gamma=0.5 lambda=0.05 tox=7.6n cgso=0.25n cgdo=0.25n
.model pch pmos level=1 vto=-0.7 kp=55u gamma=0.4 lambda=0.05 tox=7.6n cgso=0.25n cgdo=0.25n

.subckt inverter in out vdd
mp out in vdd vdd pch w=2u l=0.35u
mn out in 0 0 nch w=1u l=0.35u
cwire out 0 5f
.ends

.subckt pass a b on on_n vdd
mn a on b 0 nch w=1u l=0.35u
mp a on_n b vdd pch w=1u l=0.35u
.ends

* Follows d while "open" is high, and otherwise feeds its own value back.
.subckt latch d q_n open closed vdd
xin d kept open closed vdd pass
xout kept q_n vdd inverter
xback q_n back vdd inverter
xkeep back kept closed open vdd pass
.ends

.subckt flipflop clk clk_n d q vdd
xmaster d master_n clk_n clk vdd latch
xslave master_n q clk clk_n vdd latch
cload q 0 30f
.ends

.subckt register clk d0 d1 d2 q0 q1 q2 vdd
xclock clk clk_n vdd inverter
x0 clk clk_n d0 q0 vdd flipflop
x1 clk clk_n d1 q1 vdd flipflop
x2 clk clk_n d2 q2 vdd flipflop
.ends
