* The analog half of a phase-locked loop: charge pump, loop filter and oscillator
.include ../cmos/process.sp
.param rbias=45k c1=20p

* An inverter whose current the two bias voltages limit
.subckt stage a y pbias nbias
mpb p pbias vdd vdd pch w=10u l=1u
mp y a p vdd pch w=4u l=0.35u
mn y a n 0 nch w=2u l=0.35u
mnb n nbias 0 0 nch w=4u l=1u
cp p 0 5f
cn n 0 5f
cy y 0 25f
.ends

.subckt loop upn down vco
* The pump mirrors the current of one resistor, up while upn is low and down while down is high.
rbias pref nref {rbias}
mpref pref pref ps vdd pch w=12u l=1u
mpon ps 0 vdd vdd pch w=8u l=0.35u
mnref nref nref ns 0 nch w=5u l=1u
mnon ns vdd 0 0 nch w=3u l=0.35u
cpref pref vdd 2p
cnref nref 0 2p
mup pu upn vdd vdd pch w=8u l=0.35u
msource vc pref pu vdd pch w=12u l=1u
msink vc nref nd 0 nch w=5u l=1u
mdown nd down 0 0 nch w=3u l=0.35u
cpu pu 0 5f
cnd nd 0 5f

* The filter
rzero vc vz 12k
c1 vz 0 {c1}
c2 vc 0 1.5p

* The oscillator's current follows vc.
mset pbias vc set 0 nch w=30u l=1u
rset set 0 5k
mpdiode pbias pbias vdd vdd pch w=10u l=1u
mpcopy nbias pbias vdd vdd pch w=10u l=1u
mndiode nbias nbias 0 0 nch w=4u l=1u
cpbias pbias vdd 0.3p
cnbias nbias 0 0.3p
x1 n1 n2 pbias nbias stage
x2 n2 n3 pbias nbias stage
x3 n3 n4 pbias nbias stage
x4 n4 n5 pbias nbias stage
x5 n5 n1 pbias nbias stage
xsquare n1 squared inv
xdrive squared vco inv size=2

.ic v(vc)=1.3 v(vz)=1.3 v(n1)=0
.ends
