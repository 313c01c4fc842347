* Level-3 models of a generic 0.35 um, 3.3 V process, for cells whose transistors are called nfet and pfet.
* The values are typical of such a process, and are not fitted to any foundry's or to the Liberty file's.
.model nfet nmos level=3 tox=7.6n nsub=1.7e17 vto=0.55 uo=400 theta=0.2 vmax=1.5e5 eta=0.02 kappa=0.3
+ xj=0.15u ld=0.02u cgso=0.28n cgdo=0.28n cj=0.9m mj=0.35 cjsw=0.28n mjsw=0.2 pb=0.8
.model pfet pmos level=3 tox=7.6n nsub=8e16 vto=-0.7 uo=140 theta=0.15 vmax=2e5 eta=0.02 kappa=1
+ xj=0.15u ld=0.02u cgso=0.25n cgdo=0.25n cj=1.4m mj=0.5 cjsw=0.35n mjsw=0.3 pb=0.9
