import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { switchAdapter } from '../../../adapters/switch';
import { Diagnostics } from '../../../base/diagnostic';
import { formatBitName } from '../../../netlist/names';
import { scratch } from '../../harness/outside';
import { describeFault } from '../../netlist/spice/harness';

/** Round numbers: a square is 10 kΩ for the value that it passes well and 20 kΩ for the other, and gates weigh nothing. */
export const ROUND_PROCESS = `lambda 1\ncapga 0\nlowthresh 0.4\nhighthresh 0.6
resistance n-channel dynamic-low 1 1 10000\nresistance n-channel dynamic-high 1 1 20000\nresistance n-channel static 1 1 5000
resistance p-channel dynamic-high 1 1 10000\nresistance p-channel dynamic-low 1 1 20000\nresistance p-channel static 1 1 5000\n`;

/** Drives by number: strong, then weak, then stored charge. */
export const DRIVES = '01xzLHW-lhw';

const folder = scratch();

export function loadPaths(paths, options, femtosecondsPerTick = 1000) {
  const diagnostics = new Diagnostics();
  const locate = (key) => ({ file: String(key), line: 1, column: 1 });
  const request = {
    block: 'dut',
    files: paths.map((path) => ({ path })),
    options,
    supplyVolts: 3.3,
    femtosecondsPerTick,
    diagnostics,
    locate,
  };
  const model = diagnostics.attempt(() => switchAdapter.load(request));
  return { ...model, faults: diagnostics.all.map(describeFault) };
}

export function load(files, options, femtosecondsPerTick?) {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return loadPaths(
    Object.keys(files).map((name) => join(folder, name)),
    options,
    femtosecondsPerTick,
  );
}

export function loadSim(lines, inputs, outputs, inouts = []) {
  return load({ 'dut.sim': [lines].flat(2).join('\n'), 'round.prm': ROUND_PROCESS }, { inputs, outputs, inouts });
}

export const inverter = (input, output, femtofarads = 10) => [
  `p ${input} Vdd ${output} 1 1`,
  `n ${input} GND ${output} 1 1`,
  `C ${output} GND ${femtofarads}`,
];

/** One running block, driven and read by name. */
export class Bench {
  now = 0;
  waves = {};

  constructor(model, { watch = [], shared = [] } = {}) {
    this.signals = [...model.ports.map(formatBitName), ...watch];
    for (const name of this.signals) this.waves[name] = [];
    const nodes = watch.length > 0 ? model.nodes().map((node) => [...node.scope, formatBitName(node)].join('.')) : [];
    this.simulation = switchAdapter.start(structuredClone(model.design), {
      output: (tick, delta, signal, value) => this.waves[this.signals[signal]].push([tick, DRIVES[value]]),
      watchedNodes: watch.map((name) => nodes.indexOf(name)),
      sharedPorts: shared.map((name) => this.signals.indexOf(name)),
    });
  }

  give(inputs) {
    for (const [name, letter] of Object.entries(inputs)) {
      this.simulation.input(this.now, 0, this.signals.indexOf(name), DRIVES.indexOf(String(letter)), 0);
    }
    return this;
  }

  /** Gives inputs now, and runs for a while. */
  step(inputs = {}, ticks = 100_000) {
    this.give(inputs).now += ticks;
    this.simulation.advance({ tick: this.now, delta: 0 }, false);
    return this;
  }

  read(...names) {
    return names.map((name) => this.waves[name].at(-1)?.[1] ?? 'x').join('');
  }

  /** Gives inputs, and returns the ticks until the last change of a signal. */
  delay(inputs, name, ticks?) {
    const start = this.now;
    return this.step(inputs, ticks).waves[name].at(-1)[0] - start;
  }
}
