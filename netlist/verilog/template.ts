import type { Location } from '../../base/diagnostic';
import {
  type CellType,
  type Delay,
  type Direction,
  type GateCircuit,
  type GateKind,
  IntList,
  Level,
  type Net,
  NetType,
  NO_NET,
  type Scope,
  type Strengths,
  TOP_SCOPE,
} from '../gates';
import type { FirstValue } from '../gates/first-values';
import { NameMap } from '../name-map';
import type { Position, Sources } from './sources';

/** A net of a template. The first four are the constants, each numbered as its Level. */
export type LocalNet = number;
export const FIRST_NET: LocalNet = Level.Z + 1;

/** From so many on, it pays to make room for them all at once. */
const MANY_CHILDREN = 1000;

/** The indexes of a bus, as in `[left:right]`. */
export interface Bounds {
  readonly left: number;
  readonly right: number;
}

export function widthOf(bounds: Bounds | undefined): number {
  return bounds ? Math.abs(bounds.left - bounds.right) + 1 : 1;
}

/** The index of the bit that is `offset` places from the right. */
export function indexAt({ left, right }: Bounds, offset: number): number {
  return left >= right ? right + offset : right - offset;
}

export function offsetOf({ left, right }: Bounds, index: number): number {
  return left >= right ? index - right : right - index;
}

/** Consecutive nets, from the right-hand bit. */
export interface NamedNets {
  readonly name: string;
  readonly base: LocalNet;
  readonly bounds?: Bounds;
}

export interface Port extends NamedNets {
  readonly direction: Direction;
  readonly signed: boolean;
  readonly at?: Location;
}

/** All ports get one shape, which keeps the code that reads them quick. */
function portOf({ name, base, bounds, direction, signed, at }: Port): Port {
  return { name, base, bounds, direction, signed, at };
}

/** What an `init` attribute says of one bit. */
export interface StatedValue extends FirstValue {
  readonly at: Position;
}

/** What the instances of one design are stamped with. */
export interface Press {
  readonly circuit: GateCircuit;
  readonly sources: Sources;
  /** For the instance being stamped: the parent's net, or NO_NET, for each bit of each port in turn. */
  readonly outerNets: Net[];
  /** Collects those of all the instances. */
  readonly firstValues?: StatedValue[];
  /** The type of a template whose instances are to be closed cells. */
  readonly cellTypeOf?: (template: Template) => CellType | undefined;
}

/** Adds something to one instance. `netOf` gives that instance's net for a local one. */
export type Step = (circuit: GateCircuit, scope: Scope, netOf: (local: LocalNet) => Net) => void;

/** A module compiled for one set of parameters, to be stamped into the circuit once for each instance. */
export class Template {
  /** In the header's order. A header may leave a place empty. */
  readonly ports: (Port | undefined)[] = [];
  readonly portIndexes = new NameMap<number>();
  pinCount = 0;
  /** Each place in the header has a port of one bit, which is connected by its own name. */
  hasOnlyScalarPorts = true;
  /** What an input that is left open is pulled to, if anything. */
  openInputLevel?: Level = undefined;
  /** Netlists seldom connect the power pins of a library cell, so leaving them open is no cause for a warning. */
  isLibraryCell = false;
  /** It stands after `celldefine. */
  isMarkedAsCell = false;
  /** It has module paths or timing checks of its own. */
  isTimed = false;
  readonly names: NamedNets[] = [];
  readonly steps: Step[] = [];
  readonly firstValues: StatedValue[] = [];
  // By child. A flat netlist has a million, so they are not objects.
  private readonly childNames: string[] = [];
  private readonly childTemplates: Template[] = [];
  private readonly childPositions: Position[] = [];
  /** The outer nets of all the children, one after another. */
  private readonly childNets = new IntList();
  private sizeOfChildren = 0;
  private netCount = FIRST_NET;
  private readonly netTypes = new Map<LocalNet, NetType>();
  /** For each gate: its kind, its output, the count of its inputs, and those. */
  private readonly gates = new IntList();
  private readonly gateDelays: (Delay | undefined)[] = [];
  private readonly gateStrengths = new Map<number, Strengths>();

  constructor(readonly name: string) {}

  /** Roughly the nets, gates and instances that one instance adds. */
  get size(): number {
    return this.netCount + this.gateDelays.length + this.steps.length + this.sizeOfChildren;
  }

  get children(): readonly Template[] {
    return this.childTemplates;
  }

  addNets(count: number): LocalNet {
    return (this.netCount += count) - count;
  }

  setNetType(net: LocalNet, type: NetType): void {
    this.netTypes.set(net, type);
  }

  isVariable(net: LocalNet): boolean {
    return this.netTypes.size > 0 && this.netTypes.get(net) === NetType.Variable;
  }

  /** `formalName` is what a connection by name calls it. */
  addPort(port: Port | undefined, formalName = port?.name): void {
    if (formalName !== undefined) this.portIndexes.set(formalName, this.ports.length);
    if (port) this.pinCount += widthOf(port.bounds);
    this.hasOnlyScalarPorts &&= port !== undefined && widthOf(port.bounds) === 1 && formalName === port.name;
    this.ports.push(port && portOf(port));
  }

  /** `outerNets` has this template's net, or NO_NET, for each bit of each of the child's ports in turn. */
  addChild(name: string, template: Template, at: Position, outerNets: readonly LocalNet[]): void {
    this.childNames.push(name);
    this.childTemplates.push(template);
    this.childPositions.push(at);
    for (let pin = 0; pin < template.pinCount; pin++) this.childNets.push(outerNets[pin]);
    this.sizeOfChildren += template.size;
  }

  addGate(kind: GateKind, output: LocalNet, inputs: readonly LocalNet[], delay?: Delay, strengths?: Strengths): void {
    const { gates } = this;
    gates.push(kind);
    gates.push(output);
    gates.push(inputs.length);
    for (let input = 0; input < inputs.length; input++) gates.push(inputs[input]);
    if (strengths) this.gateStrengths.set(this.gateDelays.length, strengths);
    this.gateDelays.push(delay);
  }

  stamp(press: Press, scope: Scope): void {
    const { circuit, outerNets } = press;
    const childCount = this.childNames.length;
    if (childCount > MANY_CHILDREN) circuit.reserve(this.netCount, this.pinCount + this.childNets.length);
    const shift = circuit.addNets(this.netCount - FIRST_NET) - FIRST_NET;
    const netOf = (local: LocalNet): Net => {
      if (local >= FIRST_NET) return local + shift;
      return local === NO_NET ? NO_NET : circuit.constantNet(local);
    };
    for (const [net, type] of this.netTypes) circuit.setNetType(net + shift, type);
    this.stampPins(circuit, scope, outerNets, shift);
    this.stampNames(circuit, scope, shift);
    this.stampGates(circuit, scope, netOf);
    this.steps.forEach((step) => step(circuit, scope, netOf));
    for (const value of this.firstValues) press.firstValues?.push({ ...value, net: netOf(value.net) });
    let cursor = 0;
    this.childTemplates.forEach((template, child) => {
      for (let pin = 0; pin < template.pinCount; pin++) outerNets[pin] = netOf(this.childNets.get(cursor++));
      const at = press.sources.locate(this.childPositions[child]);
      template.stampChild(press, circuit.addScope(scope, this.childNames[child], template.name, at));
    });
  }

  private stampChild(press: Press, scope: Scope): void {
    const { circuit } = press;
    const type = press.cellTypeOf?.(this);
    if (!type) return this.stamp(press, scope);
    circuit.cells.add(type, scope, circuit.pinInnerNets.length);
    this.stampPins(circuit, scope, press.outerNets);
  }

  private stampNames(circuit: GateCircuit, scope: Scope, shift: number): void {
    this.names.forEach(({ name, base, bounds }) => {
      for (let offset = widthOf(bounds) - 1; offset >= 0; offset--) {
        circuit.nameNet(scope, base + offset + shift, name, bounds && indexAt(bounds, offset));
      }
    });
  }

  /** Without `shift`, each pin gets a new net. */
  private stampPins(circuit: GateCircuit, scope: Scope, outerNets: readonly Net[], shift?: number): void {
    let first = 0;
    for (let place = 0; place < this.ports.length; place++) {
      const port = this.ports[place];
      if (!port) continue;
      const { name, direction, base, bounds, at } = port;
      for (let offset = widthOf(bounds) - 1; offset >= 0; offset--) {
        const inner = shift === undefined ? circuit.addNet() : base + offset + shift;
        const index = bounds && indexAt(bounds, offset);
        if (scope === TOP_SCOPE) circuit.addPort(direction, inner, name, index, at);
        else circuit.addPin(scope, direction, inner, outerNets[first + offset], name, index);
      }
      first += widthOf(bounds);
    }
  }

  private stampGates(circuit: GateCircuit, scope: Scope, netOf: (local: LocalNet) => Net): void {
    const { gates } = this;
    for (let gate = 0, cursor = 0; cursor < gates.length; gate++) {
      const kind = gates.get(cursor++);
      const output = netOf(gates.get(cursor++));
      const inputs = new Array<Net>(gates.get(cursor++));
      for (let input = 0; input < inputs.length; input++) inputs[input] = netOf(gates.get(cursor++));
      circuit.addGate(scope, kind, output, inputs, this.gateDelays[gate], this.gateStrengths.get(gate));
    }
  }
}
