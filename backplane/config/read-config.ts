import { resolve } from 'node:path';
import { type Diagnostic, Diagnostics, inputError } from '../../base/diagnostic';
import { readText, type SourceText } from '../../base/text';
import { parseTime } from '../../base/units';
import { OPEN_END, type Ticks } from '../contract';
import { Checker } from './checker';
import { applySettings, type Overrides } from './overrides';
import { type BlockData, readBlock } from './read-block';
import { type ExpectationData, readExpectation, readWaiver, type WaiverData } from './read-checks';
import { type ElectricalData, readConverters, readDrive } from './read-converters';
import { readMeasures } from './read-measures';
import { readStimulus, type StimulusData } from './read-stimulus';
import { BLOCK_SCHEMA, configSchema, DEFAULT_RESOLUTION } from './schema';
import type { AdapterCatalog, Config, SaifConfig } from './types';
import { isBlank, YamlTree } from './yaml-tree';

interface ConfigData extends ElectricalData {
  readonly until?: Ticks;
  readonly onViolation: Config['onViolation'];
  readonly launchChecks: boolean;
  readonly blocks: Readonly<Record<string, BlockData>>;
  readonly stimulus: readonly StimulusData[];
  readonly expect: readonly ExpectationData[];
  readonly measure: Readonly<Record<string, string>>;
  readonly energy?: boolean;
  readonly seed?: number;
  readonly waive: readonly WaiverData[];
  readonly probes?: readonly string[];
  readonly waves: Config['waves'];
  readonly saif?: SaifData;
}

interface SaifData {
  readonly blocks?: readonly string[];
  readonly from?: Ticks;
  readonly until?: Ticks;
}

const RESOLUTIONS_FEMTOSECONDS = Array.from({ length: 18 }, (_, power) => Number(`1e${power}`));

/** Reads and checks a configuration. Warnings go to `diagnostics`; errors too, and are then thrown all together. */
export function readConfig(
  file: string | SourceText,
  adapters: AdapterCatalog,
  overrides: Overrides,
  diagnostics: Diagnostics,
): Config {
  const found = new Diagnostics();
  const config = found.attempt(() =>
    readTree(
      new YamlTree(typeof file === 'string' ? readText({ path: resolve(file) }) : file, found),
      adapters,
      overrides,
      found,
    ),
  );
  for (const diagnostic of tidy(found.all)) diagnostics.all.push(diagnostic);
  diagnostics.throwIfErrors();
  return config!;
}

function readTree(
  tree: YamlTree,
  adapters: AdapterCatalog,
  overrides: Overrides,
  diagnostics: Diagnostics,
): Config | undefined {
  if (tree.root.kind !== 'map') {
    const hint = 'a configuration starts with keys such as "until:" and "blocks:"';
    if (isBlank(tree.root))
      throw inputError('empty-configuration', 'the configuration is empty', tree.locate([]), hint);
    throw inputError('wrong-type', 'this file is not a configuration', tree.locate([]), hint);
  }
  applySettings(tree, overrides.set ?? [], diagnostics);
  const femtosecondsPerTick = readResolution(tree, diagnostics);
  const checker = new Checker(tree, femtosecondsPerTick, diagnostics);
  const data = checker.check([], configSchema(BLOCK_SCHEMA)) as ConfigData;

  const converters = readConverters(data, data, [], checker);
  const drive = converters && readDrive(data, data, [], checker);
  // The tree keeps the order in which the blocks were written; an object would put those named by numbers first.
  const blockMap = tree.root.entries.get('blocks')?.value;
  const blockNames = blockMap?.kind === 'map' ? [...blockMap.entries.keys()] : [];
  const blocks = blockNames.flatMap((name) => readBlock(name, data.blocks[name], data, adapters, checker) ?? []);
  const readAll = <Data, Entry>(
    list: readonly Data[],
    read: (data: Data, index: number, checker: Checker) => Entry | undefined,
  ): Entry[] => (Array.isArray(list) ? list.flatMap((entry: Data, index) => read(entry, index, checker) ?? []) : []);
  const stimulus = readAll(data.stimulus, readStimulus);
  const ownEnd = blocks.some(({ options }) => options.bench) ? OPEN_END : endOfScripts(stimulus);
  const until = readUntil(data.until === undefined ? ownEnd : data.until, overrides.until, checker);
  const expect = readAll(data.expect, readExpectation);
  const measure = readMeasures(data.measure, checker);
  const waive = readAll(data.waive, readWaiver);
  const saif =
    (data.saif || overrides.saif) && checker.isSound(['saif']) ? readSaif(data.saif ?? {}, until, checker) : undefined;
  if (diagnostics.hasErrors) return undefined;
  return {
    path: tree.source.path,
    femtosecondsPerTick,
    until: until!,
    supplyVolts: converters!.supplyVolts,
    converters: converters!,
    drive: drive!,
    onViolation: data.onViolation,
    launchChecks: data.launchChecks,
    blocks,
    stimulus,
    expect,
    measure,
    energy: data.energy ? checker.locate(['energy']) : undefined,
    seed: data.seed,
    waive,
    probes: data.probes && checker.names(data.probes, ['probes']),
    waves: overrides.fst ? ['fst'] : data.waves,
    saif,
  };
}

function readSaif(
  { blocks, from = 0, until = Infinity }: SaifData,
  end: Ticks | undefined,
  checker: Checker,
): SaifConfig {
  if (from > 0 && from >= Math.min(until, end ?? Infinity)) {
    const message = `counting for SAIF would start only as ${from >= until ? 'it' : 'the run'} ends, or later`;
    checker.error('out-of-range', message, ['saif', 'from'], 'write an earlier time');
  }
  return { blocks: blocks && checker.names(blocks, ['saif', 'blocks']), from, until };
}

/** Read ahead of the schema, since every other time depends on it. */
function readResolution(tree: YamlTree, diagnostics: Diagnostics): number {
  const node = tree.nearest(['resolution']);
  const text = node.kind === 'scalar' && node.text !== '' ? node.text : DEFAULT_RESOLUTION;
  const femtoseconds = parseTime(text, 1);
  if (typeof femtoseconds === 'number' && RESOLUTIONS_FEMTOSECONDS.includes(femtoseconds)) return femtoseconds;
  const message = `"resolution" must be a power of ten from 1fs to 100s, not "${text}"`;
  diagnostics.error(
    'bad-resolution',
    message,
    tree.locate(['resolution']),
    'write it with its unit, as in 100fs or 1ps',
  );
  return parseTime(DEFAULT_RESOLUTION, 1) as number;
}

function endOfScripts(stimulus: Config['stimulus']): Ticks | undefined {
  const end = Math.max(0, ...stimulus.map((entry) => (entry.kind === 'cmd' ? entry.script.end : 0)));
  return end > 0 ? end : undefined;
}

function readUntil(stated: Ticks | undefined, override: string | undefined, checker: Checker): Ticks | undefined {
  if (override === undefined) {
    if (stated === undefined) {
      const hint = 'say how long to simulate, as in "until: 100ns", or pass --until';
      checker.error('missing-key', 'the configuration needs "until"', [], hint);
    }
    return stated;
  }
  const ticks = parseTime(override, checker.femtosecondsPerTick);
  if (typeof ticks === 'number' && ticks >= 0) return ticks;
  const { code, problem, hint } =
    typeof ticks === 'number' ? { code: 'out-of-range' as const, problem: 'is negative', hint: undefined } : ticks;
  checker.diagnostics.error(code, `--until is "${override}", which ${problem}`, undefined, hint);
  return undefined;
}

/** Puts faults in the order of the file, and drops those that an alias repeats or a misspelt key explains. */
function tidy(all: readonly Diagnostic[]): Diagnostic[] {
  const keysMeant = new Set(all.filter(({ code }) => code === 'unknown-key').map(({ hint }) => quotedWord(hint)));
  const kept = all.filter(({ code, message }) => code !== 'missing-key' || !keysMeant.has(quotedWord(message)));
  return [...new Map(kept.map((diagnostic) => [JSON.stringify(diagnostic), diagnostic])).values()].sort(
    ({ at: one }, { at: other }) => (one?.line ?? 0) - (other?.line ?? 0) || (one?.column ?? 0) - (other?.column ?? 0),
  );
}

function quotedWord(text = ''): string | undefined {
  return /"(\w+)"\??$/.exec(text)?.[1];
}
