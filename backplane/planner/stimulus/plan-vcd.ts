import { basename } from 'node:path';
import { type Diagnostics, didYouMean, inputError } from '../../../base/diagnostic';
import { formatTime } from '../../../base/units';
import { formatBitName } from '../../../netlist/names';
import { VcdItem, VcdReader, type VcdVariable } from '../../../netlist/vcd';
import type { Config, Name, VcdStimulus } from '../../config/types';
import type { NetDirectory, StimulusSource, VcdTap } from '../../plan/stimulus';
import { VcdClock } from '../../processes/stimulus/vcd-player';
import { type DumpedScalar, Pulses } from './dump-clocks';

/** A bit of a variable, and the net that it drives. */
interface Binding extends VcdTap {
  readonly net: number;
  readonly variable: VcdVariable;
}

const MAX_NAMES_SHOWN = 6;

/**
 * A source for the dump's logic variables and one for its real ones, as far as it has them. If `clocksOf` gives a list,
 * all other nets change after the clocks of their time stamp. Throws an InputError.
 */
export function planVcd(
  stimulus: VcdStimulus,
  config: Config,
  nets: NetDirectory,
  isFree: (net: number) => boolean,
  diagnostics: Diagnostics,
  clocksOf?: (scalars: readonly DumpedScalar[]) => readonly number[] | undefined,
): StimulusSource[] {
  const { path, at = { file: config.path, line: 1, column: 1 } } = stimulus.file;
  const reader = new VcdReader(stimulus.file);
  let bindings: Binding[];
  let pulses: readonly (Pulses | undefined)[];
  const floating = new Set<number>();
  try {
    const variables = variablesIn(reader.header.variables, stimulus.scope);
    bindings = bind(variables, nets, isFree, diagnostics);
    if (bindings.length === 0) {
      const free = nets.names.filter((_, net) => isFree(net));
      const hint = `it has ${listSome(variables.map(({ name }) => name))}; the undriven nets are ${listSome(free)}`;
      throw inputError('vcd-drives-nothing', `"${basename(path)}" names no undriven net`, at, hint);
    }
    pulses = checkChanges(reader, bindings, floating, config, diagnostics);
  } finally {
    reader.close();
  }

  const clocks = clocksOf?.(
    bindings.flatMap(({ net, signal }) =>
      pulses[signal] ? { net, name: nets.names[net], pulses: pulses[signal] } : [],
    ),
  );
  const { femtosecondsPerTick, until } = config;
  return (['logic', 'voltage'] as const).flatMap((kind): StimulusSource[] => {
    const own = bindings.filter(({ variable }) => (variable.kind === 'real') === (kind === 'voltage'));
    if (own.length === 0) return [];
    const taps = own.map(({ signal, bit, net }) => ({ signal, bit, followsClock: clocks && !clocks.includes(net) }));
    const name = `vcd ${basename(path)}${kind === 'voltage' ? ' (voltages)' : ''}`;
    const design = { kind: 'vcd', path, signalKind: kind, femtosecondsPerTick, until, taps } as const;
    const floatingNets = own.filter(({ signal }) => floating.has(signal)).map(({ net }) => net);
    return [{ name, kind, nets: own.map(({ net }) => net), floatingNets, design, at }];
  });
}

function listSome(names: readonly string[]): string {
  const distinct = [...new Set(names)];
  return (distinct.slice(0, MAX_NAMES_SHOWN).join(', ') || 'none') + (distinct.length > MAX_NAMES_SHOWN ? ', ...' : '');
}

/** The variables that may drive nets, with those that take precedence first. */
function variablesIn(all: readonly VcdVariable[], scope: Name | undefined): VcdVariable[] {
  const scopeOf = (variable: VcdVariable): string => variable.scope.join('.');
  const chosen = all.filter((variable) => variable.kind !== 'other' && (!scope || scopeOf(variable) === scope.text));
  if (scope && chosen.length === 0) {
    const scopes = [...new Set(all.map(scopeOf))].filter((name) => name !== '');
    const inner = scopes.filter((name) => name.endsWith(`.${scope.text}`));
    const hint = didYouMean(inner.at(0) ?? scope.text, scopes) ?? `its scopes are ${listSome(scopes)}`;
    throw inputError('unknown-scope', `the dump has no variables in a scope "${scope.text}"`, scope.at, hint);
  }
  const rank = ({ scope, kind }: VcdVariable): number => 2 * scope.length + (kind === 'real' ? 1 : 0);
  return chosen.sort((one, other) => rank(one) - rank(other));
}

function bind(
  variables: readonly VcdVariable[],
  nets: NetDirectory,
  isFree: (net: number) => boolean,
  diagnostics: Diagnostics,
): Binding[] {
  const bindings = new Map<number, Binding>();
  for (const variable of variables) {
    const { name, signal, width, at } = variable;
    const isOpen = (net: number): boolean =>
      isFree(net) && (bindings.get(net)?.variable.scope.length ?? Infinity) >= variable.scope.length;
    const bitNets = netsOfBits(variable, nets);
    const missing = bitNets.filter((net) => net === undefined).length;
    const namesakes = missing > 0 ? (nets.find(name) ?? []) : [];
    if (namesakes.some(isOpen)) {
      const span = [...new Set([namesakes[0], namesakes.at(-1)!])].map((net) => nets.names[net]).join(' to ');
      const message = `${missing} of the ${variable.kind === 'real' ? 1 : width} bits of "${name}" in the dump match no net; the design has ${span}`;
      diagnostics.warn('vcd-width-mismatch', message, at, 'bits are joined by index');
    }
    let rival: VcdVariable | undefined;
    bitNets.forEach((net, bit) => {
      if (net === undefined || !isFree(net)) return;
      const earlier = bindings.get(net)?.variable;
      if (!earlier) bindings.set(net, { net, signal, bit, variable });
      else if (
        earlier.scope.length === variable.scope.length &&
        earlier.kind === variable.kind &&
        earlier.signal !== signal
      )
        rival = earlier;
    });
    if (rival) {
      const [used, ignored] = [rival, variable].map((each) => [...each.scope, each.name].join('.'));
      const message = `"${used}" and "${ignored}" name the same net; the first drives it`;
      diagnostics.warn('vcd-ambiguous-name', message, at, 'choose with "scope" beside "vcd"');
    }
  }
  return [...bindings.values()];
}

/** The net of each bit of a variable, from the rightmost. */
function netsOfBits({ name, kind, width, range }: VcdVariable, nets: NetDirectory): (number | undefined)[] {
  const single = (netName: string): number | undefined => {
    const found = nets.find(netName);
    return found?.length === 1 ? found[0] : undefined;
  };
  if (kind === 'real') return [single(name) ?? single(name.replace(/^v\((.+)\)$/i, '$1'))];
  if (width === 1 && !range) return [single(name)];
  const { left, right } = range ?? { left: width - 1, right: 0 };
  const step = left < right ? -1 : 1;
  const bits = Array.from({ length: width }, (_, bit) => single(formatBitName({ name, index: right + step * bit })));
  // Some simulators declare a scalar as [0:0].
  const scalar = left === 0 && right === 0 ? single(name) : undefined;
  return scalar === undefined || nets.names[scalar].endsWith(']') ? bits : [scalar];
}

/** Reads all that the run will read, so that a fault shows before it starts. Returns each scalar's pulses, and adds the signals that are ever z to `floating`. */
function checkChanges(
  reader: VcdReader,
  bindings: readonly Binding[],
  floating: Set<number>,
  config: Config,
  diagnostics: Diagnostics,
): (Pulses | undefined)[] {
  const clock = new VcdClock(reader.header.femtosecondsPerUnit, config.femtosecondsPerTick);
  const used = new Array<VcdVariable | undefined>(reader.header.signalByCode.size).fill(undefined);
  for (const { signal, variable } of bindings) used[signal] = variable;
  const pulses = used.map((variable) => (variable?.width === 1 && variable.kind !== 'real' ? new Pulses() : undefined));
  let warnedOfRounding = false;
  let tick = 0;
  for (let item = reader.next(); item !== VcdItem.End; item = reader.next()) {
    if (item === VcdItem.Time) {
      tick = clock.toTicks(reader.time);
      if (tick > config.until) break;
      continue;
    }
    const variable = used[reader.signal];
    if (!variable) continue;
    if ((item === VcdItem.Real) !== (variable.kind === 'real')) {
      const message = `"${variable.name}" is a ${variable.kind} variable, but this value is not`;
      throw inputError('vcd-wrong-value', message, reader.locate());
    }
    if (
      item === VcdItem.Bits &&
      reader.bits.length > variable.width &&
      /[^0]/.test(reader.bits.slice(0, -variable.width))
    ) {
      const message = `a value of ${reader.bits.length} bits does not fit the ${variable.width} of "${variable.name}"`;
      throw inputError('vcd-wrong-value', message, reader.locate());
    }
    if (item === VcdItem.Bits && reader.bits.includes('z')) floating.add(reader.signal);
    pulses[reader.signal]?.take(tick, reader.bits);
    if (clock.hasRounded && !warnedOfRounding) {
      warnedOfRounding = true;
      const message = `times of the dump, first #${reader.time}, are rounded to ticks of ${formatTime(1, config.femtosecondsPerTick)}`;
      diagnostics.warn('vcd-times-rounded', message, reader.locate(), 'a finer "resolution" keeps them');
    }
  }
  return pulses;
}
