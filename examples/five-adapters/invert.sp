* rest = 7 - count
.model nch nmos level=1 vto=0.6 kp=120u
.model pch pmos level=1 vto=-0.7 kp=45u

.subckt inverter a y vdd
mp y a vdd vdd pch w=4u l=0.4u
mn y a 0 0 nch w=2u l=0.4u
cy y 0 20f
.ends

.subckt invert count[2] count[1] count[0] rest[2] rest[1] rest[0] vdd
x2 count[2] rest[2] vdd inverter
x1 count[1] rest[1] vdd inverter
x0 count[0] rest[0] vdd inverter
.ends
