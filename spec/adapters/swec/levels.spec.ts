import { describeWith } from '../../harness/outside';
import { refusals, simulate } from '../../harness/runs';
import { levelAt, MODELS, passes, uncut } from '../../harness/uncut';

/** Logic drives a filter round an amplifier that only ngspice can run, and a further gate reads that. */
const CELLS = `${MODELS}.global vdd
.subckt inv a y
mp y a vdd vdd pch w=4u l=0.5u\nmn y a 0 0 nch w=2u l=0.5u\ncl y 0 5f
.ends
.subckt amp minus out gain=1
b1 drive 0 v=1.65+1.65*tanh({gain}*(1.65-v(minus)))\nro drive out 200\nco out 0 50f
.ends
.subckt buffer a y
mp y a vdd vdd pch w=40u l=0.5u\nmn y a 0 0 nch w=20u l=0.5u\nb1 y 0 i=1e-5*v(y)\ncl y 0 30f
.ends
.subckt chip a y
x1 a b inv\nx2 b c inv\nxbuf c d buffer\nri d m 10k\nrf m o 15k\ncf m o 30f\nxamp m o amp gain=20\nx3 o p inv\nx4 p y inv
.ends`;
const SOURCES = 'vdd vdd 0 3.3\nva a 0 pulse(0 3.3 1n .1n .1n 3.9n 8n)';

describeWith('ngspice')('levels of a deck', () => {
  const reference = () =>
    uncut(`${CELLS}\n${SOURCES}\nxc a y chip\n.options method=gear\n.tran 5p 9n`, ['v(y)', 'v(xc.m)']).waves;
  const expectEdges = (actual: number[], wanted: number[]) => {
    expect(wanted).toHaveLength(2);
    // As delays from the input, within 5%: the loads across the cut are estimates.
    expect(actual.map((at, edge) => ((at - 1050) % 4000) / ((wanted[edge] - 1050) % 4000))).toEqual([
      expect.closeTo(1, 1),
      expect.closeTo(1, 1),
    ]);
  };

  test('send inner instances to ngspice, with what conducts to them', async () => {
    const { waves, report } = await simulate(
      {
        until: '9ns',
        blocks: { d: { adapter: 'swec', files: ['d.cir'], levels: { 'XC.xamp': 'ngspice' } } },
        probes: ['v(d.y)', 'v(d.xc.m)', 'v(d.xc.c)'],
      },
      { 'd.cir': `${CELLS}\n${SOURCES}\nxc a y chip\n.ic v(xc.b)=3.3\n.meas tran low min v(xc.o)\n` },
    );
    expect(report.processes.map(({ name, adapter }) => `${name} ${adapter}`).sort()).toEqual([
      'd swec',
      'd.xc.xamp ngspice',
    ]);
    expect(report.warnings).toEqual([]);
    expect(report.measurements).toEqual([expect.objectContaining({ name: 'low', value: expect.closeTo(0.02, 1) })]);
    const theirs = reference();
    expectEdges(passes(waves['v(d.y)'], 1.65), passes(theirs['v(y)'], 1.65));
    expect(levelAt(waves['v(d.xc.m)'], 4000)).toBeCloseTo(levelAt(theirs['v(xc.m)'], 4000), 2);
  });

  test('keep the pins of a subcircuit', async () => {
    const { waves } = await simulate(
      {
        until: '9ns',
        blocks: {
          d: {
            adapter: 'swec',
            files: ['d.sp'],
            top: 'chip',
            inputs: ['a'],
            outputs: ['y'],
            levels: { 'xb*': 'ngspice' },
          },
        },
        stimulus: [{ net: 'a', clock: { period: '8ns', firstRise: '1ns' } }],
        probes: ['v(y)'],
      },
      { 'd.sp': CELLS },
    );
    expectEdges(passes(waves['v(y)'], 1.65), passes(reference()['v(y)'], 1.65));
  });

  test('refuse a name that matches nothing', () => {
    const block = { adapter: 'swec', files: ['d.sp'], top: 'chip', levels: { xampp: 'ngspice' } };
    expect(JSON.stringify(refusals({ until: '1ns', blocks: { d: block } }, { 'd.sp': CELLS }))).toContain(
      'matches no instance',
    );
  });
});
