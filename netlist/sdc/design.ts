import {
  CELL_SCOPE,
  type Direction,
  type GateCircuit,
  GateKind,
  groupByKey,
  type Groups,
  type Net,
  NO_CELL,
  rowsOf,
  type Scope,
  TOP_SCOPE,
} from '../gates';
import { type BitName, formatBitName } from '../names';

export type ObjectKind = 'clock' | 'port' | 'cell' | 'pin' | 'net' | 'design';

/** Something that an SDC command can name. */
export interface SdcObject {
  readonly kind: ObjectKind;
  /** Within its parent. */
  readonly name: string;
  /** The name that stands for it and the other bits of its bus. */
  readonly bus?: string;
  readonly parent?: Instance;
  /** Of a pin or port. */
  readonly direction?: Direction;
  /** In the circuit of its parent: a net itself, the inside of a pin, or the output of a `reg`. */
  readonly net?: Net;
  /** Of a pin: the net in the parent of its instance. */
  readonly outer?: Net;
  /** Of a `reg`: its gate. */
  readonly holder?: number;
}

export function pathOf({ parent, name }: SdcObject, divider = '.'): string {
  return parent?.parent ? pathOf(parent, divider) + divider + name : name;
}

/** The cells, pins or nets of one instance. */
export class Members<Member extends SdcObject = SdcObject> {
  private byName?: Map<string, Member[]>;
  private byNet?: Map<Net | undefined, Member[]>;

  constructor(readonly all: readonly Member[]) {}

  named(name: string): readonly Member[] {
    this.byName ??= grouped(this.all, ({ name, bus }) => (bus === undefined ? [name] : [name, bus]));
    return this.byName.get(name) ?? [];
  }

  on(net: Net | undefined): readonly Member[] {
    return (this.byNet ??= grouped(this.all, (member) => [member.net])).get(net) ?? [];
  }
}

function grouped<Key, Item>(items: readonly Item[], keysOf: (item: Item) => Key[]): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) for (const key of keysOf(item)) if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  return groups;
}

/** What the instances of one circuit have, by scope. */
class Contents {
  readonly holders: Groups;
  readonly timed: Set<Scope>;
  private nameGroups?: Groups;

  constructor(private readonly circuit: GateCircuit) {
    const scopes = circuit.gateScopes.view().map((scope, gate) => (circuit.holdsState(gate) ? scope : -1));
    this.holders = groupByKey(scopes, circuit.scopeCount);
    this.timed = new Set([...circuit.paths, ...circuit.checks].map(({ scope }) => scope));
  }

  get names(): Groups {
    return (this.nameGroups ??= groupByKey(this.circuit.nameTable().scopes, this.circuit.scopeCount));
  }
}

/** What the instances of one design share. */
class Shared {
  private readonly contents = new Map<GateCircuit, Contents>();

  constructor(readonly isLibraryCell: (name: string) => boolean) {}

  contentsOf(circuit: GateCircuit): Contents {
    let contents = this.contents.get(circuit);
    if (!contents) this.contents.set(circuit, (contents = new Contents(circuit)));
    return contents;
  }
}

const nameOf = (bit: BitName): { name: string; bus?: string } => ({
  name: formatBitName(bit),
  bus: bit.index === undefined ? undefined : bit.name,
});

/** An instance, whose members are made when first asked for. A closed cell shows those of its type's prototype. */
export class Instance implements SdcObject {
  readonly kind: ObjectKind;
  readonly name: string;
  readonly type: string;
  /** Where its contents lie. */
  readonly circuit: GateCircuit;
  readonly scope: Scope;
  private childMembers?: Members<Instance>;
  private cellMembers?: Members;
  private pinMembers?: Members;
  private netMembers?: Members;
  private pinsByOuterNet?: Map<Net | undefined, SdcObject[]>;

  static topOf(circuit: GateCircuit, isLibraryCell: (name: string) => boolean, scope = TOP_SCOPE): Instance {
    return new Instance(new Shared(isLibraryCell), circuit, scope);
  }

  private constructor(
    private readonly shared: Shared,
    private readonly outside: GateCircuit,
    private readonly outerScope: Scope,
    readonly parent?: Instance,
  ) {
    const cell = outside.cells.at(outerScope);
    this.kind = parent ? 'cell' : 'design';
    this.type = outside.scopeCells[outerScope];
    this.name = parent ? outside.scopeNames[outerScope] : this.type;
    this.circuit = cell === NO_CELL ? outside : outside.cells.variants[cell]!.type.prototype;
    this.scope = cell === NO_CELL ? outerScope : CELL_SCOPE;
  }

  get children(): Members<Instance> {
    const { shared, circuit, scope } = this;
    return (this.childMembers ??= new Members(
      Array.from(circuit.childrenOf(scope), (child) => new Instance(shared, circuit, child, this)),
    ));
  }

  /** Its instances, and the `reg`s of its behavioural code. */
  get cells(): Members {
    return (this.cellMembers ??= new Members([...this.children.all, ...this.findRegs()]));
  }

  /** Those of the top are ports. */
  get pins(): Members {
    if (this.pinMembers) return this.pinMembers;
    const kind = this.parent ? 'pin' : 'port';
    const inner = this.circuit.pinsOf(this.scope);
    const pins = this.outside.pinsOf(this.outerScope).map((pin, place): SdcObject => {
      return { kind, ...nameOf(pin), parent: this, direction: pin.direction, net: inner[place].net, outer: pin.outer };
    });
    return (this.pinMembers = new Members(pins));
  }

  get nets(): Members {
    return (this.netMembers ??= new Members(
      Array.from(rowsOf(this.contents.names, this.scope), (row): SdcObject => {
        const named = this.circuit.netName(row);
        return { kind: 'net', ...nameOf(named), parent: this, net: named.net };
      }),
    ));
  }

  /** Its own gates that hold a state. */
  get holders(): Int32Array {
    return rowsOf(this.contents.holders, this.scope);
  }

  /** Whether a static timer would see a library cell here, and nothing within it. */
  get isLeaf(): boolean {
    if (!this.parent) return false;
    if (this.shared.isLibraryCell(this.type)) return true;
    const { holders, children } = this;
    if (this.contents.timed.has(this.scope)) return !children.all.some((child) => child.holdsTiming);
    return holders.length === 1 && children.all.length === 0 && this.circuit.gateKinds.get(holders[0]) === GateKind.Udp;
  }

  /** Itself and the modules within it, at any depth. */
  modules(): Instance[] {
    return [this, ...this.children.all.flatMap((child) => (child.isLeaf ? [] : child.modules()))];
  }

  /** The pins of its instances that one of its nets joins. */
  pinsOn(net: Net | undefined): readonly SdcObject[] {
    this.pinsByOuterNet ??= grouped(
      this.children.all.flatMap(({ pins }) => pins.all),
      ({ outer }) => [outer],
    );
    return this.pinsByOuterNet.get(net) ?? [];
  }

  private get contents(): Contents {
    return this.shared.contentsOf(this.circuit);
  }

  private get holdsTiming(): boolean {
    const isTimed = this.shared.isLibraryCell(this.type) || this.contents.timed.has(this.scope);
    return isTimed || this.children.all.some((child) => child.holdsTiming);
  }

  private findRegs(): SdcObject[] {
    return [...this.holders].flatMap((holder) => {
      const [named] = this.nets.on(this.circuit.gateOutputs.get(holder));
      return named ? { ...named, kind: 'cell', holder } : [];
    });
  }
}
