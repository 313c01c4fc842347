import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { benchOf, CELLS, icarus, LFSR, sim } from '../../cli/sim/harness';
import { cellBlock, cellFiles } from '../../harness/cells';
import { readDump } from '../../harness/dumps';
import { accumulatorRun, carryCycles, describeWithFlow, OSU, synthesise } from '../../harness/osu-flow';
import { describeWith, scratch } from '../../harness/outside';
import { command, project, refusals, runFile, tutti, verilog } from '../../harness/runs';

/** Each net's `[T0, T1, TX, TZ, TC]`, by `top/chip/q[3]`. Takes only the names that OpenSTA's lexer does. */
function readSaif(out) {
  const text = readFileSync(join(out, 'activity.saif'), 'utf8');
  const [nets, path] = [{}, []];
  const nameOf = (word) => {
    if (!/^[A-Za-z_][\w$[\]\\.]*$/.test(word) || /^(T[01XZBC]|IG|NET|PORT)$/.test(word)) throw new Error(word);
    return word.replace(/\\(.)/g, '$1');
  };
  for (const line of text.slice(text.indexOf('(INSTANCE')).trim().split(/\n */).slice(0, -1)) {
    const [, net, ...counts] =
      /^\((\S+) \(T0 (\d+)\) \(T1 (\d+)\) \(TX (\d+)\) \(TZ (\d+)\) \(TC (\d+)\)\)$/.exec(line) ?? [];
    if (net) nets[[...path.slice(0, -1), nameOf(net)].join('/')] = counts.map(Number);
    else if (line === ')') path.pop();
    else path.push(line === '(NET' ? line : nameOf(/^\(INSTANCE (\S+)$/.exec(line)[1]));
  }
  expect(path).toEqual([]);
  return { nets, duration: Number(/\(DURATION (\d+)\)/.exec(text)[1]) };
}

function countDump(path, from = 0, until = Infinity) {
  const { variables, end } = readDump(path);
  const [nets, last] = [{}, Math.min(end, until)];
  for (const [reference, changes] of Object.entries(variables)) {
    const [, name, left, right] = /^(.*?)(?: \[(\d+):(\d+)\])?$/.exec(reference);
    for (let place = 0; place < changes[0][1].length; place++) {
      const counts = [0, 0, 0, 0, 0];
      changes.forEach(([tick, word], index) => {
        const next = changes[index + 1]?.[0] ?? Infinity;
        counts['01xz'.indexOf(word[place])] += Math.max(0, Math.min(next, last) - Math.max(tick, from));
        if (tick > from && tick <= last && /^(01|10)$/.test(changes[index - 1][1][place] + word[place])) counts[4]++;
      });
      nets[left ? `${name}[${Number(left) + place * Math.sign(right - left)}]` : name] = counts;
    }
  }
  return { nets, duration: last - from };
}

/** SAIF from a run with no probes, and the counts from the dump of another. */
async function countBothWays(config, files = {}, options = {}) {
  const [out, dumped] = [scratch(), scratch()];
  const { report } = await runFile(project({ ...config, probes: [] }, files), { out, saif: true, ...options });
  await runFile(project({ ...config, saif: undefined, probes: ['*', 'dut.*'] }, files), { out: dumped });
  const [saif, dump] = [readSaif(out), countDump(join(dumped, 'waves.vcd'), ...(options.window ?? []))];
  const differing = Object.keys(saif.nets).filter((name) => String(saif.nets[name]) !== String(dump.nets[name]));
  expect([differing, saif.duration]).toEqual([[], dump.duration]);
  return { saif, dump, report };
}

const HAZARD = {
  'hazard.v': verilog(
    'hazard',
    'input clk, TX, output y, bus',
    'wire \\late[0]$q ; not #300 (\\late[0]$q , clk); and #10 (y, clk, \\late[0]$q ); bufif1 #10 (bus, clk, TX);',
  ),
};
const hazard = (keys = {}) => ({
  until: '40ns',
  blocks: { dut: { adapter: 'gate', files: ['hazard.v'] } },
  stimulus: [
    { net: 'clk', clock: { period: '10ns' } },
    {
      net: 'TX',
      values: [
        [0, 1],
        ['22ns', 0],
      ],
    },
  ],
  ...keys,
});

describe('activity.saif', () => {
  it('counts glitches, x and z, on every net of a gate block', async () => {
    const { saif, dump } = await countBothWays(hazard(), HAZARD);
    expect(Object.keys(saif.nets).sort()).toEqual(Object.keys(dump.nets).sort());
    expect(saif.nets).toMatchObject({
      'top/clk': [20_000, 20_000, 0, 0, 8],
      'top/y': [40_000 - 4 * 300 - 10, 4 * 300, 10, 0, 8],
      'top/dut/bus': [12_000, 10_000, 10, 17_990, 4],
    });
  });

  it.each([
    [5000, 25_000],
    [5100, 25_100],
    [39_999, 50_000],
  ])('counts from %i ps until %i ps', async (from, until) => {
    await countBothWays(hazard({ saif: { from: `${from}ps`, until: `${until}ps` } }), HAZARD, {
      window: [from, until],
    });
  });

  it('ends where a violation stops the run', async () => {
    const expectation = { net: 'y', at: '15010ps', is: 0 };
    const { saif, report } = await countBothWays(hazard({ onViolation: 'stop', expect: [expectation] }), HAZARD, {
      workers: 2,
    });
    expect(saif.duration).toBe(report.reachedPs);
    expect(report.reachedPs).toBeLessThan(15_300);
  });

  it('ends where the run is cancelled', async () => {
    const out = scratch();
    const run = tutti.createRun(project(hazard({ until: '1s', probes: ['*', 'dut.*'] }), HAZARD), { out, saif: true });
    run.changes.subscribe((batch) => batch.at(-1).timePs > 1e6 && run.cancel());
    expect((await run.start()).status).toBe('cancelled');
    expect(readSaif(out)).toEqual(countDump(join(out, 'waves.vcd')));
  });

  it('reaches the pins of cells that run as transistors', async () => {
    const top = verilog(
      'top',
      'input clk, TX, output y',
      'wire n; INV u1(.A(clk), .Y(n)); NAND u2(.A(n), .B(TX), .Y(y));',
    );
    const { saif } = await countBothWays(
      hazard({ blocks: { dut: cellBlock({ levels: { u2: 'swec' } }) } }),
      cellFiles(top),
    );
    // It falls as its input leaves x, follows four edges of the clock, and rises with the fall of TX.
    expect(saif.nets['top/dut/u2/Y'][4]).toBe(6);
  });

  it('has the blocks that are named', () => {
    const out = scratch();
    command(['run', project(hazard({ saif: { blocks: [] } }), HAZARD), '--out', out]);
    expect(Object.keys(readSaif(out).nets).sort()).toEqual(['top/TX', 'top/bus', 'top/clk', 'top/y']);
    expect(refusals(hazard({ saif: { blocks: ['dot'] } }), HAZARD)).toEqual([
      expect.stringContaining('no block "dot"'),
    ]);
  });

  it('refuses to count nothing', () =>
    expect(refusals(hazard({ saif: { from: '40ns' } }), HAZARD)).toEqual([expect.stringContaining('as the run ends')]));
});

describeWith(
  'iverilog',
  'cc',
  'fst2vcd',
)('tutti sim', () => {
  const files = {
    'tb.v': benchOf('wire [3:0] q; lfsr dut(clk, rn, d, q); initial begin $dumpfile("own.vcd"); $dumpvars; end'),
    'lfsr.v': LFSR,
    'cells.v': CELLS,
  };

  it("counts the netlist's nets as Icarus alone dumps them, up to $finish", () => {
    const { folder } = sim(files, ['--set', 'saif.from=20ns', '--set', 'waves=fst']);
    const saif = readSaif(join(folder, 'out'));
    const dump = countDump(join(icarus(files).folder, 'own.vcd'), 20_000);
    const inDump = (name) =>
      dump.nets[
        name
          .replace('top/', '')
          .replace(/(lane\[\d\])\./, '$1/')
          .replace('feed', '\\feed')
      ];
    const inner = Object.keys(saif.nets).filter((name) => name.startsWith('top/tb/dut/'));
    expect([saif.duration, inner.length]).toEqual([180_100, 60]);
    expect(inner.map((name) => [name, saif.nets[name]])).toEqual(inner.map((name) => [name, inDump(name)]));
    expect(readDump(join(folder, 'out/waves.fst')).end).toBe(200_100);
  });
});

describeWithFlow('activity.saif of a synthesised design', () => {
  let flow;
  beforeAll(() => (flow = synthesise()));

  it.each([
    ['Verilog models and SDF', OSU.verilog, {}, 1],
    ['Liberty', OSU.liberty, {}, 1],
    ['partitions', OSU.verilog, { partitions: 3 }, 2],
  ])('has every net and pin, as the dump does, with %s', async (_, models, keys, workers) => {
    const config = accumulatorRun({ files: [flow.netlist, models, flow.sdf], ...keys }, carryCycles(60), 10_000);
    const { saif } = await countBothWays(config, {}, { workers });
    const netlist = readFileSync(flow.netlist, 'utf8');
    const pinCount = [...netlist.matchAll(/^ {2}[A-Z]\w* \S+ +\(([^;]*);/gm)].flatMap(([, pins]) =>
      pins.match(/\.\w+\(/g),
    ).length;
    const pins = Object.keys(saif.nets).filter((name) => /\/_\d+_\//.test(name));
    expect([pins.length, pinCount > 100]).toEqual([pinCount, true]);
  });
});
