* The analog half of a 6-bit successive-approximation converter. Its range is 0 to half the supply.
.include ../cmos/process.sp

* "mismatch" is the standard deviation of each resistor of the ladder, as a share. It counts only with a seed.
.param unit=10k mismatch=0.005

* A buffer that is strong enough to be a switch, and its resistor of twice the unit
.subckt bit in tap
xfirst in inverted inv size=4
mp level inverted vdd vdd pch w=50u l=0.35u
mn level inverted 0 0 nch w=20u l=0.35u
clevel level 0 40f
rbit level tap {gauss(2*unit, mismatch, 1)}
.ends

* One rung of an R-2R ladder
.subckt rung in below above
rseries below above {gauss(unit, mismatch, 1)}
xbit in above bit
.ends

* High while "plus" is above "minus": a pair, a second stage and two inverters
.subckt comparator plus minus out
rbias bias 0 20k
mbias bias bias vdd vdd pch w=40u l=0.5u
cbias bias vdd 2p
mtail tail bias vdd vdd pch w=120u l=0.5u
mminus mirror minus tail vdd pch w=40u l=0.35u
mplus first plus tail vdd pch w=40u l=0.35u
mdiode mirror mirror 0 0 nch w=6u l=0.35u
mmirror first mirror 0 0 nch w=6u l=0.35u
mgain second first 0 0 nch w=5u l=0.35u
mload second bias vdd vdd pch w=50u l=0.5u
ctail tail 0 20f
cmirror mirror 0 10f
cfirst first 0 10f
csecond second 0 10f
xsquare second squared inv
xdrive squared out inv size=2
.ends

.subckt front_end vin sample trial[5] trial[4] trial[3] trial[2] trial[1] trial[0] above
* Track and hold
xhold sample hold inv size=4
xtrack vin held sample hold pass size=10
chold held 0 4p

* The DAC: dac = vdd * trial / 128
rend n0 0 {2*unit}
x0 trial[0] n0 bit
x1 trial[1] n0 n1 rung
x2 trial[2] n1 n2 rung
x3 trial[3] n2 n3 rung
x4 trial[4] n3 n4 rung
x5 trial[5] n4 dac rung
rhalf dac 0 {unit}
cdac dac 0 20f

xcompare held dac above comparator
.ends
