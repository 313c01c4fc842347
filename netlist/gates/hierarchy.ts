import type { Location } from '../../base/diagnostic';
import { type BitName, formatBitName } from '../names';
import { type Net, NO_NET, type Scope, TOP_SCOPE } from './elements';
import { groupByKey, type Groups, IntList, rowsOf } from './int-list';

export type Direction = 'input' | 'output' | 'inout';

export interface NetName extends BitName {
  readonly scope: Scope;
  readonly net: Net;
}

/** One bit of a port of one instance. `net` is the net inside. */
export interface Pin extends NetName {
  /** The pin's number in the circuit. */
  readonly id: number;
  readonly direction: Direction;
  /** The net in the parent, or NO_NET. */
  readonly outer: Net;
}

const DIRECTIONS: readonly Direction[] = ['input', 'output', 'inout'];
const NO_INDEX = -(2 ** 31);

/** The names of a circuit's nets as plain data, which can be copied to another thread. */
export interface NameTable {
  readonly scopeNames: readonly string[];
  readonly scopeParents: Int32Array;
  readonly scopes: Int32Array;
  readonly texts: readonly string[];
  readonly indexes: Int32Array;
}

/** The path of an instance, with dots. */
export function pathIn({ scopeNames, scopeParents }: NameTable, scope: Scope): string {
  const parts: string[] = [];
  for (; scope !== TOP_SCOPE; scope = scopeParents[scope]) parts.push(scopeNames[scope]);
  return parts.reverse().join('.');
}

/** One name of the table, with its instance path. */
export function fullNameIn(table: NameTable, row: number): string {
  const [scope, index] = [table.scopes[row], table.indexes[row]];
  const name = formatBitName({ name: table.texts[row], index: index === NO_INDEX ? undefined : index });
  return scope === TOP_SCOPE ? name : `${pathIn(table, scope)}.${name}`;
}

/** The instances of a circuit, their pins, and the names of its nets. All names are unescaped. */
export class Hierarchy {
  // By scope. The top scope has an empty name and a parent of -1.
  readonly scopeNames: string[] = [''];
  readonly scopeCells: string[];
  readonly scopeLocations: (Location | undefined)[];
  readonly scopeParents = new IntList();

  // By name. A net may have any number of names.
  readonly namedNets = new IntList();
  private readonly nameScopes = new IntList();
  private readonly nameTexts: string[] = [];
  private readonly nameIndexes = new IntList();

  // By pin.
  readonly pinInnerNets = new IntList();
  readonly pinOuterNets = new IntList();
  /** The name that it gives its inner net. */
  readonly pinRows = new IntList();
  readonly pinScopes = new IntList();
  private readonly pinDirections = new IntList();

  private readonly portLocations = new Map<number, Location>();
  private pinsByScope?: Groups = undefined;
  private childrenByScope?: Groups = undefined;

  constructor(topCell: string, at?: Location) {
    this.scopeCells = [topCell];
    this.scopeLocations = [at];
    this.scopeParents.push(-1);
  }

  get scopeCount(): number {
    return this.scopeNames.length;
  }

  /** Makes room for so many more nets and pins, since growing step by step costs time and memory. */
  reserve(netCount: number, pinCount: number): void {
    for (const list of [this.namedNets, this.nameScopes, this.nameIndexes]) list.reserve(netCount + pinCount);
    const byPin = [this.pinInnerNets, this.pinOuterNets, this.pinRows, this.pinScopes, this.pinDirections];
    for (const list of byPin) list.reserve(pinCount);
  }

  /** Adds an instance called `name` of the module or cell `cell`. */
  addScope(parent: Scope, name: string, cell: string, at?: Location): Scope {
    this.pinsByScope = this.childrenByScope = undefined;
    this.scopeNames.push(name);
    this.scopeCells.push(cell);
    this.scopeLocations.push(at);
    return this.scopeParents.push(parent);
  }

  /** Makes a net known to probes and messages. `index` is its bit in the bus `name`. */
  nameNet(scope: Scope, net: Net, name: string, index?: number): void {
    this.nameScopes.push(scope);
    this.nameTexts.push(name);
    this.nameIndexes.push(index ?? NO_INDEX);
    this.namedNets.push(net);
  }

  /**
   * Adds one bit of a port of an instance, names `inner` after it, and returns the pin's number. `outer` is NO_NET
   * if it is unconnected. Give each pin an inner net of its own: the two act as one wire, in both directions, unless
   * a wire delay or a module path comes between them.
   */
  addPin(scope: Scope, direction: Direction, inner: Net, outer: Net, name: string, index?: number): number {
    this.pinsByScope = undefined;
    this.pinRows.push(this.namedNets.length);
    this.nameNet(scope, inner, name, index);
    this.pinDirections.push(direction === 'input' ? 0 : direction === 'output' ? 1 : 2);
    this.pinInnerNets.push(inner);
    this.pinOuterNets.push(outer);
    return this.pinScopes.push(scope);
  }

  /** Adds one bit of a port of the whole circuit, and names `net` after it. A bus goes in from its left-hand bit. */
  addPort(direction: Direction, net: Net, name: string, index?: number, at?: Location): void {
    const pin = this.addPin(TOP_SCOPE, direction, net, NO_NET, name, index);
    if (at) this.portLocations.set(pin, at);
  }

  ports(): (Pin & { readonly at?: Location })[] {
    return this.pinsOf(TOP_SCOPE).map((pin) => ({ ...pin, at: this.portLocations.get(pin.id) }));
  }

  netName(row: number): NetName {
    const index = this.nameIndexes.get(row);
    const name = { scope: this.nameScopes.get(row), net: this.namedNets.get(row), name: this.nameTexts[row] };
    return index === NO_INDEX ? name : { ...name, index };
  }

  nameTable(): NameTable {
    return {
      scopeNames: this.scopeNames,
      scopeParents: this.scopeParents.view(),
      scopes: this.nameScopes.view(),
      texts: this.nameTexts,
      indexes: this.nameIndexes.view(),
    };
  }

  pin(id: number): Pin {
    const row = this.pinRows.get(id);
    const index = this.nameIndexes.get(row);
    return {
      scope: this.pinScopes.get(id),
      net: this.pinInnerNets.get(id),
      name: this.nameTexts[row],
      index: index === NO_INDEX ? undefined : index,
      id,
      direction: DIRECTIONS[this.pinDirections.get(id)],
      outer: this.pinOuterNets.get(id),
    };
  }

  pinsOf(scope: Scope): Pin[] {
    this.pinsByScope ??= groupByKey(this.pinScopes.view(), this.scopeCount);
    return Array.from(rowsOf(this.pinsByScope, scope), (id) => this.pin(id));
  }

  childrenOf(scope: Scope): Int32Array {
    this.childrenByScope ??= groupByKey(this.scopeParents.view(), this.scopeCount);
    return rowsOf(this.childrenByScope, scope);
  }

  /** The instance names from the top down to `scope`. */
  pathOf(scope: Scope): string[] {
    const path: string[] = [];
    for (; scope !== TOP_SCOPE; scope = this.scopeParents.get(scope)) path.push(this.scopeNames[scope]);
    return path.reverse();
  }

  /** Whether `scope` is `ancestor` or lies inside it. */
  isWithin(scope: Scope, ancestor: Scope): boolean {
    while (scope > ancestor) scope = this.scopeParents.get(scope);
    return scope === ancestor;
  }
}
