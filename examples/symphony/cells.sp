* Cells in a generic 0.35 um, 3.3 V process. Each output has a little wire.
.global vdd
.model nch nmos level=1 vto=0.6 kp=150u gamma=0.5 phi=0.7 lambda=0.05 tox=7.6n cgso=0.25n cgdo=0.25n
.model pch pmos level=1 vto=-0.7 kp=55u gamma=0.4 phi=0.7 lambda=0.05 tox=7.6n cgso=0.25n cgdo=0.25n

.subckt inv a y
mp y a vdd vdd pch w=2u l=0.35u
mn y a 0 0 nch w=1u l=0.35u
cy y 0 5f
.ends

.subckt nand2 a b y
mpa y a vdd vdd pch w=2u l=0.35u
mpb y b vdd vdd pch w=2u l=0.35u
mna y a below_a 0 nch w=1u l=0.35u
mnb below_a b 0 0 nch w=1u l=0.35u
cy y 0 5f
.ends

.subckt nand3 a b c y
mpa y a vdd vdd pch w=2u l=0.35u
mpb y b vdd vdd pch w=2u l=0.35u
mpc y c vdd vdd pch w=2u l=0.35u
mna y a below_a 0 nch w=1u l=0.35u
mnb below_a b below_b 0 nch w=1u l=0.35u
mnc below_b c 0 0 nch w=1u l=0.35u
cy y 0 5f
.ends

.subckt and2 a b y
x1 a b yn nand2
x2 yn y inv
.ends

.subckt xor2 a b y
x1 a b both nand2
x2 a both only_a nand2
x3 b both only_b nand2
x4 only_a only_b y nand2
.ends

* y = (a and b) or c
.subckt and_or a b c y
x1 a b abn nand2
x2 c cn inv
x3 abn cn y nand2
.ends

* A static flip-flop on the rising edge, cleared while rstn is low.
.subckt dff clk rstn d q
x1 dn setn held nand2
x2 held clk rstn setn nand3
x3 setn clk dn clearn nand3
x4 clearn d rstn dn nand3
x5 setn qn state nand2
x6 state clearn rstn qn nand3
x7 qn q inv
.ends
