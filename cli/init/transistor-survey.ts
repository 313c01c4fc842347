import { knownDevices, polarityBy } from '../../adapters/switch/loading';
import { BUILT_IN_PROCESS } from '../../adapters/switch/process';
import { Diagnostics, InputError } from '../../base/diagnostic';
import { type FileRequest, formatOf } from '../../base/text';
import { UnionFind } from '../../base/union-find';
import { readProcess } from '../../netlist/irsim/prm';
import { readSim } from '../../netlist/irsim/sim';
import { supplyOf } from '../../netlist/names';
import { type NodeName, parseNodeName } from '../../netlist/pins';
import { boundaryOf, type Circuit, readSpice } from '../../netlist/spice';
import { roleByName, type Survey } from './survey';

/** A transistor, or without a gate a resistor. */
interface Channel {
  readonly ends: readonly [number, number];
  readonly gate?: number;
  readonly polarity?: string;
}

/** Where the netlist declares no pins, no more nodes than this are shown. */
const MOST_GUESSED_OUTPUTS = 32;
const LONGEST_CHANNEL_METRES = 0.01;
const OUTPUT_NAME = /out|^(q|qn|qb|y|z|zn|x|o)\d*$|_o$/i;
const INPUT_NAME = /^v?in|_in?$/i;
/** Extractors number the nodes that have no label, and give those of inner cells a path. */
const GENERATED_NAME = /[#/]|^\d/;

const isProcess = ({ path }: FileRequest): boolean => formatOf(path) === '.prm';

export function surveyTransistors(files: readonly FileRequest[], top?: string): Survey {
  const netlists = files.filter((file) => !isProcess(file));
  const process = files.find(isProcess);
  if (files.some(({ path }) => formatOf(path) === '.sim')) return surveySim(netlists, process);
  const known = knownDevices(process ? readProcess(process, new Diagnostics()) : BUILT_IN_PROCESS);
  const forSwitch = (): Survey => surveySpice(readSpice(netlists, new Diagnostics(), { top, ...known }), 'switch');
  if (process) return forSwitch();
  try {
    const circuit = readSpice(netlists, new Diagnostics(), { top });
    return surveySpice(circuit, circuit.others.length > 0 ? 'ngspice' : 'swec');
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // A PDK's cells come without their models, which the switch engine can do without.
    return forSwitch();
  }
}

function surveySpice(circuit: Circuit, adapter: Survey['adapter']): Survey {
  const { top, nodes, mosfets, resistors, voltageSources, transient } = circuit;
  const { declaredPins, drivenNodes, names } = boundaryOf(circuit);
  const levels = voltageSources.map(({ waveform }) => (waveform.kind === 'dc' ? waveform.level : 0));
  const common = {
    adapter,
    top,
    needsScale: mosfets.some(({ lengthMetres }) => lengthMetres > LONGEST_CHANNEL_METRES),
    supplyVolts: levels.reduce((highest, level) => Math.max(highest, level), 0) || undefined,
    stopSeconds: top === undefined ? transient?.stopSeconds : undefined,
  };
  const probesOf = (shown: readonly string[]): string[] =>
    shown.map((name) => (adapter === 'switch' ? name : `v(${name})`));
  if (top === undefined) {
    const shown = nodes.filter(({ name, scope }) => scope.length === 0 && !supplyOf(name)).map(({ name }) => name);
    return { ...common, inputs: [], outputs: [], probes: probesOf(shown.slice(0, MOST_GUESSED_OUTPUTS)) };
  }
  const channels = [
    ...mosfets.map(({ source, drain, gate, model }): Channel => ({
      ends: [source, drain],
      gate,
      polarity: model.polarity,
    })),
    ...resistors.map(({ positive, negative }): Channel => ({ ends: [positive, negative] })),
  ];
  const rails = names.filter(({ name, localName }) => supplyOf(localName ?? name)).map(({ node }) => node);
  const powered = poweredNodes(channels, [...drivenNodes, ...rails]);
  const pins = declaredPins.filter(({ name }) => !supplyOf(name));
  const onChannel = new Set(channels.flatMap(({ ends }) => ends));
  const gates = new Set(channels.map(({ gate }) => gate));
  const isOutput = ({ name, node }: NodeName): boolean => {
    const bare = parseNodeName(name).name;
    if (drivenNodes.has(node)) return true;
    if (!onChannel.has(node) && gates.has(node)) return false;
    return OUTPUT_NAME.test(bare) || (powered.has(node) && !INPUT_NAME.test(bare));
  };
  // A passive network shows no direction, and by custom its output comes last.
  const lastPin = pins.length > 1 && !pins.some(isOutput) && pins.findLast(({ node }) => onChannel.has(node));
  const found = portsOf(pins, (pin) => pin === lastPin || isOutput(pin));
  return { ...common, ...found, probes: [...found.inputs.map(({ name }) => name), ...probesOf(found.outputs)] };
}

function surveySim(files: readonly FileRequest[], processFile?: FileRequest): Survey {
  const diagnostics = new Diagnostics();
  const process = processFile ? readProcess(processFile, diagnostics) : BUILT_IN_PROCESS;
  const polarityOf = (name: string): 'n' | 'p' | undefined => polarityBy()(name, false);
  const netlist = readSim(files, { process, lambdaFor: (microns) => microns, polarityOf }, diagnostics);
  diagnostics.throwIfErrors();
  const sets = new UnionFind(netlist.names.length);
  for (const { one, other } of netlist.aliases) sets.join(one, other);
  const endsOf = (one: number, other: number): [number, number] => [sets.find(one), sets.find(other)];
  const channels = [
    ...netlist.transistors.map(({ source, drain, gate, kind }): Channel => ({
      ends: endsOf(source, drain),
      gate: sets.find(gate),
      polarity: kind,
    })),
    ...netlist.resistors.map(({ one, other }): Channel => ({ ends: endsOf(one, other) })),
  ];
  const gates = new Set(channels.map(({ gate }) => gate));
  const onChannel = new Set(channels.flatMap(({ ends }) => ends));
  const powered = poweredNodes(
    channels,
    netlist.names.flatMap((name, index) => (supplyOf(name) ? sets.find(index) : [])),
  );
  // A storage node lies beside something that can drive it. An input that also feeds pass gates does not.
  const canDrive = (node: number): boolean => powered.has(node) || gates.has(node);
  const fed = new Set(channels.flatMap(({ ends }) => ends.filter((_, side) => canDrive(ends[1 - side]))));

  const best = new Map<number, string>();
  const rank = (name: string): number => (supplyOf(name) ? 2 : GENERATED_NAME.test(name) ? 0 : 1);
  netlist.names.forEach((name, index) => {
    const earlier = best.get(sets.find(index));
    if (earlier === undefined || rank(name) > rank(earlier)) best.set(sets.find(index), name);
  });
  const signals = [...best].map(([node, name]) => ({ node, name })).filter(({ name }) => !supplyOf(name));
  const pulledLow = ungroundedEnds(
    channels,
    netlist.names.flatMap((name, index) => (supplyOf(name) ? [[sets.find(index), supplyOf(name)!] as const] : [])),
  );
  const isInput = ({ name, node }: NodeName): boolean =>
    (pulledLow.has(node) && rank(name) > 0) ||
    (gates.has(node) && !powered.has(node) && !fed.has(node)) ||
    (onChannel.has(node) && rank(name) > 0 && /^v?in\d*$/i.test(name));
  const driven = signals.filter((signal) => onChannel.has(signal.node) && !isInput(signal));
  const labelled = driven.filter(({ name }) => rank(name) > 0);
  const shown = (labelled.length > 0 ? labelled : driven).slice(0, MOST_GUESSED_OUTPUTS);
  const found = portsOf([...signals.filter(isInput), ...shown], (signal) => !isInput(signal));
  return { adapter: 'switch', ...found, probes: [...found.inputs.map(({ name }) => name), ...found.outputs] };
}

function portsOf(pins: readonly NodeName[], isOutput: (pin: NodeName) => boolean): Pick<Survey, 'inputs' | 'outputs'> {
  const namesOf = (chosen: readonly NodeName[]): string[] =>
    chosen.map(({ name }) => name.replace(/<(-?\d+)>$/, '[$1]'));
  const inputs = namesOf(pins.filter((pin) => !isOutput(pin)));
  return {
    inputs: inputs.map((name) => ({ name, role: roleByName(name), isTraced: false })),
    outputs: namesOf(pins.filter(isOutput)),
  };
}

/** The nodes that a rail can reach, but not by way of a transmission gate, which may as well lead in as out. */
function poweredNodes(channels: readonly Channel[], rails: readonly number[]): Set<number> {
  const keyOf = ({ ends }: Channel): string => `${Math.min(...ends)} ${Math.max(...ends)}`;
  const [nKeys, pKeys] = ['n', 'p'].map(
    (kind) => new Set(channels.filter(({ polarity }) => polarity === kind).map(keyOf)),
  );
  const beside = new Map<number, number[]>();
  for (const channel of channels) {
    if (nKeys.has(keyOf(channel)) && pKeys.has(keyOf(channel))) continue;
    for (const end of channel.ends) {
      if (!beside.has(end)) beside.set(end, []);
      beside.get(end)!.push(...channel.ends);
    }
  }
  const reached = new Set(rails);
  for (const node of reached) for (const next of beside.get(node) ?? []) reached.add(next);
  return reached;
}

/** The dead ends of n pass transistors that no path joins to ground, as in a carry chain. Only an input can make them 0. */
function ungroundedEnds(channels: readonly Channel[], rails: readonly (readonly [number, string])[]): Set<number> {
  const supplies = new Map(rails);
  const channelsAt = new Map<number, Channel[]>();
  for (const channel of channels) {
    for (const end of channel.ends) if (!channelsAt.get(end)?.push(channel)) channelsAt.set(end, [channel]);
  }
  const grounded = new Set(rails.flatMap(([node, supply]) => (supply === 'ground' ? node : [])));
  for (const node of grounded) {
    for (const next of channelsAt.get(node)?.flatMap(({ ends }) => ends) ?? [])
      if (!supplies.has(next)) grounded.add(next);
  }
  const gates = new Set(channels.map(({ gate }) => gate));
  const isDeadEnd = ([only, second]: Channel[]): boolean =>
    !second && only.polarity === 'n' && !only.ends.some((end) => supplies.has(end));
  const isPrecharged = poweredNodes(channels, [...supplies.keys()]);
  return new Set(
    [...channelsAt].flatMap(([node, own]) =>
      !grounded.has(node) && gates.has(node) && isPrecharged.has(node) && isDeadEnd(own) ? node : [],
    ),
  );
}
