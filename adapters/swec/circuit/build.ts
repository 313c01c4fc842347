import type { Analog, InnerNode, Model } from '../../../backplane/contract';
import type { Diagnostics } from '../../../base/diagnostic';
import { RepeatedWarnings } from '../../../base/repeated-warnings';
import { type BlockPins, parseNodeName } from '../../../netlist/pins';
import { type Circuit, pathOf, type Source, STARTING_HINTS } from '../../../netlist/spice/circuit';
import { warnOfBends } from '../../../netlist/spice/passives';
import { levelsOf } from '../../../netlist/spice/waveforms';
import { needsTable } from '../../../support/tables/lazy';
import { type Accuracy, TOLERANCE_SHARES } from '../declaration';
import { DeviceLibrary } from '../devices/library';
import { tabulatedDevices } from '../devices/tabulated';
import { analogOf, probeCurrentsOf } from './analog';
import { type Design, GROUND, type Passive, type StartingVoltage, type Supply, type Transistor } from './design';
import { ElementBuilder, refuseSourceLoops } from './elements';
import { anchorIslands } from './islands';
import { modelOf } from './model';
import { absorbNegatives } from './negative-capacitors';
import { shortSupplyWires } from './supply-wires';
import { pureInputNodes, wire } from './wiring';

/** A resistor that bends by less than this is as good as straight. */
const NEGLIGIBLE_BEND = 0.01;

export interface BuildSettings {
  readonly supplyVolts: number;
  readonly femtosecondsPerTick: number;
  readonly accuracy: Accuracy;
  readonly diagnostics: Diagnostics;
  readonly measures?: Analog['measures'];
}

/** Makes a block of a flat circuit. Throws an InputError with all that cannot be modelled. */
export function buildModel(
  written: Circuit,
  { pins, tiedSupplies }: BlockPins,
  settings: BuildSettings,
): Model<Design> {
  const { supplyVolts, diagnostics } = settings;
  const circuit = shortSupplyWires(written, pins);
  refuseUnsupported(circuit, diagnostics);
  const warnings = new RepeatedWarnings();
  warnOfSimplified(circuit, warnings);
  for (const { name, node, direction, at } of pins) {
    if (node !== GROUND || direction === 'output') continue;
    const hint = 'leave it out: ground is tied without being listed';
    diagnostics.error('driven-ground', `"${name}" is node 0, which cannot be driven`, at, hint);
  }
  const nodeNames = circuit.nodes.map(pathOf);
  const passives = passivesOf(circuit);
  const voltageSources = voltageSourcesOf(circuit, tiedSupplies, supplyVolts);
  const peaks = voltageSources.flatMap(({ waveform }) => levelsOf(waveform));
  if (pins.some(({ direction }) => direction !== 'output')) peaks.push(supplyVolts);
  for (const { volts } of circuit.initialConditions) peaks.push(volts);
  const swingVolts = peaks.reduce((most, peak) => Math.max(most, Math.abs(peak)), 0) || supplyVolts || 1;
  const highestVolts = peaks.reduce((most, peak) => Math.max(most, peak), 0);
  const spanVolts = highestVolts - peaks.reduce((least, peak) => Math.min(least, peak), 0) || swingVolts;
  const transistors = transistorsOf(circuit, spanVolts, nodeNames, passives, diagnostics);
  warnings.report(diagnostics);
  const builder = new ElementBuilder(circuit, nodeNames, passives, diagnostics);
  builder.addJunctions();
  addShunts(circuit, nodeNames.length, passives);
  builder.addBranches();
  const design: Design = {
    secondsPerTick: settings.femtosecondsPerTick * 1e-15,
    swingVolts,
    toleranceVolts: swingVolts * TOLERANCE_SHARES[settings.accuracy],
    printSeconds: circuit.transient?.stepSeconds ?? 0,
    nodeNames,
    transistors,
    passives,
    elements: builder.elements,
    voltageSources: voltageSources.filter((source) => !builder.sensed.has(source)).map(supplyOf),
    currentSources: [...circuit.currentSources, ...builder.levels].map(supplyOf),
    startingVoltages: startingVoltagesOf(circuit, nodeNames.length, builder.initialAmperes, [
      highestVolts - spanVolts,
      highestVolts,
    ]),
    ports: pins.map(({ node, direction }) => ({ node, direction })),
    probeCurrents: [],
    probeNodes: [...circuit.nodes.keys(), ...circuit.instances.flatMap(({ pinNodes }) => pinNodes)],
  };
  passives.push(...anchorIslands(design, circuit.nodes, diagnostics));
  const wiring = diagnostics.attempt(() => wire(design, pureInputNodes(design)));
  if (wiring) refuseSourceLoops(design, wiring, diagnostics);
  const negatives = circuit.capacitors.filter(({ farads }) => farads < 0);
  const netted = wiring && negatives.length > 0 ? absorbNegatives(design, wiring, negatives, diagnostics) : passives;
  diagnostics.throwIfErrors();
  const ports = pins.map(({ name, index, direction, at }) => ({
    name,
    index,
    direction,
    at,
    kind: 'voltage' as const,
  }));
  const model = modelOf({ ...design, passives: netted, probeCurrents: probeCurrentsOf(design) }, ports, () =>
    innerNodesOf(circuit),
  );
  return { ...model, analog: analogOf(circuit, { pins, tiedSupplies }, design, settings) };
}

/** Every node under its own name, then under the name of each subcircuit pin that it meets. */
function innerNodesOf({ nodes, instances }: Circuit): InnerNode[] {
  const named = [...nodes, ...instances.flatMap(({ scope, pinNames }) => pinNames.map((name) => ({ scope, name })))];
  return named.map(({ scope, name }) => ({ ...parseNodeName(name), scope, kind: 'voltage' }));
}

function refuseUnsupported({ others }: Circuit, diagnostics: Diagnostics): void {
  // A line in a subcircuit is reported once, however often it is instantiated.
  const reported = new Set<string>();
  for (const device of others) {
    const line = `${device.at.line} ${device.at.file}`;
    if (reported.has(line)) continue;
    reported.add(line);
    diagnostics.error(
      'unsupported-device',
      `"${pathOf(device)}" is ${device.description}, which swec cannot model`,
      device.at,
      'run the block on ngspice, or name the instance that holds it under "levels"',
    );
  }
}

function warnOfSimplified(
  { resistors, mosfets, options, optionsAt, transient }: Circuit,
  warnings: RepeatedWarnings,
): void {
  warnOfBends(resistors, NEGLIGIBLE_BEND, warnings);
  for (const { parameters, at } of mosfets) {
    for (const name in parameters) {
      if (name !== 'off' && transient?.skipsOperatingPoint && STARTING_HINTS.test(name))
        warnings.warn(
          'ignored-parameter',
          `"${name}" on a transistor does not choose how the run starts`,
          at,
          'use ".ic"',
        );
    }
  }
  if (options.badmos3 && mosfets.some(({ model }) => model.level === 3))
    warnings.warn('ignored-option', 'option "badmos3" is ignored', optionsAt.badmos3, 'the ngspice adapter follows it');
}

/** As in ngspice, `rshunt` also reaches the nodes inside devices, and `cshunt` does not. */
function addShunts({ options: { cshunt, rshunt }, nodes }: Circuit, nodeCount: number, passives: Passive[]): void {
  for (let positive = GROUND + 1; positive < nodeCount && (cshunt > 0 || rshunt > 0); positive++) {
    const shunt = { positive, negative: GROUND, siemens: 0, farads: 0, initialVolts: undefined };
    if (rshunt > 0) passives.push({ ...shunt, siemens: 1 / rshunt });
    if (cshunt > 0 && positive < nodes.length) passives.push({ ...shunt, farads: cshunt });
  }
}

function passivesOf({ resistors, capacitors, transient, initialConditions }: Circuit): Passive[] {
  const stated = new Map(initialConditions.map(({ node, volts }) => [node, volts]));
  const passives: Passive[] = [];
  for (const { positive, negative, ohms } of resistors) {
    if (ohms > 0) passives.push({ positive, negative, siemens: 1 / ohms, farads: 0, initialVolts: undefined });
  }
  for (const { positive, negative, farads, initialVolts: own } of capacitors) {
    const initialVolts = transient?.skipsOperatingPoint
      ? (own ?? (stated.get(positive) ?? 0) - (stated.get(negative) ?? 0))
      : undefined;
    if (farads > 0) passives.push({ positive, negative, siemens: 0, farads, initialVolts });
  }
  return passives;
}

/** Adds a node and a resistor for each series resistance. */
function transistorsOf(
  circuit: Circuit,
  spanVolts: number,
  names: string[],
  passives: Passive[],
  diagnostics: Diagnostics,
): Transistor[] {
  const library = new DeviceLibrary(circuit, diagnostics);
  const tabulated = tabulatedDevices(circuit, spanVolts, diagnostics);
  const transistors: Transistor[] = [];
  for (const mosfet of circuit.mosfets) {
    const device = needsTable(mosfet.model) ? tabulated.get(mosfet) : library.deviceOf(mosfet);
    if (!device) continue;
    const inside = (end: 'drain' | 'source'): number => {
      const { ohms } = device[end];
      if (!(ohms > 0)) return mosfet[end];
      const node = names.push(`${pathOf(mosfet)}#${end}`) - 1;
      passives.push({ positive: mosfet[end], negative: node, siemens: 1 / ohms, farads: 0, initialVolts: undefined });
      return node;
    };
    const { gate, bulk, drain: outerDrain, source: outerSource } = mosfet;
    transistors.push({ device, drain: inside('drain'), source: inside('source'), gate, bulk, outerDrain, outerSource });
  }
  library.warnings.report(diagnostics);
  return transistors;
}

function supplyOf(source: Source): Supply {
  const { at, positive, negative, waveform } = source;
  return { name: pathOf(source), at, positive, negative, waveform };
}

/** The deck's own, then its shorts, then the supplies that are tied by name. */
function voltageSourcesOf(circuit: Circuit, tied: BlockPins['tiedSupplies'], supplyVolts: number): Source[] {
  const shorts = circuit.resistors
    .filter(({ ohms }) => ohms === 0)
    .map((short): Source => ({ ...short, waveform: { kind: 'dc', level: 0 } }));
  const ties = [...tied].map(([node, supply]): Source => {
    const level = supply === 'power' ? supplyVolts : 0;
    return { ...circuit.nodes[node], positive: node, negative: GROUND, waveform: { kind: 'dc', level } };
  });
  return [...circuit.voltageSources, ...shorts, ...ties];
}

function startingVoltagesOf(
  { initialConditions, nodeSets, transient, mosfets }: Circuit,
  nodeCount: number,
  initialAmperes: ReadonlyMap<number, number>,
  [lowVolts, highVolts]: readonly number[],
): StartingVoltage[] {
  if (transient?.skipsOperatingPoint) {
    const stated = new Map([...nodeSets, ...initialConditions].map(({ node, volts }) => [node, volts]));
    return Array.from({ length: nodeCount }, (_, node) => ({
      node,
      volts: stated.get(node) ?? initialAmperes.get(node) ?? 0,
      use: 'skipped',
    }));
  }
  const off = mosfets.filter(({ parameters }) => parameters.off);
  return [
    ...off.map(({ gate, model }) => ({
      node: gate,
      volts: model.polarity === 'n' ? lowVolts : highVolts,
      use: 'guess' as const,
    })),
    ...nodeSets.map(({ node, volts }) => ({ node, volts, use: 'guess' as const })),
    ...initialConditions.map(({ node, volts }) => ({ node, volts, use: 'held' as const })),
  ];
}
