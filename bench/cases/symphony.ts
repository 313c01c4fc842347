import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import type { Report } from '../../index';
import type { Case, Row, Verdict, Workbench } from '../case';
import { compareSamples } from '../compare';
import { type Command, type Cost, fastest } from '../measure';
import { PROJECT, TUTTI } from '../paths';
import { NGSPICE } from '../peers';
import { criticalSeconds, predictSeconds, type Task } from '../prediction';
import { formatCount } from '../table';
import { readWaves, sampleEvery } from '../waves';

const PREDICTED_CORES = [8, 32];

type GeneratorOptions = Readonly<Record<string, string | number>>;

interface Config {
  readonly blocks: Readonly<Record<string, { readonly inputs?: string[]; readonly outputs?: string[] }>>;
}

interface TimedRun {
  readonly label: string;
  readonly command: Command;
  readonly cost: Cost;
  readonly config: Config;
  readonly report: Report;
  /** The circuit's output at the end of each cycle. */
  readonly samples: readonly string[];
}

/** One of the generators in examples/symphony. Each circuit checks its own arithmetic, so a wrong answer fails the run. */
class Circuit {
  constructor(
    private readonly bench: Workbench,
    private readonly generator: string,
    private readonly output: string,
    readonly cycles: number,
  ) {}

  async run(label: string, workers: number, options: GeneratorOptions): Promise<TimedRun> {
    const { bench, cycles } = this;
    const flags = Object.entries({ ...options, cycles }).flatMap(([name, value]) => [`--${name}`, String(value)]);
    const folder = join(bench.folder, flags.join('-').replace(/-+/g, '-').slice(1));
    execFileSync(process.execPath, [join(PROJECT, 'examples/symphony', this.generator), folder, ...flags]);
    const [configPath, out] = [join(folder, 'run.yaml'), join(folder, `workers-${workers}`)];
    const command = [process.execPath, TUTTI, 'run', configPath, '--workers', `${workers}`] as const;
    const { cost, found: report } = await bench.timeAndRead(
      [...command, '--out', out],
      () => JSON.parse(readFileSync(join(out, 'report.json'), 'utf8')) as Report,
    );
    const trace = readWaves(join(out, 'waves.vcd')).logic(this.output);
    const samples = sampleEvery(trace, Math.floor(report.untilPs / cycles), cycles);
    return { label, command, cost, report, samples, config: parse(readFileSync(configPath, 'utf8')) as Config };
  }

  /** Cores that share a cache or their execution units are slower when both work, whatever the program. */
  async ceilingOf(title: string, { command, cost }: TimedRun): Promise<string> {
    const ceiling = (2 * cost.seconds) / (await this.bench.timePair(command));
    return `Two separate runs of ${title} at once do ${ceiling.toFixed(2)} times the work of one: about what these cores allow.`;
  }
}

function verdictOf(run: TimedRun, others: readonly TimedRun[]): Verdict {
  const verdicts = others.map(({ samples }) => compareSamples(run.samples, samples, 'outputs'));
  return verdicts.find(({ agrees }) => !agrees) ?? verdicts[0];
}

function rowOf(work: string, run: TimedRun, peers: readonly TimedRun[], note?: string): Row {
  const { label, cost } = fastest(peers);
  return { work, peerName: label, tutti: run.cost, peer: cost, verdict: verdictOf(run, peers), note };
}

function tasksOf({ report, config }: TimedRun): Task[] {
  const { processes } = report.performance!;
  const pinsOf = (name: string, side: 'inputs' | 'outputs'): string[] => config.blocks[name]?.[side] ?? [];
  // Only switch-level blocks lie on loops here, and their pins have the names of their nets.
  const isSwitch = (name: string): boolean =>
    report.processes.some((each) => each.name === name && each.adapter === 'switch');
  return processes.map(({ name, busySeconds }) => ({
    seconds: busySeconds,
    isBarrier: report.barriers.includes(name),
    reads: processes.flatMap((other, index) =>
      isSwitch(name) && pinsOf(other.name, 'outputs').some((net) => pinsOf(name, 'inputs').includes(net)) ? index : [],
    ),
  }));
}

/** From a run on one worker. What none of its processes accounts for, such as reading and planning, stays serial. */
function predictionOf(title: string, measured: TimedRun, best: TimedRun): string {
  const tasks = tasksOf(measured);
  const busySeconds = tasks.reduce((sum, { seconds }) => sum + seconds, 0);
  const serialSeconds = Math.max(0, measured.cost.seconds - busySeconds);
  const speedUps = PREDICTED_CORES.map((cores) => {
    const speedUp = best.cost.seconds / (serialSeconds + predictSeconds(tasks, cores));
    return `${speedUp.toFixed(1)} times on ${cores} cores`;
  });
  return [
    `PREDICTION, not measured, for ${title}: ${speedUps.join(', ')}, against the best single thread.`,
    `  From ${busySeconds.toFixed(2)} s in ${tasks.length} processes, a critical path of ${criticalSeconds(tasks).toFixed(2)} s and ${serialSeconds.toFixed(2)} s that are serial.`,
  ].join('\n');
}

/** For a circuit without loops: uncut, in a few parts as suits two cores, and in many, as the paper's 32 processors need. */
async function speedUpOf(
  circuit: Circuit,
  title: string,
  options: GeneratorOptions,
  few: number,
  many: number,
): Promise<Row[]> {
  const whole = await circuit.run('1 worker, uncut', 1, { ...options, parts: 1 });
  const coarse = few > 1 ? await circuit.run('1 worker', 1, { ...options, parts: few }) : whole;
  const fine = await circuit.run(`1 worker, ${many} parts`, 1, { ...options, parts: many });
  const shared = await circuit.run('2 workers', 2, { ...options, parts: few });
  const singles = [whole, coarse, fine];
  const work = `${title}${few > 1 ? ` in ${few} parts` : ''}, ${formatCount(circuit.cycles)} cycles, 2 workers`;
  const best = fastest(singles);
  const notes = [await circuit.ceilingOf(title, best), predictionOf(`${title} in ${many} parts`, fine, best)];
  return [rowOf(work, shared, singles, notes.join('\n'))];
}

export function symphonyFir(fullCount: number): Case {
  return {
    name: 'symphony-fir',
    summary: `The 16-tap FIR filter, ${fullCount} cycles, two workers against one`,
    peers: [],
    files: [],
    // The tree is a little over half of the work, and a cut in it adds as much as the better balance saves.
    run: (bench) => speedUpOf(new Circuit(bench, 'fir.js', 'y', bench.scaled(fullCount)), 'the FIR filter', {}, 1, 15),
  };
}

export function symphonyFlash(engine: 'swec' | 'ngspice', fullCount: number): Case {
  return {
    name: `symphony-flash-${engine}`,
    summary: `The 7-bit flash converter with its comparators on ${engine}, ${fullCount} cycles, two workers against one`,
    peers: engine === 'ngspice' ? [NGSPICE] : [],
    files: [],
    run(bench) {
      const circuit = new Circuit(bench, 'flash.js', 'code', bench.scaled(fullCount));
      return speedUpOf(circuit, `the flash converter on ${engine}`, { engine }, 4, 32);
    },
  };
}

/** The input takes this long to reach the output. */
const FEEDBACK_LATENCY_CYCLES = 6;

export function symphonyFeedback(fullCount: number): Case {
  return {
    name: 'symphony-feedback',
    summary: `The feedback filter, ${fullCount} cycles, two workers against one, and shadows against none`,
    peers: [],
    files: [],
    async run(bench) {
      const circuit = new Circuit(
        bench,
        'feedback.js',
        'y',
        Math.max(bench.scaled(fullCount), FEEDBACK_LATENCY_CYCLES),
      );
      const whole = await circuit.run('1 worker, uncut', 1, { parts: 1, barriers: 0 });
      const rows: Row[] = [];
      // In halves, as suits two cores, and with a block for each adder, as the paper's 32 processors need.
      for (const parts of [2, 16]) {
        const cut = await circuit.run('1 worker', 1, { parts });
        const shared = await circuit.run('2 workers', 2, { parts });
        const bare = await circuit.run('2 workers, no shadows', 2, { parts, shadows: 'no' });
        const title = `the feedback filter in ${parts} parts, ${cut.report.barriers.length} barriers with shadows`;
        const work = `${title}, ${formatCount(circuit.cycles)} cycles, 2 workers`;
        const note = parts > 2 ? predictionOf(title, cut, fastest([whole, cut])) : undefined;
        rows.push(
          rowOf(work, shared, [whole, cut], note),
          rowOf('the same', shared, [cut]),
          rowOf('the same', shared, [bare]),
        );
      }
      return rows;
    },
  };
}
