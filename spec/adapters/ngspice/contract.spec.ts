import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { Diagnostics } from '../../../base/diagnostic';
import { CELLS_SPICE } from '../../harness/cells';
import { describeWith, scratch } from '../../harness/outside';
import { COMMAND, project, tutti } from '../../harness/runs';
import { RC, stepInto } from './support';

// Its child process needs compiled code.
/* eslint-disable @typescript-eslint/no-require-imports */
const { ngspiceAdapter } = require(join(dirname(COMMAND), '../adapters/ngspice'));
const { Session } = require(join(dirname(COMMAND), '../adapters/ngspice/session'));
/* eslint-enable @typescript-eslint/no-require-imports */

const END = 20_000;
/** Ramps, corners a tick apart, a jump, and a change that changes nothing: tick, port, volts, slope. */
const INPUTS = [
  [0, 0, 0, 0],
  [0, 1, 3.3, 0],
  ...[1000, 5000, 9000].flatMap((tick) => [
    [tick, 0, 0, 0.033],
    [tick + 100, 0, 3.3, 0],
    [tick + 101, 1, 3.3, -0.001],
    [tick + 102, 1, 3.299, 0],
    [tick + 900, 1, 3.299, 0],
    [tick + 2000, 0, 0, 0],
  ]),
];

function load(deck, options) {
  const path = join(scratch({ 'dut.sp': deck }), 'dut.sp');
  const locate = () => ({ file: path, line: 1, column: 1 });
  const request = { files: [{ path }], options, supplyVolts: 3.3, femtosecondsPerTick: 1000, locate };
  return ngspiceAdapter.load({ ...request, diagnostics: new Diagnostics() });
}

function start(model, watchedNodes = []) {
  const outputs = [];
  const host = { output: (...change) => outputs.push(change), watchedNodes, sharedPorts: [], warn: () => {} };
  return { outputs, simulation: ngspiceAdapter.start(model.design, host) };
}

/** Gives each input only just in time. `stops` are how far each call goes, and in what manner. */
function play(model, stops, watchedNodes = []) {
  const { outputs, simulation } = start(model, watchedNodes);
  let given = 0;
  for (let tick = 0, turn = 0; tick < END; turn++) {
    const { ticks, stopAtOutput, budget } = stops[turn % stops.length];
    const limit = { tick: Math.min(END, tick + ticks), delta: 0 };
    for (; INPUTS[given]?.[0] < limit.tick; given++) simulation.input(INPUTS[given][0], 0, ...INPUTS[given].slice(1));
    const [promised, sent] = [simulation.nextActivity().tick, outputs.length];
    while (simulation.advance(limit, stopAtOutput, budget).tick < limit.tick);
    expect(outputs[sent]?.[0] ?? Infinity).toBeGreaterThanOrEqual(promised);
    ({ tick } = limit);
    if (stopAtOutput && tick < END) simulation.settle(limit);
  }
  simulation.finish();
  return outputs;
}

describeWith('ngspice')('a simulation in ngspice', () => {
  const AT_ONCE = [{ ticks: END, stopAtOutput: false }];
  let nand;
  beforeAll(() => (nand = load(CELLS_SPICE, { top: 'nand', inputs: ['a', 'b'], outputs: ['y'] })));
  afterEach(() => jest.restoreAllMocks());

  it('gives the same bits wherever it is stopped', () => {
    const expected = play(nand, AT_ONCE);
    expect(expected.length).toBeGreaterThan(50);
    const stop = fc.record({
      ticks: fc.constantFrom(1, 2, 7, 100, 999, 1000),
      stopAtOutput: fc.boolean(),
      budget: fc.constantFrom(1, 3, Infinity),
    });
    const property = fc.property(fc.array(stop, { minLength: 1, maxLength: 5 }), (stops) => {
      expect(play(nand, stops)).toEqual(expected);
    });
    fc.assert(property, { seed: 4, numRuns: 6, examples: [[[{ ticks: 1, stopAtOutput: true, budget: 1 }]]] });
  });

  it('gives the same bits whatever is probed', () => {
    const probed = play(nand, AT_ONCE, [...nand.nodes().keys()]);
    expect(probed.filter(([, , signal]) => signal < nand.ports.length)).toEqual(play(nand, AT_ONCE));
  });

  it('takes inputs that are known ahead in batches, and leaps over a quiet stretch', () => {
    const model = load(RC, { inputs: ['a'], outputs: ['y'] });
    const exchange = jest.spyOn(Session.prototype, 'exchange');
    const { outputs, simulation } = start(model);
    for (let edge = 0; edge < 200; edge++) simulation.input(1000 * edge, 0, 0, 3.3 * (edge % 2), 0);
    simulation.advance({ tick: 10_000_000, delta: 0 }, false);
    expect(outputs.length).toBeGreaterThan(1000);
    expect(exchange.mock.calls.length).toBeLessThan(outputs.length / 50);
    const next = simulation.nextActivity().tick;
    simulation.advance({ tick: next, delta: 1 }, false);
    expect(simulation.nextActivity().tick - next).toBeGreaterThan(900_000);
    simulation.finish();
  });

  (process.platform === 'linux' ? it : it.skip)('keeps no past points, so that a step costs the same all along', () => {
    // Were they kept, each point would take 8 bytes for each of these nodes.
    const NODES = 100;
    const ladder = Array.from({ length: NODES }, (_, node) => `r${node} a n${node} 1k\nc${node} n${node} 0 1p\n`);
    const deck = RC.replace('r1 a y 1k\nc1', `${ladder.join('')}ry a y 1k\ncy`);
    const { outputs, simulation } = start(load(deck, { inputs: ['a'], outputs: ['y'] }));
    const nativeBytesAfter = (from, to) => {
      for (let edge = from; edge < to; edge++) simulation.input(1000 * edge, 0, 0, 3.3 * (edge % 2), 0);
      simulation.advance({ tick: 1000 * to - 1, delta: 0 }, false);
      const maps = readFileSync(`/proc/${simulation.session.child.process.pid}/smaps`, 'utf8');
      // The heap of malloc, since the rest moves with JavaScript's collector.
      return 1024 * Number(/\[heap\]\n[^]*?Rss: +(\d+)/.exec(maps)[1]);
    };
    const early = nativeBytesAfter(0, 200);
    const earlyPoints = outputs.length;
    const growth = nativeBytesAfter(200, 1000) - early;
    simulation.finish();
    const points = outputs.length - earlyPoints;
    expect(points).toBeGreaterThan(8000);
    expect(points).toBeLessThan(4.1 * earlyPoints);
    expect(growth).toBeLessThan((8 * NODES * points) / 4);
  });

  it('outlives a crash of its child, and says so', () => {
    const { simulation } = start(nand);
    simulation.advance({ tick: 100, delta: 0 }, false);
    process.kill(simulation.session.child.process.pid, 'SIGSEGV');
    expect(() => simulation.advance({ tick: 1e9, delta: 0 }, false)).toThrow('ngspice was killed by SIGSEGV');
  });

  it('passes the conformance suite', async () => {
    expect(await tutti.testAdapter(project(stepInto(), { 'dut.sp': RC }))).toMatchObject({ failures: [] });
  });
});
