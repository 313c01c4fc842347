import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crossingsPs, sampleEvery } from '../../bench/waves';
import { describeWith, ROOT, scratch } from '../harness/outside';
import { uncut } from '../harness/uncut';

// The built library, as a user would load it.
// eslint-disable-next-line @typescript-eslint/no-require-imports
const { createRun } = require('../../dist');

const CONFIGS = join(ROOT, 'configs');

async function run(path) {
  const planned = createRun(path);
  const changes = [];
  planned.changes.subscribe((batch) => changes.push(...batch));
  const report = await planned.start();
  const trace = (name) => {
    const own = changes.filter(({ signal }) => signal === name || signal.endsWith(`.${name.replace('v(', '')}`));
    return { timesPs: own.map(({ timePs }) => timePs), values: own.map(({ value }) => value) };
  };
  const words = (names, periodPs, count) => {
    const bits = names.map((name) => sampleEvery(trace(name), periodPs, count));
    return bits[0].map((_, period) => bits.map((samples) => samples[period]).join(''));
  };
  return { report, trace, words };
}

const results = {};
const runExample = (name) => (results[name] ??= run(join(CONFIGS, name)));

/** Runs a copy of an example with the change that its own comment prescribes. */
function runFixed(name) {
  const text = readFileSync(join(CONFIGS, name), 'utf8');
  const [, from, to] = /Change "(.+)" to "(.+)"/.exec(text);
  const folder = scratch({ [`configs/${name}`]: '' });
  cpSync(join(ROOT, 'examples'), join(folder, 'examples'), { recursive: true });
  writeFileSync(join(folder, 'configs', name), text.replaceAll(from, to));
  return run(join(folder, 'configs', name));
}

/** The outside programs that an example names in its comment. */
const needsOf = (name) => /^# Needs: (.+)$/m.exec(readFileSync(join(CONFIGS, name), 'utf8'))?.[1].split(' ') ?? [];

/** The `.meas` results of the start of an example's circuit as transistors alone, in ngspice. */
function measureWhole(folder, until, names) {
  const lines = readFileSync(join(ROOT, 'examples', folder, 'whole.cir'), 'utf8')
    .split('\n')
    .slice(1);
  const isKept = (line) => line !== '.end' && (!line.startsWith('.meas') || names.includes(line.split(' ')[2]));
  const deck = lines
    .filter(isKept)
    .join('\n')
    .replace(/^\.include /m, `.include ${join(ROOT, 'examples', folder)}/`);
  return uncut(deck.replace(/^(\.tran \S+) \S+/m, `$1 ${until}`)).measured;
}

const expectWithin = (share, actual, expected) => expect(Math.abs(actual / expected - 1)).toBeLessThan(share);

describe.each(readdirSync(CONFIGS).filter((name) => name.endsWith('.yaml')))('configs/%s', (name) => {
  it('names the schema for editors', () => {
    expect(readFileSync(join(CONFIGS, name), 'utf8')).toMatch(/^# yaml-language-server: \$schema=tutti.schema.json\n/);
  });

  describeWith(...needsOf(name))('when run', () => {
    it('ends without a warning, and with violations only if its name says so', async () => {
      const { report } = await runExample(name);
      const status = name.includes('violation') ? 'violations' : 'ok';
      expect(report).toMatchObject({ status, reachedPs: report.untilPs, warnings: [] });
    });
  });
});

describe('the counter', () => {
  it('counts modulo 6 through three levels', async () => {
    const { report, words } = await runExample('counter.yaml');
    const counts = words(['q2', 'q1', 'q0'], 10_000, 16).map((bits) => parseInt(bits, 2));
    expect(counts).toEqual([0, 1, 2, 3, 4, 5, 0, 1, 2, 3, 4, 5, 0, 1, 2, 3]);
    expect(report.barriers).toEqual(['state']);
    expect(report.processes.map(({ adapter }) => adapter)).toEqual(expect.arrayContaining(['gate', 'switch', 'swec']));
  });

  it('swings the voltage of its lowest bit within a nanosecond of each clock edge after reset', async () => {
    const { trace } = await runExample('counter.yaml');
    const edgesPs = crossingsPs(trace('v(q0)'), 1.65).filter((timePs) => timePs > 10_000);
    expect(edgesPs.map((timePs) => Math.floor(timePs / 1000))).toEqual(
      Array.from({ length: 15 }, (_, cycle) => 15 + 10 * cycle),
    );
  });
});

describe('the hold violation', () => {
  it('is reported at each edge that launches new data', async () => {
    const { report } = await runExample('hold-violation.yaml');
    expect(report.violations).toMatchObject(
      [15_000, 35_000, 55_000, 75_000].map((timePs) => ({ kind: 'hold', instance: 'capture', timePs })),
    );
  });

  it('goes with the stated fix, and the ring steps through its four states', async () => {
    const { report, words } = await runFixed('hold-violation.yaml');
    expect(report.status).toBe('ok');
    expect(words(['d', 'q'], 10_000, 8)).toEqual(['11', '01', '00', '10', '11', '01', '00', '10']);
  });
});

describe('the propagation violation', () => {
  it('is short of time by the delay less the period', async () => {
    const { report } = await runExample('propagation-violation.yaml');
    const slackPs = 2000 - (200 + 3 * 800);
    expect(report.violationGroups).toMatchObject([
      { kind: 'propagation', instance: 'divider', first: { timePs: 5000, slackPs } },
    ]);
  });

  it('goes with the stated fix, and the output halves the clock', async () => {
    const { report, words } = await runFixed('propagation-violation.yaml');
    expect(report.status).toBe('ok');
    expect(words(['q'], 4000, 10).join('')).toBe('0101010101');
  });
});

describe('the SPICE deck', () => {
  it('has the delays of the square law', async () => {
    // The time to half the supply: first in saturation, then in the linear region.
    const delayPs = (kp) => {
      const [supply, threshold, loadPicofarads, beta] = [3.3, 0.6, 1, (kp * 2) / 0.5];
      const drive = supply - threshold;
      return (loadPicofarads / (beta * drive)) * ((2 * threshold) / drive + Math.log((4 * drive) / supply - 1));
    };
    const { trace } = await runExample('spice-deck.yaml');
    const [input, output] = ['v(in)', 'v(out)'].map((name) => crossingsPs(trace(name), 1.65));
    expect(output).toHaveLength(3);
    expectWithin(0.01, output[0] - input[0], delayPs(150e-6));
    expectWithin(0.01, output[1] - input[1], delayPs(50e-6));
  });
});

describe('the thermostat', () => {
  it('oscillates between its thresholds with a half period of RC ln 2, without a barrier', async () => {
    const { report, trace } = await runExample('thermostat.yaml');
    const edgesPs = trace('warm').timesPs.filter((timePs) => timePs > 0);
    expect(report.barriers).toEqual([]);
    expect(edgesPs).toHaveLength(13);
    expectWithin(0.01, edgesPs[0] - 5000, 10_000 * Math.log(3));
    edgesPs.slice(1).forEach((timePs, index) => expectWithin(0.02, timePs - edgesPs[index], 10_000 * Math.LN2));
  });
});

describeWith(...needsOf('sar-converter.yaml'))('the SAR converter', () => {
  it('gives the code of the ramp at the end of each tracking cycle', async () => {
    const { words } = await runExample('sar-converter.yaml');
    const codes = words(
      [5, 4, 3, 2, 1, 0].map((bit) => `code[${bit}]`),
      80_000,
      21,
    ).map((bits) => parseInt(bits, 2));
    const stepsAt = (ns) => 1.3 + (3 * ns) / 80;
    expect(codes).toEqual(Array.from({ length: 21 }, (_, conversion) => Math.floor(stepsAt(5 + 80 * conversion))));
  });
});

describeWith('ngspice', 'iverilog')('against ngspice on the uncut circuit', () => {
  it('the phase-locked loop locks as soon, at eight times the reference', async () => {
    const { measurements } = (await runExample('pll.yaml')).report;
    const valueOf = (key) => measurements.find(({ name }) => name === key).value;
    const whole = measureWhole('pll', '800n', ['lock', 'peak']);
    expectWithin(0.03, valueOf('lock'), whole.lock);
    expectWithin(0.005, valueOf('peak'), whole.peak);
    expectWithin(0.001, valueOf('frequency'), 8 / 40e-9);
  });

  it('the converter gives the same codes', async () => {
    const names = [0, 1, 2, 3, 4].map((conversion) => `code${conversion}`);
    const whole = measureWhole('sar-converter', '400n', names);
    const { words } = await runExample('sar-converter.yaml');
    const codes = words(
      [5, 4, 3, 2, 1, 0].map((bit) => `code[${bit}]`),
      80_000,
      names.length,
    );
    expect(codes.map((bits) => parseInt(bits, 2))).toEqual(names.map((name) => Math.round(whole[name])));
  });
});

describeWith(...needsOf('five-adapters.yaml'))('the run of five adapters', () => {
  it('counts by three, and ends each cycle at (7 - count) / 8 of the supply', async () => {
    const { report, trace, words } = await runExample('five-adapters.yaml');
    const adapters = ['icarus', 'gate', 'switch', 'ngspice', 'swec', 'model'];
    expect(report.processes.map(({ adapter }) => adapter)).toEqual(expect.arrayContaining(adapters));
    const counts = words(['count[2]', 'count[1]', 'count[0]'], 20_000, 15).map((bits) => parseInt(bits, 2));
    expect(counts).toEqual(Array.from({ length: 15 }, (_, cycle) => (3 * (cycle + 1)) % 8));
    const { timesPs, values } = trace('v(level)');
    counts.forEach((count, cycle) => {
      const volts = values[timesPs.findLastIndex((timePs) => timePs <= 30_000 + 20_000 * cycle)];
      expect(Math.abs(volts - (3.3 * (7 - count)) / 8)).toBeLessThan(0.02);
    });
  });
});
