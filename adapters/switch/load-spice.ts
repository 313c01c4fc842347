import { type InnerNode, Logic } from '../../backplane/contract';
import { RepeatedWarnings } from '../../base/repeated-warnings';
import type { Junction, SimTransistor } from '../../netlist/irsim/sim';
import { supplyOf } from '../../netlist/names';
import { type BlockPins, parseNodeName, resolvePins } from '../../netlist/pins';
import {
  boundaryOf,
  type Circuit,
  GROUND,
  type Mosfet,
  type Named,
  pathOf,
  readSpice,
  type Source,
  type Waveform,
} from '../../netlist/spice';
import { ANALOG_KINDS } from '../../netlist/spice/analog';
import { LAYOUT_PARAMETERS } from '../../netlist/spice/devices';
import { unbiasedFarads } from '../../netlist/spice/diodes';
import { warnOfBends } from '../../netlist/spice/passives';
import { levelsOf } from '../../netlist/spice/waveforms';
import { NetworkBuilder } from './builder';
import { addBoundary, knownDevices, type LoadedNetlist, type Loading } from './loading';
import { type MeasuredTransistor, measureTransistors } from './measured';
import { makeRows, Role, rowOf } from './network';
import { BUILT_IN_PROCESS } from './process';
import { timedSourceOf } from './timed-sources';

/** No real transistor is this long, so the deck's sizes are not in metres. */
const LONGEST_CHANNEL_METRES = 0.01;
/** Up to this size, a resistor on a supply is part of the supply's wiring. */
const MOST_WIRING_OHMS = 10;
/** The engine's delays are no better than this share. */
const NEGLIGIBLE_BEND = 0.2;
/** From this size on, `rshunt` only helps SPICE to converge. */
const LEAKAGE_OHMS = 1e9;
const MOST_REFUSALS = 20;

export function loadSpice(loading: Loading): LoadedNetlist {
  const { request, netlists } = loading;
  const { diagnostics, options } = request;
  const circuit = readSpice(netlists, diagnostics, {
    top: options.top,
    topAt: request.locate('top'),
    ...knownDevices(loading.process, options.devices),
  });
  return loadFlatCircuit(circuit, resolvePins(boundaryOf(circuit), request), loading);
}

export function loadFlatCircuit(circuit: Circuit, blockPins: BlockPins, loading: Loading): LoadedNetlist {
  const { request, process, processAt } = loading;
  const builder = new NetworkBuilder(circuit.nodes.length, process, request.femtosecondsPerTick, processAt);
  const deck = new DeckLoader(circuit, builder, loading);
  deck.addSources(blockPins);
  addBoundary(builder, blockPins, loading);
  deck.addDevices(blockPins);

  const { nodes, instances, mosfets } = circuit;
  const innerNode = (scope: readonly string[], name: string): InnerNode => ({
    ...parseNodeName(name),
    scope,
    kind: 'logic',
  });
  return {
    builder,
    pins: blockPins.pins,
    transistorCount: mosfets.length,
    namedNodes: Int32Array.from([...nodes.keys(), ...instances.flatMap(({ pinNodes }) => pinNodes)]),
    names: () => [
      ...nodes.map(({ scope, name }) => innerNode(scope, name)),
      ...instances.flatMap(({ scope, pinNames }) => pinNames.map((name) => innerNode(scope, name))),
    ],
  };
}

class DeckLoader {
  private refusalCount = 0;
  /** The voltages that stand for 0 and 1. */
  private lowVolts = 0;
  private highVolts = 0;

  constructor(
    private readonly circuit: Circuit,
    private readonly builder: NetworkBuilder,
    private readonly loading: Loading,
  ) {}

  addSources({ tiedSupplies }: BlockPins): void {
    const { circuit, builder } = this;
    const { supplyVolts, femtosecondsPerTick } = this.loading.request;
    const volts = new Map([[GROUND, 0]]);
    for (const [node, supply] of tiedSupplies) volts.set(node, supply === 'power' ? supplyVolts : 0);
    const { setters, timed } = this.followSources(volts);
    const logical = timed.filter(({ waveform }) => waveform.kind === 'pulse' || waveform.kind === 'pwl');
    const levels = [...volts.values(), ...logical.flatMap(({ waveform, voltsOf }) => levelsOf(waveform).map(voltsOf))];
    this.lowVolts = levels.reduce((one, other) => Math.min(one, other));
    this.highVolts = levels.reduce((one, other) => Math.max(one, other));
    if (this.highVolts === this.lowVolts) this.highVolts = supplyVolts;

    builder.fix(GROUND, this.logicAt(0) === Logic.One ? Logic.One : Logic.Zero);
    for (const [node, source] of setters) {
      const level = volts.get(node)!;
      // The lower of two supplies is still a 1.
      const isPower = level > this.lowVolts && supplyOf(circuit.nodes[node].name.slice(0, 3)) === 'power';
      const value = isPower ? Logic.One : this.logicAt(level);
      if (value === Logic.X) this.refuse(source, `a source of ${level} V, which is neither 0 nor 1`);
      else builder.fix(node, value);
    }
    const middle = (this.lowVolts + this.highVolts) / 2;
    for (const { source, node, waveform, voltsOf } of timed) {
      if (waveform.kind !== 'pulse' && waveform.kind !== 'pwl')
        this.refuse(source, `${waveform.kind.startsWith('s') ? 'a' : 'an'} ${waveform.kind.toUpperCase()} source`);
      else if (builder.roles[node] !== Role.Storage) this.refuse(source, 'a second source on its node');
      else {
        const changes = timedSourceOf(node, waveform, (level) => voltsOf(level) - middle, femtosecondsPerTick * 1e-15);
        if (changes.period < 1) this.refuse(source, 'a source that repeats within one tick');
        if (changes.times.length === 1 && new Set(levelsOf(waveform)).size > 1) {
          const message = `"${pathOf(source)}" never crosses ${middle} V, so it stays ${changes.values[0]}`;
          this.loading.request.diagnostics.warn('source-never-switches', message, source.at);
        }
        builder.addTimedSource(changes);
      }
    }
  }

  addDevices({ pins }: BlockPins): void {
    const { circuit, builder } = this;
    this.extendSupplies(new Set(pins.map(({ node }) => node)));
    const tooLong = circuit.mosfets.find(({ lengthMetres }) => lengthMetres > LONGEST_CHANNEL_METRES);
    if (tooLong) {
      const message = `transistor "${pathOf(tooLong)}" is ${tooLong.lengthMetres} metres long`;
      this.loading.request.diagnostics.error(
        'bad-value',
        message,
        tooLong.at,
        'sizes in micrometres need ".option scale=1u"',
      );
    }
    const measured =
      builder.process === BUILT_IN_PROCESS && !tooLong
        ? measureTransistors(circuit, this.highVolts - this.lowVolts, this.loading.request.diagnostics)
        : undefined;
    for (const mosfet of circuit.mosfets) this.addMosfet(mosfet, measured?.get(mosfet));
    for (const resistor of circuit.resistors) {
      if (resistor.ohms < 0) this.refuse(resistor, 'a negative resistance');
      else builder.addResistor(resistor.positive, resistor.negative, resistor.ohms);
    }
    for (const { positive, negative, farads } of circuit.capacitors)
      builder.addCapacitor(positive, negative, farads * 1e15);
    this.addDiodes();
    this.addShunts();
    const warnings = new RepeatedWarnings();
    for (const mosfet of circuit.mosfets) {
      for (const name in mosfet.parameters) {
        if (measured?.has(mosfet) || mosfet.parameters[name] === 0 || LAYOUT_PARAMETERS.test(name)) continue;
        warnings.warn('ignored-parameter', `"${name}" on a transistor has no effect on the switch engine`, mosfet.at);
      }
    }
    warnOfBends(circuit.resistors, NEGLIGIBLE_BEND, warnings);
    warnings.report(this.loading.request.diagnostics);
    for (const source of circuit.currentSources) this.refuse(source, 'a current source');
    for (const device of circuit.analogDevices) this.refuse(device, ANALOG_KINDS[device.kind]);
    for (const device of circuit.others) this.refuse(device, device.description);

    const charged = circuit.transient?.skipsOperatingPoint ? circuit.capacitors : [];
    const initialVoltages = [
      ...circuit.nodeSets,
      ...circuit.initialConditions,
      ...charged.flatMap(({ positive, negative, initialVolts }) =>
        negative === GROUND && initialVolts !== undefined ? [{ node: positive, volts: initialVolts }] : [],
      ),
    ];
    for (const { node, volts } of initialVoltages) {
      if (builder.roles[node] === Role.Storage) builder.initialValues[node] = this.logicAt(volts);
    }
  }

  /** Works outward from the nodes of known `volts`, and adds to them. A 0 V source between signals is a wire. */
  private followSources(volts: Map<number, number>): { setters: Map<number, Source>; timed: TimedFeed[] } {
    const { voltageSources, nodes } = this.circuit;
    const sourcesAt = makeRows(nodes.length, (add) =>
      voltageSources.forEach(({ positive, negative }, source) =>
        [positive, negative].forEach((node) => add(node, source)),
      ),
    );
    const waiting = new Set(voltageSources);
    const setters = new Map<number, Source>();
    const timed: TimedFeed[] = [];
    for (const [known, base] of volts) {
      for (const index of rowOf(sourcesAt, known)) {
        const source = voltageSources[index];
        if (!waiting.delete(source)) continue;
        const { positive, negative, waveform } = source;
        const [node, sign] = known === negative ? [positive, 1] : [negative, -1];
        const voltsOf = (level: number): number => base + sign * level;
        if (waveform.kind !== 'dc') timed.push({ source, node, waveform, voltsOf });
        else if (!volts.has(node)) {
          volts.set(node, voltsOf(waveform.level));
          setters.set(node, source);
        } else if (volts.get(node) !== voltsOf(waveform.level)) this.refuse(source, 'a second source on its node');
      }
    }
    for (const source of waiting) {
      const { positive, negative, waveform } = source;
      if (waveform.kind === 'dc' && waveform.level === 0) this.builder.addResistor(positive, negative, 0);
      else this.refuse(source, 'a floating voltage source');
    }
    return { setters, timed };
  }

  /** Fixes the nodes of a supply's wiring, or everything on that supply would be one component. */
  private extendSupplies(pinNodes: ReadonlySet<number>): void {
    const { roles, initialValues } = this.builder;
    const wires = this.circuit.resistors.filter(({ ohms }) => ohms <= MOST_WIRING_OHMS);
    const beside = makeRows(roles.length, (add) =>
      wires.forEach(({ positive, negative }) => {
        add(positive, negative);
        add(negative, positive);
      }),
    );
    const seen = new Set<number>();
    for (const { positive } of wires) {
      if (seen.has(positive)) continue;
      const mesh = new Set([positive]);
      for (const node of mesh) for (const next of rowOf(beside, node)) mesh.add(next);
      for (const node of mesh) seen.add(node);
      const held = [...mesh].filter((node) => roles[node] !== Role.Storage || pinNodes.has(node));
      const value = initialValues[held[0]];
      if (held.length > 0 && held.every((node) => roles[node] === Role.Fixed && initialValues[node] === value)) {
        for (const node of mesh) this.builder.fix(node, value);
      }
    }
  }

  /** One that the supplies hold in reverse is only a load. */
  private addDiodes(): void {
    const { builder } = this;
    const isAt = (node: number, value: Logic): boolean =>
      builder.roles[node] === Role.Fixed && builder.initialValues[node] === value;
    for (const diode of this.circuit.diodes) {
      const { positive, negative } = diode;
      if (positive === negative || isAt(positive, Logic.Zero) || isAt(negative, Logic.One))
        builder.addCapacitor(positive, negative, 1e15 * unbiasedFarads(diode));
      else this.refuse(diode, 'a diode that can conduct');
    }
  }

  private addShunts(): void {
    const { options, optionsAt, nodes } = this.circuit;
    if (options.cshunt > 0) nodes.forEach((_, node) => this.builder.addCapacitor(node, GROUND, 1e15 * options.cshunt));
    if (!(options.rshunt > 0 && options.rshunt < LEAKAGE_OHMS)) return;
    const message = 'option "rshunt" is ignored, since the switch engine has no leakage';
    this.loading.request.diagnostics.warn('ignored-option', message, optionsAt.rshunt, 'use swec where that matters');
  }

  private addMosfet(mosfet: Mosfet, measured: MeasuredTransistor | undefined): void {
    const { model, gate, source, drain } = mosfet;
    const thresholdVolts = model.parameters.vto ?? model.parameters.vt0 ?? 0;
    const junction = (squareMetres: number, metres: number): Junction | undefined =>
      squareMetres + metres > 0 ? { squareMicrons: squareMetres * 1e12, perimeterMicrons: metres * 1e6 } : undefined;
    const transistor: SimTransistor = {
      kind: model.polarity === 'n' && thresholdVolts < 0 ? 'depletion' : model.polarity,
      device: model.name.toLowerCase(),
      gate,
      source,
      drain,
      widthMicrons: mosfet.widthMetres * 1e6,
      lengthMicrons: mosfet.lengthMetres * 1e6,
      sourceJunction: junction(mosfet.sourceAreaSquareMetres, mosfet.sourcePerimeterMetres),
      drainJunction: junction(mosfet.drainAreaSquareMetres, mosfet.drainPerimeterMetres),
    };
    if (measured) this.builder.addMeasured(transistor, mosfet.multiplier, measured);
    else this.builder.addTransistor(transistor, mosfet.multiplier);
  }

  private logicAt(volts: number): Logic {
    const { lowthresh, highthresh } = this.builder.process.parameters;
    const level = (volts - this.lowVolts) / (this.highVolts - this.lowVolts);
    return level >= highthresh ? Logic.One : level <= lowthresh ? Logic.Zero : Logic.X;
  }

  private refuse(device: Named, what: string): void {
    if (this.refusalCount++ >= MOST_REFUSALS) return;
    const message = `"${pathOf(device)}" is ${what}; the switch engine cannot model that`;
    this.loading.request.diagnostics.error(
      'unsupported-device',
      message,
      device.at,
      'run this part on an analog adapter',
    );
  }
}

/** A source that varies, with one end on a fixed voltage and the other on `node`. */
interface TimedFeed {
  readonly source: Source;
  readonly node: number;
  readonly waveform: Exclude<Waveform, { kind: 'dc' }>;
  readonly voltsOf: (level: number) => number;
}
