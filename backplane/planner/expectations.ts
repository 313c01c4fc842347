import { basename } from 'node:path';
import { type Diagnostics, didYouMean, InputError, inputError } from '../../base/diagnostic';
import { formatTime, parseVoltage } from '../../base/units';
import { formatBitName } from '../../netlist/names';
import { VcdItem, VcdReader } from '../../netlist/vcd';
import type { Config, GoldenExpectation, ValuesExpectation } from '../config/types';
import { LOGIC_LETTERS, type Ticks } from '../contract';
import type { CheckWork } from '../plan/checks';
import type { StimulusSource } from '../plan/stimulus';
import { VcdClock } from '../processes/stimulus/vcd-player';
import { append, parseSlice } from './bit-finder';
import type { Nets } from './nets';
import type { ProbeWiring } from './probe-wiring';
import { pathOf, type Probe, type ProbeSearch } from './probes';
import { parseLogicValue } from './stimulus/logic-value';
import { planVcd } from './stimulus/plan-vcd';
import type { Wiring } from './wiring';

/** The default margin of a voltage. */
const SHARE_OF_SUPPLY = 0.05;

/** One process that checks. With a dump, each probe is paired with the dump's output of the same place. */
export interface PlannedExpectation {
  readonly name: string;
  readonly work: CheckWork;
  readonly probes: readonly Probe[];
  readonly dump?: { readonly source: StimulusSource; readonly outputs: readonly number[] };
}

export function planExpectations(
  config: Config,
  nets: Nets,
  search: ProbeSearch,
  diagnostics: Diagnostics,
): PlannedExpectation[] {
  return config.expect
    .filter((entry) => entry.kind !== 'measurement')
    .flatMap(
      (entry) =>
        diagnostics.attempt(() =>
          entry.kind === 'values'
            ? planValues(entry, config, nets, search)
            : planGolden(entry, config, nets, diagnostics),
        ) ?? [],
    );
}

export function addExpectation(
  { name, work, probes, dump }: PlannedExpectation,
  taps: ProbeWiring,
  wiring: Wiring,
): void {
  const process = wiring.add(name, work);
  probes.forEach((probe, bit) => wiring.connect(taps.sourceOf(probe), process, dump ? 2 * bit : bit));
  if (!dump) return;
  const player = wiring.add(dump.source.name, { kind: 'stimulus', design: dump.source.design });
  dump.outputs.forEach((signal, bit) => wiring.connect({ process: player, signal, net: '' }, process, 2 * bit + 1));
}

function planValues(
  { net, points, withinVolts }: ValuesExpectation,
  config: Config,
  nets: Nets,
  search: ProbeSearch,
): PlannedExpectation {
  const wrapped = /^v\(\s*(.+?)\s*\)$/i.exec(net.text);
  const text = wrapped?.[1] ?? net.text;
  const isVoltage = wrapped !== null || withinVolts !== undefined || points.some(({ value }) => /v$/i.test(value.text));
  const find = (name: string): Probe[] => search.find(name, isVoltage ? 'voltage' : 'logic');
  // The nodes inside a block come in no order of their own.
  const probes = nets.find(text)
    ? find(text)
    : (parseSlice(text)?.map(formatBitName) ?? [text]).flatMap((name) =>
        find(name).sort((one, other) => (other.trace.index ?? 0) - (one.trace.index ?? 0)),
      );
  if (probes.length === 0)
    throw inputError('unknown-net', `there is no net "${text}" to check`, net.at, search.hint(text));
  const buses = new Set(probes.map(({ trace }) => pathOf({ ...trace, index: undefined })));
  if (buses.size > 1 || (isVoltage && probes.length > 1)) {
    throw inputError(
      'several-nets',
      `"${text}" names ${probes.length} nets`,
      net.at,
      `name one${isVoltage ? ' bit' : ' net or bus'}`,
    );
  }
  const valuesOf = ({ value }: (typeof points)[number]): number[] => {
    if (!isVoltage)
      return Array.from(parseLogicValue(value, text, probes.length), (letter) => LOGIC_LETTERS.indexOf(letter));
    const volts = parseVoltage(value.text);
    if (typeof volts === 'number') return [volts];
    throw inputError(volts.code, `the voltage "${value.text}" ${volts.problem}`, value.at, volts.hint);
  };
  const work: CheckWork = {
    kind: 'expected-values',
    instance: instanceOf(probes[0], nets),
    net: net.text,
    withinVolts: isVoltage ? (withinVolts ?? SHARE_OF_SUPPLY * config.supplyVolts) : undefined,
    points: points.map((point) => ({ tick: point.tick, values: valuesOf(point), at: point.value.at })),
  };
  return { name: `expectation of ${net.text}`, work, probes };
}

/** A net between blocks goes by the block that drives it. */
export function instanceOf(probe: Probe, nets: Nets): string {
  const { scope, name } = probe.trace;
  return [...('net' in probe && scope.length === 0 ? [nets.all[probe.net].blocks[0].name] : scope), name].join('.');
}

function planGolden(
  entry: GoldenExpectation,
  config: Config,
  nets: Nets,
  diagnostics: Diagnostics,
): PlannedExpectation[] {
  const {
    from,
    tolerance,
    file: { path, at },
  } = entry;
  const file = basename(path);
  const sources = bindDump(entry, config, nets, diagnostics);
  const end = lastTickOf(entry, config);
  const [runEnd, start] = [config.until, from].map((tick) => formatTime(tick, config.femtosecondsPerTick));
  if (from > Math.min(end, config.until)) {
    throw inputError(
      'expects-nothing',
      `${end < from ? `"${file}"` : 'the run'} ends before ${start}, where checking starts`,
      at,
      'lower "from"',
    );
  }
  if (end > config.until)
    diagnostics.warn(
      'golden-not-finished',
      `"${file}" goes on after the run's end at ${runEnd}, and that part is not checked`,
      at,
    );

  return sources.map((source) => {
    const outputsOfBus = new Map<string, number[]>();
    source.nets.forEach((net, output) =>
      append(outputsOfBus, source.kind === 'logic' ? nets.all[net].name : nets.names[net], output),
    );
    const outputs: number[] = [];
    const probes: Probe[] = [];
    const buses = Array.from(outputsOfBus, ([name, own]) => {
      const bits = own
        .sort((one, other) => source.nets[one] - source.nets[other])
        .map((output) => {
          const net = source.nets[output];
          outputs.push(output);
          return (
            probes.push({
              net,
              trace: { name: nets.all[net].name, index: nets.all[net].index, scope: [], kind: source.kind },
            }) - 1
          );
        });
      return { name, bits, instance: instanceOf(probes[bits[0]], nets) };
    });
    const withinVolts =
      source.kind === 'voltage' ? (entry.withinVolts ?? SHARE_OF_SUPPLY * config.supplyVolts) : undefined;
    const work: CheckWork = { kind: 'golden', file, buses, withinVolts, from, end, tolerance };
    return { name: `expectation of ${source.name}`, work, probes, dump: { source, outputs } };
  });
}

/** Pairs the dump's variables with the listed nets, or else with all that blocks drive. */
function bindDump(entry: GoldenExpectation, config: Config, nets: Nets, diagnostics: Diagnostics): StimulusSource[] {
  const file = basename(entry.file.path);
  const shared = [...nets.all.keys()].filter((net) => !nets.isPrivate(net));
  const listed = entry.nets?.map(({ text, at }) => {
    const found = nets.find(text);
    if (found) return found;
    throw inputError(
      'unknown-net',
      `there is no net "${text}" to check`,
      at,
      didYouMean(
        text,
        shared.map((net) => nets.all[net].name),
      ),
    );
  });
  const isOutput = (net: number): boolean => nets.all[net].pins.some(({ port }) => port.direction !== 'input');
  const wanted = new Set(listed?.flat() ?? shared.filter(isOutput));
  let sources: StimulusSource[];
  try {
    sources = planVcd(entry, config, nets, (net) => wanted.has(net), diagnostics);
  } catch (error) {
    if (!(error instanceof InputError) || error.diagnostics[0].code !== 'vcd-drives-nothing') throw error;
    const hint = error.diagnostics[0].hint?.replace('the undriven nets', 'the nets to check');
    throw inputError(
      'expects-nothing',
      `"${file}" names no net that ${listed ? 'is listed' : 'a block drives'}`,
      entry.file.at,
      hint,
    );
  }
  const bound = new Set(sources.flatMap((source) => source.nets));
  entry.nets?.forEach(({ text, at }, place) => {
    if (!listed![place].every((net) => bound.has(net)))
      diagnostics.error('not-in-golden', `"${file}" lacks "${text}", or some of its bits`, at, 'take it off this list');
  });
  return sources;
}

/** Reads no further than the first time after the run's end. */
function lastTickOf({ file }: GoldenExpectation, { femtosecondsPerTick, until }: Config): Ticks {
  const reader = new VcdReader(file);
  try {
    const clock = new VcdClock(reader.header.femtosecondsPerUnit, femtosecondsPerTick);
    let last = 0;
    let lastChange: Ticks | undefined;
    for (let item = reader.next(); item !== VcdItem.End && last <= until; item = reader.next()) {
      if (item === VcdItem.Time) last = clock.toTicks(reader.time);
      else lastChange = last;
    }
    // A simulator that is told to finish may not get to the changes of its last time.
    if (lastChange !== undefined) return last > until ? last : Math.max(lastChange, last - 1);
    throw inputError('expects-nothing', `"${basename(file.path)}" has no values within the run`, file.at);
  } finally {
    reader.close();
  }
}
