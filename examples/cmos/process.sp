* A made-up 3.3 V process, in level-1 models
.model nch nmos level=1 vto=0.62 kp=115u gamma=0.45 phi=0.7 lambda=0.04 tox=8n cgso=0.2n cgdo=0.2n
.model pch pmos level=1 vto=-0.72 kp=42u gamma=0.4 phi=0.7 lambda=0.05 tox=8n cgso=0.2n cgdo=0.2n
.global vdd

.subckt inv a y size=1
mp y a vdd vdd pch w={2u*size} l=0.35u
mn y a 0 0 nch w={1u*size} l=0.35u
cy y 0 {3f*size}
.ends

.subckt nand2 a b y
mpa y a vdd vdd pch w=2u l=0.35u
mpb y b vdd vdd pch w=2u l=0.35u
mna y a m 0 nch w=1.6u l=0.35u
mnb m b 0 0 nch w=1.6u l=0.35u
cm m 0 1f
cy y 0 4f
.ends

* Conducts while "on" is high and "off" is low
.subckt pass a y on off size=1
mn a on y 0 nch w={1u*size} l=0.35u
mp a off y vdd pch w={1u*size} l=0.35u
cy y 0 2f
.ends

* Takes d when clk rises, and is cleared while rn is low
.subckt dff clk d rn q
xclkn clk clkn inv
xclkp clkn clkp inv
xin d m clkn clkp pass
xmaster m rn mn nand2
xkeep mn mp inv
xmhold mp m clkp clkn pass
xon mn s clkp clkn pass
xslave s sq inv
xclear sq rn sn nand2
xshold sn s clkn clkp pass
xq sn q inv size=2
.ends
