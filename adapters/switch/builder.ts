import { Logic } from '../../backplane/contract';
import { inputError, type Location } from '../../base/diagnostic';
import { type Process, RESISTANCE_CONTEXTS } from '../../netlist/irsim/prm';
import type { Junction, SimTransistor } from '../../netlist/irsim/sim';
import type { MeasuredTransistor } from './measured';
import { makeRows, type Network, type NodeKind, Role, type SwitchKind, type TimedSource } from './network';
import { BUILT_IN_PROCESS, channelOhms } from './process';
import { findTiedSwitches, type Switch } from './ties';

/** Every node has this much more, so that each can store a charge. */
const LEAST_FEMTOFARADS = 0.01;
const LEAST_OHMS = 1e-3;
/** A resistor of this size or more is a pull-up or pull-down, rather than a wire. */
const WEAK_RESISTOR_OHMS = 1000;
/** A weak drive from outside is like an n transistor that is this many times as long as wide. */
const WEAK_DRIVE_SQUARES = 20;
/** No node is allowed to change faster than this share of its time constant with all its switches on. */
const FASTEST_SHARE = 0.25;

/** Gives equal values one index. */
class Interned<Value> {
  readonly values: Value[] = [];
  private readonly indexByKey = new Map<string, number>();

  indexOf(value: Value, key: string): number {
    let index = this.indexByKey.get(key);
    if (index === undefined) this.indexByKey.set(key, (index = this.values.push(value) - 1));
    return index;
  }
}

/** Turns devices into switches and capacitances, by the numbers of a process. */
export class NetworkBuilder {
  readonly roles: Uint8Array;
  readonly initialValues: Uint8Array;
  private readonly femtofarads: Float64Array;
  private readonly overrides = new Map<number, Partial<NodeKind>>();
  private readonly switches: Switch[] = [];
  private readonly transistorKinds = new Map<string, SwitchKind>();
  private readonly timedSources: TimedSource[] = [];

  /** `processAt` is where the process is named, for a fault in it. */
  constructor(
    nodeCount: number,
    readonly process: Process,
    readonly femtosecondsPerTick: number,
    private readonly processAt?: Location,
  ) {
    this.roles = new Uint8Array(nodeCount);
    this.initialValues = new Uint8Array(nodeCount).fill(Logic.X);
    this.femtofarads = new Float64Array(nodeCount).fill(LEAST_FEMTOFARADS);
  }

  fix(node: number, value: Logic): void {
    this.roles[node] = Role.Fixed;
    this.initialValues[node] = value;
  }

  addTimedSource(source: TimedSource): void {
    this.roles[source.node] = Role.Input;
    this.timedSources.push(source);
  }

  override(node: number, values: Partial<NodeKind>): void {
    this.overrides.set(node, { ...this.overrides.get(node), ...values });
  }

  /** A capacitor between two nodes loads each as if the other were still. */
  addCapacitor(one: number, other: number | undefined, femtofarads: number): void {
    if (one === other) return;
    this.femtofarads[one] += femtofarads;
    if (other !== undefined) this.femtofarads[other] += femtofarads;
  }

  addResistor(source: number, drain: number, ohms: number): void {
    const siemens = 1 / Math.max(ohms, LEAST_OHMS);
    const kind = {
      offAt: Logic.Z,
      lowSiemens: siemens,
      highSiemens: siemens,
      staticOhms: 0,
      isWeak: ohms >= WEAK_RESISTOR_OHMS,
    };
    this.switches.push({ kind, gate: -1, source, drain });
  }

  addTransistor(transistor: SimTransistor, multiplier = 1): void {
    const { gate, source, drain, widthMicrons, lengthMicrons } = transistor;
    const { capga, cappa, subparea } = this.process.parameters;
    this.femtofarads[gate] += 1000 * multiplier * widthMicrons * lengthMicrons * (subparea ? capga - cappa : capga);
    this.femtofarads[source] += 1000 * multiplier * this.junctionPicofarads(transistor, transistor.sourceJunction);
    this.femtofarads[drain] += 1000 * multiplier * this.junctionPicofarads(transistor, transistor.drainJunction);
    this.switches.push({ kind: this.kindOf(transistor, multiplier), gate, source, drain });
  }

  /** A transistor with numbers of its own, in place of the process's. */
  addMeasured(transistor: SimTransistor, multiplier: number, measured: MeasuredTransistor): void {
    const { gate, source, drain } = transistor;
    this.femtofarads[gate] += multiplier * measured.gateFemtofarads;
    this.femtofarads[source] += multiplier * measured.sourceFemtofarads;
    this.femtofarads[drain] += multiplier * measured.drainFemtofarads;
    this.switches.push({ kind: this.kindOf(transistor, multiplier, measured.ohms), gate, source, drain });
  }

  finish(): Network {
    const { roles, initialValues, timedSources } = this;
    const simplified = this.switches.flatMap((each) => this.simplify(each) ?? []);
    const tied = findTiedSwitches(simplified, roles, initialValues);
    const switches = simplified.map((each) =>
      tied.has(each) ? { ...each, gate: -1, kind: { ...each.kind, offAt: Logic.Z } } : each,
    );
    const switchKinds = new Interned<SwitchKind>();
    const indexOfKind = new Map<SwitchKind, number>();
    for (const { kind } of switches) {
      if (!indexOfKind.has(kind)) indexOfKind.set(kind, switchKinds.indexOf(kind, JSON.stringify(kind)));
    }
    const nodeKinds = new Interned<NodeKind>();
    const kindOfNode = Int32Array.from(roles, (_, node) => this.internNode(node, nodeKinds));
    const { process } = this;
    const squareOhms = (channelOhms(process, 'n-channel', 'dynamic-low', 1, 1) ??
      channelOhms(BUILT_IN_PROCESS, 'n-channel', 'dynamic-low', 1, 1))!;
    return {
      roles,
      initialValues,
      nodeKinds: nodeKinds.values,
      kindOfNode,
      leastTicks: findLeastTicks(switches, nodeKinds.values, kindOfNode),
      switchKinds: switchKinds.values,
      kindOfSwitch: Int32Array.from(switches, ({ kind }) => indexOfKind.get(kind)!),
      gates: Int32Array.from(switches, ({ gate }) => gate),
      sources: Int32Array.from(switches, ({ source }) => source),
      drains: Int32Array.from(switches, ({ drain }) => drain),
      channels: makeRows(roles.length, (add) =>
        switches.forEach(({ source, drain }, index) => {
          if (roles[source] !== Role.Fixed) add(source, index);
          if (roles[drain] !== Role.Fixed) add(drain, index);
        }),
      ),
      gated: makeRows(roles.length, (add) => switches.forEach(({ gate }, index) => gate >= 0 && add(gate, index))),
      weakSiemens: 1 / (WEAK_DRIVE_SQUARES * squareOhms),
      timedSources,
    };
  }

  /** Drops a switch that can never matter, and takes the gate off one that is always on. */
  private simplify(each: Switch): Switch | undefined {
    const { kind, gate, source, drain } = each;
    const isFixed = (node: number): boolean => this.roles[node] === Role.Fixed;
    if (source === drain || (isFixed(source) && isFixed(drain))) return undefined;
    if (kind.offAt === Logic.Z) return { ...each, gate: -1 };
    if (!isFixed(gate)) return each;
    if (this.initialValues[gate] === kind.offAt) return undefined;
    const isLoad = kind.offAt === Logic.One && (isFixed(source) || isFixed(drain));
    return { ...each, gate: -1, kind: { ...kind, offAt: Logic.Z, isWeak: kind.isWeak || isLoad } };
  }

  private internNode(node: number, kinds: Interned<NodeKind>): number {
    const { lowthresh, highthresh } = this.process.parameters;
    // Rounding lets loads that were summed in different orders be equal.
    const femtofarads = Math.fround(Math.max(this.femtofarads[node], LEAST_FEMTOFARADS));
    const capacitance = femtofarads / this.femtosecondsPerTick;
    const override = this.overrides.get(node);
    const kind = {
      capacitance,
      lowThreshold: lowthresh,
      highThreshold: highthresh,
      riseTicks: undefined,
      fallTicks: undefined,
      ...override,
    };
    return kinds.indexOf(kind, override ? JSON.stringify(kind) : String(capacitance));
  }

  /** Where the netlist gives no junction, `diffext` and `diffperim` say what to assume. */
  private junctionPicofarads({ kind, widthMicrons }: SimTransistor, junction: Junction | undefined): number {
    const { capda, capdp, cappda, cappdp, diffext, diffperim, lambda } = this.process.parameters;
    const [perArea, perEdge] = kind === 'p' ? [cappda, cappdp] : [capda, capdp];
    if (junction) return junction.squareMicrons * perArea + junction.perimeterMicrons * perEdge;
    const depth = diffext * lambda;
    const assumed = diffext ? depth * widthMicrons * perArea + (2 * depth + widthMicrons) * perEdge : 0;
    return assumed - (diffperim ? widthMicrons * perEdge : 0);
  }

  private kindOf(
    { kind, device = '', widthMicrons, lengthMicrons }: SimTransistor,
    multiplier: number,
    measuredOhms?: readonly number[],
  ): SwitchKind {
    const key = `${kind} ${device} ${widthMicrons} ${lengthMicrons} ${multiplier} ${measuredOhms?.join()}`;
    const known = this.transistorKinds.get(key);
    if (known) return known;
    const channel = kind === 'p' ? 'p-channel' : 'n-channel';
    const [staticOhms, lowOhms, highOhms] = RESISTANCE_CONTEXTS.map((context, index) => {
      const ohms =
        measuredOhms?.[index] ??
        channelOhms(this.process, device, context, widthMicrons, lengthMicrons) ??
        channelOhms(this.process, channel, context, widthMicrons, lengthMicrons);
      if (ohms !== undefined) return ohms / multiplier;
      const hint = `add a line "resistance ${channel} ${context} width length ohms"`;
      throw inputError(
        'missing-resistance',
        `the process has no ${context} resistance for ${channel} transistors`,
        this.processAt,
        hint,
      );
    });
    const made = {
      offAt: kind === 'n' ? Logic.Zero : kind === 'p' ? Logic.One : Logic.Z,
      lowSiemens: 1 / lowOhms,
      highSiemens: 1 / highOhms,
      staticOhms,
      isWeak: kind === 'depletion' || lengthMicrons > widthMicrons * multiplier,
    };
    this.transistorKinds.set(key, made);
    return made;
  }
}

function findLeastTicks(switches: readonly Switch[], kinds: readonly NodeKind[], kindOfNode: Int32Array): Float64Array {
  const siemens = new Float64Array(kindOfNode.length);
  for (const { kind, source, drain } of switches) {
    const most = Math.max(kind.lowSiemens, kind.highSiemens);
    siemens[source] += most;
    siemens[drain] += most;
  }
  return siemens.map((total, node) => {
    const { capacitance, riseTicks, fallTicks } = kinds[kindOfNode[node]];
    const least =
      riseTicks === undefined ? total && (FASTEST_SHARE * capacitance) / total : Math.min(riseTicks, fallTicks!);
    return Math.max(1, Math.floor(least));
  });
}
