import { type Diagnostics, didYouMean, type Location } from '../../../base/diagnostic';
import { parseBitName } from '../../../netlist/names';
import type { Config, Name, ScriptStimulus, StimulusConfig, VcdStimulus } from '../../config/types';
import type { NetDirectory, NetUses, StimulusDesign, StimulusSource } from '../../plan/stimulus';
import { type DumpedScalar, findClocks } from './dump-clocks';
import { parseLogicValue } from './logic-value';
import { planVcd } from './plan-vcd';

type ListedStimulus = Exclude<StimulusConfig, VcdStimulus | ScriptStimulus>;

interface Target {
  readonly name: Name;
  readonly bits: readonly number[];
}

const MAX_NAMES_SHOWN = 3;

/** Finds the nets of each stimulus, and checks its values against them. Faults go to `diagnostics`. */
export function planStimulus(
  config: Config,
  nets: NetDirectory,
  diagnostics: Diagnostics,
  uses: NetUses,
  ofScripts: readonly StimulusSource[] = [],
): StimulusSource[] {
  const claimed = new Map<number, Location>();
  const sources: StimulusSource[] = [];
  for (const source of ofScripts)
    if (claimBits(source.nets, source.at, nets, claimed, diagnostics)) sources.push(source);
  for (const stimulus of config.stimulus) {
    if (stimulus.kind === 'vcd' || stimulus.kind === 'cmd') continue;
    const targets = stimulus.nets.flatMap((name) => claim(name, nets, claimed, diagnostics) ?? []);
    if (targets.length > 0) sources.push(sourceOf(stimulus, targets, diagnostics));
  }
  // Dumps come last, since they take what the others leave.
  for (const stimulus of config.stimulus) {
    if (stimulus.kind !== 'vcd') continue;
    const isFree = (net: number): boolean => !claimed.has(net) && !nets.isDriven(net);
    const clocksOf = (scalars: readonly DumpedScalar[]): number[] | undefined => {
      if (stimulus.clocks) return listedClocks(stimulus.clocks, nets, diagnostics);
      const hasOtherClock = [...claimed.keys()].some((net) => uses.useOf(net) === 'clock') || sources.some(givesClock);
      const clocks = findClocks(scalars, uses, hasOtherClock);
      return clocks.length > 0 || hasOtherClock ? clocks : undefined;
    };
    for (const source of diagnostics.attempt(() => planVcd(stimulus, config, nets, isFree, diagnostics, clocksOf)) ??
      []) {
      for (const net of source.nets) claimed.set(net, source.at);
      sources.push(source);
    }
  }
  return sources;
}

function givesClock({ design }: StimulusSource): boolean {
  return design.kind === 'clock' || (design.kind === 'vcd' && design.taps.some(({ followsClock }) => followsClock));
}

function listedClocks(names: readonly Name[], nets: NetDirectory, diagnostics: Diagnostics): number[] | undefined {
  if (names.length === 0) return undefined;
  return names.flatMap(({ text, at }) => {
    const bits = nets.find(text);
    if (!bits) diagnostics.error('unknown-net', `there is no net "${text}" to be a clock`, at, suggestNet(text, nets));
    return bits ?? [];
  });
}

function claim(
  name: Name,
  nets: NetDirectory,
  claimed: Map<number, Location>,
  diagnostics: Diagnostics,
): Target | undefined {
  const bits = nets.find(name.text);
  if (!bits) {
    diagnostics.error('unknown-net', `there is no net "${name.text}" to drive`, name.at, suggestNet(name.text, nets));
    return undefined;
  }
  return claimBits(bits, name.at, nets, claimed, diagnostics) ? { name, bits } : undefined;
}

function claimBits(
  bits: readonly number[],
  at: Location,
  nets: NetDirectory,
  claimed: Map<number, Location>,
  diagnostics: Diagnostics,
): boolean {
  const taken = bits.find((net) => claimed.has(net));
  if (taken !== undefined) {
    const hint = `keep this or the one on line ${claimed.get(taken)!.line}`;
    diagnostics.error('two-stimuli', `net "${nets.names[taken]}" has two stimuli`, at, hint);
    return false;
  }
  for (const net of bits) claimed.set(net, at);
  return true;
}

function suggestNet(name: string, nets: NetDirectory): string {
  const busName = name.replace(/\[[\d:-]+\]$/, '');
  const bus = nets.find(busName)?.map((net) => nets.names[net]);
  if (bus) return bus.length > 1 ? `"${busName}" runs from ${bus[0]} to ${bus.at(-1)}` : `did you mean "${bus[0]}"?`;
  const known = new Set(nets.names.map((net) => parseBitName(net).name));
  return didYouMean(busName, known) ?? 'a net has the name of a block\'s port, or one given by "connect"';
}

function sourceOf(stimulus: ListedStimulus, targets: readonly Target[], diagnostics: Diagnostics): StimulusSource {
  const shown = targets.slice(0, MAX_NAMES_SHOWN).map(({ name }) => name.text);
  const more = targets.length > shown.length ? ` and ${targets.length - shown.length} more` : '';
  const nets = targets.flatMap(({ bits }) => bits);
  return {
    name: `${stimulus.kind} ${shown.join(', ')}${more}`,
    kind: stimulus.kind === 'pwl' ? 'voltage' : 'logic',
    nets,
    design: designOf(stimulus, targets, nets.length, diagnostics),
    at: targets[0].name.at,
    clockPeriod: stimulus.kind === 'clock' ? stimulus.period : undefined,
  };
}

function designOf(
  stimulus: ListedStimulus,
  targets: readonly Target[],
  portCount: number,
  diagnostics: Diagnostics,
): StimulusDesign {
  switch (stimulus.kind) {
    case 'clock':
      return { kind: 'clock', portCount, period: stimulus.period, firstRise: stimulus.firstRise, high: stimulus.high };
    case 'random':
      return { kind: 'random', portCount, every: stimulus.every, seed: stimulus.seed };
    case 'pwl':
      return { kind: 'pwl', portCount, points: stimulus.points };
    case 'values': {
      const bitsOf = (value: Name): string =>
        targets.map(({ name, bits }) => parseLogicValue(value, name.text, bits.length)).join('');
      const points = stimulus.points.map(({ tick, value }) => ({
        tick,
        bits: diagnostics.attempt(() => bitsOf(value)) ?? 'x'.repeat(portCount),
      }));
      return { kind: 'values', portCount, points };
    }
  }
}
