import { waveOf } from '../../adapters/swec/ngspice';
import { describeWith } from '../../harness/outside';
import { simulate } from '../../harness/runs';
import { ngspice, SKY130, skyCells, useOwnCache } from './support';

useOwnCache();

const FLOP = `* flop
${SKY130}
${skyCells('dfxtp_1')}
.subckt flop clk d q vdd
x0 clk d 0 0 vdd vdd q sky130_fd_sc_hd__dfxtp_1
c0 q 0 5f
.ends`;

describeWith('ngspice', 'shared')("sky130's flip-flop on swec", () => {
  test('has the clock-to-output delays of ngspice, as a barrier too', async () => {
    const reference = ngspice(`${FLOP}
x clk d q vdd flop
vdd vdd 0 1.8
vclk clk 0 pulse(0 1.8 1n 0.1n 0.1n 0.9n 2n)
vd d 0 pulse(0 1.8 2.2n 0.1n 0.1n 1.9n 10n)
.tran 4p 6n
.save v(q)`);
    const expected = waveOf(reference, 'q').crossings(0.9).slice(-2);
    const block = { adapter: 'swec', files: ['flop.sp'], top: 'flop', inputs: ['clk', 'd'], outputs: ['q'] };
    for (const role of [{}, { register: { clock: 'clk', trigger: 'rising', barrier: 'always' } }]) {
      const config = {
        until: '6ns',
        supply: '1.8V',
        converters: { ramp: '100ps', low: '50%', high: '50%' },
        blocks: { flop: { ...block, ...role } },
        stimulus: [
          { net: 'clk', clock: { period: '2ns', firstRise: '1ns' } },
          {
            net: 'd',
            values: [
              ['0ns', 0],
              ['2.2ns', 1],
              ['4.2ns', 0],
            ],
          },
        ],
        probes: ['q'],
      };
      const { waves } = await simulate(config, { 'flop.sp': FLOP }, { workers: 2 });
      const [rise, fall] = waves['q'].slice(-2);
      expect([rise[1], fall[1]]).toEqual(['1', '0']);
      expect(Math.abs(rise[0] - expected[0])).toBeLessThan(0.02 * (expected[0] - 3050));
      expect(Math.abs(fall[0] - expected[1])).toBeLessThan(0.02 * (expected[1] - 5050));
    }
  }, 120_000);
});
