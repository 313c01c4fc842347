import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { load, repeat, run } from '../../adapters/swec/bench';
import { waveOf } from '../../adapters/swec/ngspice';
import { describeWith, SHARED } from '../../harness/outside';
import { SKY130, skyCells, ngspice, useOwnCache } from './support';

useOwnCache();

const DECKS = join(SHARED, 'circuits/spice/ngspice');

/** A public deck without its title and its analyses. */
const circuitOf = (name: string) =>
  readFileSync(join(DECKS, name), 'utf8')
    .replace(/^.*/, '')
    .replace(/^\.control[^]*?^\.endc|^\.(tran|print|save|end\s*$|option savecurrents).*/gim, '');

/** For each crossing of half the supply, the error in its time as a share of its delay since `causeOf` it. */
function delayErrors(
  deck: string,
  nodes: string[],
  volts: number,
  until: number,
  step: string,
  causeOf: (tick: number) => number,
) {
  const saved = nodes.map((node) => `v(${node})`).join(' ');
  const reference = ngspice(`${deck}\n.tran ${step} ${until}p\n.save ${saved}`);
  const { waves } = run(load(deck), until, { watch: nodes });
  return nodes.flatMap((node) => {
    const expected = waveOf(reference, node).crossings(volts / 2);
    const actual = waves[node].crossings(volts / 2);
    if (actual.length !== expected.length) return [...expected, ...actual].map(() => Infinity);
    return expected.map((tick, index) => Math.abs(actual[index] - tick) / Math.abs(tick - causeOf(tick)));
  });
}

describeWith('ngspice', 'shared')('swec, from tables,', () => {
  test('has 90% of the delays of c432 in PTM 45 nm within 5% of ngspice', () => {
    const path = 'iscas/85/c432/c432.net';
    const deck = circuitOf(path).replace('../../technology', join(DECKS, 'iscas/technology'));
    const gates = [...deck.matchAll(/^X\d+ .* (g\d+) \w+\s*$/gm)].map(([, output]) => output);
    const errors = delayErrors(deck, gates, 1.8, 1000, '2p', () => 100);
    expect(errors.length).toBeGreaterThan(30);
    expect(errors.filter((error) => error < 0.05).length / errors.length).toBeGreaterThanOrEqual(0.9);
  }, 300_000);

  test('follows ngspice through its BSIM3 adder', () => {
    const errors = delayErrors(
      circuitOf('adder_mos.cir'),
      ['9', '10', '11', '12', '13'],
      3.3,
      60_000,
      '20p',
      (tick) => tick - 1000,
    );
    expect(errors.length).toBeGreaterThan(4);
    expect(Math.max(...errors)).toBeLessThan(0.05);
  });

  test("has the period of ngspice's BSIM4 ring, whose junctions are not stated", () => {
    const deck = circuitOf('ro-meas.cir');
    const period = (ticks: number[]) => ticks.at(-1)! - ticks.at(-3)!;
    const expected = period(
      waveOf(ngspice(`${deck}\n.ic v(xro.n1)=0\n.tran 2p 4n\n.save v(out)`), 'out').crossings(0.75),
    );
    const actual = period(run(load(deck), 4000, { watch: ['out'] }).waves.out.crossings(0.75));
    expect(Math.abs(actual / expected - 1)).toBeLessThan(0.02);
  });

  test("has the delays of sky130's cells within 3% of ngspice's", () => {
    const rails = '0 0 vdd vdd';
    const outputs = ['y0', 'y1', 'y2', 'y3', 'y4'];
    const deck = `${SKY130}
${skyCells('nand2_1', 'xor2_1', 'mux2_1', 'fa_1')}
vdd vdd 0 1.8
va a 0 pulse(0 1.8 0.95n 0.1n 0.1n 1.9n 4n)
vb b 0 pulse(0 1.8 1.95n 0.1n 0.1n 1.9n 4n)
x0 a b ${rails} y0 sky130_fd_sc_hd__nand2_1
x1 a b ${rails} y1 sky130_fd_sc_hd__xor2_1
x2 a 0 b ${rails} y2 sky130_fd_sc_hd__mux2_1
x4 a b vdd ${rails} y3 y4 sky130_fd_sc_hd__fa_1
${repeat(5, (index) => `c${index} y${index} 0 5f`)}`;
    const errors = delayErrors(deck, outputs, 1.8, 5000, '4p', (tick) => 1000 * Math.floor(tick / 1000));
    expect(errors.length).toBeGreaterThan(8);
    expect(Math.max(...errors)).toBeLessThan(0.03);
  }, 200_000);
});
