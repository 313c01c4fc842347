import { Bias } from '../../../adapters/swec/devices/channel';
import { createChannel, junctionFarads } from '../../../adapters/swec/devices/device';
import { describeWith } from '../../harness/outside';
import { load } from './bench';
import { ngspice } from './ngspice';

const CAPACITANCE = 'cj=0.5m mj=0.4 cjsw=300p pb=0.85';
const CARDS = [
  'level=1',
  'level=1 vto=0.6 kp=110u gamma=0.45 phi=0.7 lambda=0.04 ld=0.1u',
  'level=1 tox=20n nsub=2e16 nss=1e10 uo=500 tpg=-1',
  'level=2 tox=20n nsub=2e16 xj=0.3u delta=1.2 ucrit=6e4 uexp=0.2',
  'level=2 tox=20n nsub=2e16 vto=0.7 vmax=6e4 neff=3 xj=0.2u nfs=5e11 ucrit=8e4 uexp=0.15 ld=0.05u',
  'level=2 tox=40n nsub=1e15 vto=0.8 vmax=1e5 neff=0.02 xj=0.1u delta=1',
  'level=2 vto=0.7 kp=50u gamma=0.4 lambda=0.03',
  'level=3 vto=0.7 kp=50u',
  'level=3 tox=9n nsub=1.2e17 uo=450 theta=0.1 vmax=1.6e5 eta=0.05 kappa=0.4 xj=0.15u ld=0.03u nfs=6e11 delta=0.5',
  'level=3 tox=15n nsub=3e16 vt0=0.7 u0=500 kappa=0.8 xj=0.2u tpg=0 xl=0.1u xw=-0.2u wd=0.1u delvto=0.05 tnom=50',
];

describeWith('ngspice')('a transistor', () => {
  describe.each([
    ['nmos', 1, 27, -1],
    ['pmos', -1, 100, 0.2],
  ])('%s (sign %d) at %d °C with %d V on its bulk', (type, sign, celsius, vbs) => {
    test.each(CARDS)("has ngspice's current and capacitances for %s", (card) => {
      const signed = card.replace(/\b(vt[o0])=/, sign < 0 ? '$1=-' : '$1=');
      // In level 2, ngspice 39 takes devices in parallel for one wide device when it works out the narrow-width effect.
      const multiplier = /level=2.*delta/.test(card) ? 1 : 2;
      const deck = `.model m ${type} ${signed} ${CAPACITANCE}
m1 d g 0 b m w=4u l=1.2u ad=6p as=6p pd=10u ps=10u m=${multiplier}
vd d 0 0
vg g 0 0
vb b 0 ${sign * vbs}
.temp ${celsius}`;
      const reference = ngspice(`${deck}
.options reltol=1e-9 abstol=1e-18 gmin=1e-20
.dc vd ${sign * 0.05} ${sign * 5} ${sign * 0.45} vg 0 ${sign * 5} ${sign * 0.23}
.save v(d) v(g) i(vd) @m1[ibd]`);
      const [{ device }] = load(deck).design.transistors;
      const channel = createChannel(device);
      const bias = new Float64Array(Bias.Count);
      const misses = reference['i(vd)'].filter((amperes, point) => {
        bias.set([sign * reference['v(g)'][point], sign * reference['v(d)'][point], vbs]);
        channel.conduct(bias);
        const expected = -sign * amperes + reference['i(@m1[ibd])'][point];
        // With vmax and no nfs, ngspice 39's level 2 finds a negative Vdsat below threshold, and conducts microamperes.
        if (/level=2(?!.*nfs).*vmax/.test(card) && bias[Bias.Vgs] < bias[Bias.Von]) return false;
        return !(Math.abs(bias[Bias.Amperes] - expected) <= 1e-4 * Math.abs(expected) + 1e-12);
      });
      expect(reference['i(vd)'].length).toBeGreaterThan(200);
      expect(misses).toEqual([]);

      const sweep =
        ngspice(`${deck.replace('vg g 0 0', `vg g 0 pwl(0 ${-sign} 1u ${sign * 4})`).replace('vd d 0 0', `vd d 0 ${sign}`)}
.options reltol=1e-9
.tran 20n 1u
.save v(g) @m1[cgs] @m1[cgd] @m1[cgb] @m1[cbd] @m1[cbs]`);
      const { junction, drain } = device;
      const depletion = (volts: number) => junctionFarads(volts, drain.bottomFarads, drain.sideFarads, junction);
      sweep['v(g)'].forEach((vg, point) => {
        bias.set([sign * vg, 1, vbs]);
        channel.conduct(bias);
        channel.charge(bias);
        const ours = [bias[Bias.Cgs], bias[Bias.Cgd], bias[Bias.Cgb], depletion(vbs - 1), depletion(vbs)];
        ['cgs', 'cgd', 'cgb', 'cbd', 'cbs'].forEach((name, index) => {
          expect(ours[index] * 1e15).toBeCloseTo(sweep[`@m1[${name}]`][point] * 1e15, 2);
        });
      });
    });
  });
});

test.each(CARDS)('the derivatives of %s are those of its current', (card) => {
  const channel = createChannel(load(`.model m nmos ${card}\nm1 d g 0 0 m w=4u l=1.2u`).design.transistors[0].device);
  for (const point of [
    [3, 0.4, -1],
    [1.9, 3, -0.5],
    [2.5, 1, 0.2],
  ]) {
    const bias = new Float64Array(Bias.Count);
    const current = (field: number, nudge: number) => {
      bias.set(point);
      bias[field] += nudge;
      channel.conduct(bias);
      return bias[Bias.Amperes];
    };
    const slopes = point.map((_, field) => (current(field, 1e-4) - current(field, -1e-4)) / 2e-4);
    bias.set(point);
    channel.linearise(bias);
    slopes.forEach((slope, field) => expect(1e6 * bias[Bias.Gm + field]).toBeCloseTo(1e6 * slope, 1));
  }
});
