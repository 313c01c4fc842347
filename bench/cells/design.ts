import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import type { Verdict, Workbench } from '../case';
import { compareEdges, compareSamples } from '../compare';
import type { Cost } from '../measure';
import { TUTTI } from '../paths';
import { readWaves, sampleEvery, type Waves } from '../waves';

/** Every design of library cells is `module dut (clk, rst_n, sig0, sig1)`, and keeps itself busy. */
export const OUTPUTS = ['sig0', 'sig1'];
/** Enough to leave reset and move the outputs, and too few to count beside the loading. */
export const START_CYCLES = 10;
export const RESET_FALL_PS = 1000;

export interface Design {
  /** Of its configuration, without the extension. */
  readonly name: string;
  /** The netlist, the models or Liberty, and the SDF. */
  readonly files: readonly string[];
  readonly periodPs: number;
  /** More arguments for `tutti run`. */
  readonly flags?: readonly string[];
  /** Its clock is too fast, so the run must report violations. */
  readonly fails?: boolean;
}

export interface Run {
  readonly cost: Cost;
  readonly waves: Waves;
}

/** After two rising edges of the clock, and well away from the third. */
export function resetRisePs(periodPs: number): number {
  return 2 * periodPs + 2000;
}

export function scaledCycles(bench: Workbench, fullCycles: number): number {
  return Math.max(START_CYCLES, bench.scaled(fullCycles));
}

export function readGzipped(path: string): string {
  return gunzipSync(readFileSync(path)).toString('utf8');
}

/** Returns its name. */
export function writeConfig(bench: Workbench, { name, files, periodPs }: Design, cycles: number): string {
  const config = `${name}.${cycles}.yaml`;
  bench.write(
    config,
    `until: ${cycles * periodPs}ps
blocks:
  dut: { adapter: gate, files: ${JSON.stringify(files)}, top: dut }
stimulus:
  - { net: clk, clock: { period: ${periodPs}ps, firstRise: ${periodPs / 2}ps } }
  - { net: rst_n, values: [[0, 1], [${RESET_FALL_PS}ps, 0], [${resetRisePs(periodPs)}ps, 1]] }
probes: [${OUTPUTS.join(', ')}]
`,
  );
  return config;
}

/** An unforeseen violation fails the run, so a design that passes has met its timing. */
export async function runTutti(bench: Workbench, design: Design, cycles: number): Promise<Run> {
  const { flags = [], fails } = design;
  const config = writeConfig(bench, design, cycles);
  const cost = await bench.time(
    [process.execPath, TUTTI, 'run', config, '--out', 'out', ...flags],
    undefined,
    fails ? 1 : 0,
  );
  return { cost, waves: readWaves(bench.tuttiWaves) };
}

/** From the end of reset, since simulators leave x at different moments. */
export function compareEveryEdge(tutti: Run, peer: Run, periodPs: number, cycles: number): Verdict {
  return compareEdges(tutti.waves, peer.waves, OUTPUTS, [resetRisePs(periodPs), cycles * periodPs]);
}

/** For two runs whose delays differ: the outputs at each falling edge of the clock. */
export function compareEveryCycle(tutti: Run, peer: Run, periodPs: number, cycles: number): Verdict {
  const samplesOf = ({ waves }: Run): string[] => {
    const bits = OUTPUTS.map((net) => sampleEvery(waves.logic(net), periodPs, cycles));
    return bits[0].map((_, cycle) => bits.map((samples) => samples[cycle]).join(''));
  };
  return compareSamples(samplesOf(tutti), samplesOf(peer), 'outputs');
}
