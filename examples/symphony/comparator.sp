* On the rising edge of clk, `above` becomes whether vin is above vref. It needs the models and gates of cells.sp.
.subckt comparator clk vin vref bias above

* A differential preamplifier, which also keeps the latch's kick off the inputs.
mtail tail bias 0 0 nch w=4u l=1u
min amp_low vin tail 0 nch w=8u l=0.35u
mref amp_high vref tail 0 nch w=8u l=0.35u
rlow amp_low vdd 20k
rhigh amp_high vdd 20k
clow amp_low 0 10f
chigh amp_high 0 10f

* A strobed latch. Both sides are precharged while clk is low; then the one with the higher input falls.
mstrobe foot clk 0 0 nch w=1u l=0.35u
mdrive1 leg1 amp_high foot 0 nch w=2u l=0.35u
mdrive2 leg2 amp_low foot 0 nch w=2u l=0.35u
mn1 setn clearn leg1 0 nch w=2u l=0.35u
mn2 clearn setn leg2 0 nch w=2u l=0.35u
mp1 setn clearn vdd vdd pch w=2u l=0.35u
mp2 clearn setn vdd vdd pch w=2u l=0.35u
mcharge1 setn clk vdd vdd pch w=1u l=0.35u
mcharge2 clearn clk vdd vdd pch w=1u l=0.35u
mcharge3 leg1 clk vdd vdd pch w=1u l=0.35u
mcharge4 leg2 clk vdd vdd pch w=1u l=0.35u
cset setn 0 5f
cclear clearn 0 5f

* Buffers load both sides alike, whatever the last decision was. Two NANDs hold it through the precharge.
xset1 setn set inv
xset2 set setn_late inv
xclear1 clearn clear inv
xclear2 clear clearn_late inv
xhold1 setn_late staten state nand2
xhold2 clearn_late state staten nand2
xout staten above inv
.ends
