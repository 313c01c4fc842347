* The analog half of a 6-bit successive-approximation converter
.param unit=2k

* One rung of an R-2R ladder
.subckt rung bit below above
rseries below above {unit}
rbit bit above {2*unit}
.ends

* High while "plus" is above "minus"
.subckt comparator plus minus out vdd
bgain gain 0 v = v(vdd) * (1 + tanh(200 * v(plus, minus))) / 2
rout gain out 2k
cout out 0 100f
.ends

.subckt front_end vin sample trial[5] trial[4] trial[3] trial[2] trial[1] trial[0] above vdd
* Track and hold
.model track sw vt=1.65 vh=0.1 ron=100 roff=1e12
strack vin held sample 0 track
chold held 0 1p

* The DAC: dac = vdd * trial / 64
rend n0 0 {2*unit}
rbit trial[0] n0 {2*unit}
x1 trial[1] n0 n1 rung
x2 trial[2] n1 n2 rung
x3 trial[3] n2 n3 rung
x4 trial[4] n3 n4 rung
x5 trial[5] n4 dac rung
cdac dac 0 200f

xcompare held dac above vdd comparator
.ends
