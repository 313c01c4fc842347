import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { FstWriter } from '../../../backplane/results/fst/writer';
import { VcdWriter } from '../../../backplane/results/vcd-writer';
import { readDump } from '../../harness/dumps';
import { describeWith, scratch } from '../../harness/outside';
import { randomSource } from '../../harness/random-design';
import { command, COMMAND, project, runFile, verilog } from '../../harness/runs';

const inverter = (keys) =>
  project(
    {
      until: '20ns',
      blocks: { chip: { adapter: 'gate', files: ['invert.v'] } },
      stimulus: [{ net: 'a', random: { every: '1ns' } }],
      ...keys,
    },
    { 'invert.v': verilog('invert', 'input a, output y', 'not #20 (y, a);') },
  );

describeWith('fst2vcd', 'prlimit')('waves.fst, as GTKWave reads it', () => {
  it.each([
    [1, 0, 0],
    [2, 1, 0],
    [3, 3, 1],
    [4, 2, 40],
    [5, 12, 3000],
    [6, 400, 20_000],
  ])('equals the VCD file (seed %i, %i buses, %i changes)', (seed, busCount, changeCount) => {
    const { below, chance, pick } = randomSource(seed);
    const signals = Array.from({ length: busCount }, (_, bus) => {
      const named = { name: `n${bus}`, scope: pick([[], ['größe'], ['u', 'v w']]), kind: 'logic' };
      if (chance(0.2)) return [{ ...named, kind: 'voltage' }];
      return chance(0.5) ? [named] : Array.from({ length: pick([1, 2, 8, 9]) }, (_, index) => ({ ...named, index }));
    }).flat();
    const [vcd, fst] = ['a.vcd', 'a.fst'].map((name) => join(scratch(), name));
    const femtoseconds = pick([1, 100, 1e3, 1e6]);
    const writers = [new VcdWriter(vcd, signals, femtoseconds), new FstWriter(fst, signals, femtoseconds)];
    let tick = 0;
    for (let count = 0; count < changeCount; count++) {
      tick += pick([0, 0, 0, 1, 300, chance(0.01) ? 2 ** 40 : 7]);
      const signal = below(signals.length);
      const value = signals[signal].kind === 'voltage' ? below(5000) / 1000 - 1 : below(chance(0.05) ? 4 : 2);
      for (const writer of writers) writer.change(tick, signal, value);
    }
    for (const writer of writers) writer.close(tick + 5 * (seed % 2));
    const read = readDump(fst);
    for (const changes of Object.values(read.variables))
      for (const change of changes) if (typeof change[1] === 'number') change[1] = Number(change[1].toFixed(9));
    expect(JSON.stringify(read) === JSON.stringify(readDump(vcd))).toBe(true);
  });

  it('opens before any change is written', () => {
    const path = join(scratch(), 'a.fst');
    const writer = new FstWriter(path, [{ name: 'a', scope: [], kind: 'logic' }], 1000);
    writer.writeHeader();
    expect(Object.keys(readDump(path).variables)).toEqual(['top/a']);
    writer.close(0);
  });

  it('is written beside the VCD file, or in its place', () => {
    const [path, out] = [inverter({ waves: ['vcd', 'fst'], probes: ['*', 'chip.*'] }), scratch()];
    command(['run', path, '--out', out]);
    const expected = readDump(join(out, 'waves.vcd'));
    const { stdout } = command(['run', path, '--out', out, '--fst']);
    expect(readdirSync(out)).toEqual(['report.html', 'report.json', 'waves.fst']);
    expect(stdout).toContain('waves.fst');
    expect(readDump(join(out, 'waves.fst'))).toEqual(expected);
  });

  it("is removed by a later run that writes none, unless it is the user's own", async () => {
    const [path, out] = [inverter({}), scratch()];
    await runFile(path, { out, fst: true });
    await runFile(path, { out });
    expect(readdirSync(out)).not.toContain('waves.fst');
    execFileSync('vcd2fst', ['waves.vcd', 'waves.fst'], { cwd: out });
    await runFile(path, { out });
    expect(readdirSync(out)).toContain('waves.fst');
  });

  describe('of a run that is cut short', () => {
    const path = inverter({ until: '1s' });
    const argumentsFor = (out) => [COMMAND, 'run', path, '--out', out, '--fst'];
    const reachedIn = (out) => JSON.parse(readFileSync(join(out, 'report.json'), 'utf8')).reachedPs;
    async function expectWhole(out, reachedPs = undefined) {
      const [read, whole] = [readDump(join(out, 'waves.fst')), scratch()];
      await runFile(path, { out: whole, until: `${reachedPs ?? read.end}ps` });
      expect(read.end).toBeGreaterThan(1e5);
      expect(JSON.stringify(read) === JSON.stringify(readDump(join(whole, 'waves.vcd')))).toBe(true);
    }

    it('is whole after SIGKILL', async () => {
      const out = scratch({ 'waves.fst': '' });
      const child = spawn(process.execPath, argumentsFor(out), { timeout: 30_000, killSignal: 'SIGKILL' });
      while (statSync(join(out, 'waves.fst')).size < 1500 && child.exitCode === null) await sleep(5);
      child.kill('SIGKILL');
      await once(child, 'close');
      await expectWhole(out);
    }, 60_000);

    it('is whole up to the time in the report, on a full disk', async () => {
      const out = scratch();
      expect(spawnSync('prlimit', ['--fsize=12000', process.execPath, ...argumentsFor(out)]).status).toBe(3);
      await expectWhole(out, reachedIn(out));
    }, 60_000);
  });
});
