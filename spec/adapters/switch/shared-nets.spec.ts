import { resolveDrives } from '../../../backplane/contract';
import { Bench, DRIVES, inverter, loadSim } from './harness';

const TRISTATE = ['p up Vdd bus 1 1', 'n down bus GND 1 1', 'C bus GND 10', ...inverter('bus', 'seen')];
const RELEASED = { up: 1, down: 0 };
const start = (lines = TRISTATE, inputs = ['up', 'down']) =>
  new Bench(loadSim(lines, inputs, ['bus', 'seen']), { shared: ['bus'] });

/** Joins the port `bus` of some blocks, and one more driver, as a backplane would. Returns what the net settles to. */
function settleBus(benches, inputs, third = 'z') {
  const resolve = (drivers) =>
    DRIVES[
      [third, ...drivers.map((bench) => bench.read('bus'))]
        .map((letter) => DRIVES.indexOf(letter))
        .reduce(resolveDrives)
    ];
  benches.forEach((bench, n) => bench.give(inputs[n] ?? {}));
  for (let round = 0; round < 100; round++) {
    const others = benches.map((bench) => resolve(benches.filter((other) => other !== bench)));
    benches.forEach((bench, n) => bench.step({ bus: others[n] }, 100));
  }
  return resolve(benches);
}

describe('a switch-level port on a shared net', () => {
  it('sends a strong drive, then only its charge', () => {
    const bench = start().step({ up: 0, down: 0, bus: 'z' }).step(RELEASED);
    expect(bench.waves.bus).toEqual([
      [100, '1'],
      [100_001, 'h'],
    ]);
  });

  it('takes a strong drive from outside as an input, and never sends it back', () => {
    const bench = start().step({ ...RELEASED, bus: 0 });
    expect([
      bench.read('bus', 'seen'),
      bench.step({ bus: 1 }).read('bus', 'seen'),
      bench.step({ bus: 'z' }).read('bus', 'seen'),
    ]).toEqual(['l1', 'h0', 'h0']);
    expect(bench.step({ bus: 0, up: 0 }).read('bus')).toBe('1');
  });

  it('follows a weak drive from outside only while it drives nothing itself', () => {
    const bench = start().step({ ...RELEASED, bus: 'H' });
    expect([bench.read('bus', 'seen'), bench.step({ down: 1 }).read('bus', 'seen')]).toEqual(['h0', '01']);
  });

  it('hands a bus from block to block to gate, with the charge kept between', () => {
    const benches = [start(), start()];
    const values = [
      settleBus(benches, [{ up: 0, down: 0 }, RELEASED]),
      settleBus(benches, [RELEASED]),
      settleBus(benches, [{}, { down: 1 }]),
      settleBus(benches, [{ up: 0 }]),
      settleBus(benches, [{}, RELEASED]),
      settleBus(benches, [RELEASED], '0'),
      settleBus(benches, []),
    ];
    expect(values.join('')).toBe('1h0x10l');
    expect(benches.map((bench) => bench.read('seen'))).toEqual(['1', '1']);
  });

  it.each(['p GND Vdd bus 1 1', 'r Vdd bus 5k', 'p a Vdd bus 4 1'])(
    "lets another block's pull-down beat the pull-up %j",
    (pullUp) => {
      const benches = [start([pullUp, 'C a GND 1', ...inverter('bus', 'seen')], ['a']), start()];
      expect(
        settleBus(benches, [{ a: 0 }, RELEASED]) +
          settleBus(benches, [{}, { down: 1 }]) +
          settleBus(benches, [{}, RELEASED]),
      ).toBe('H0H');
    },
  );

  it('passes a drive from one port to another, in either direction', () => {
    const bench = new Bench(loadSim(['n on a m 1 1', 'n on m b 1 1'], ['on'], [], ['a', 'b']), { shared: ['a', 'b'] });
    const steps = [{ on: 1, a: 0, b: 'z' }, { a: 'z', b: 1 }, { a: 0 }, { on: 0 }];
    expect(steps.map((inputs) => bench.step(inputs).read('a', 'b'))).toEqual(['l0', '1h', '10', 'lh']);
  });
});
