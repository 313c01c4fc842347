import type { Location } from '../../base/diagnostic';
import { NameMap } from '../name-map';
import { CheckValue, PathValue } from './cell-values';
import { Copier } from './copy';
import { type Net, NO_NET, type Scope, TOP_SCOPE } from './elements';
import type { FlatCircuit } from './flat-circuit';
import type { Pin } from './hierarchy';
import { IntList } from './int-list';
import type { ModulePath, Timing, TimingCheck, TransitionDelays } from './timing';

/** The one instance in a prototype. */
export const CELL_SCOPE: Scope = 1;

/** One instance of a library cell, numbered from 0. */
export type Cell = number;
export const NO_CELL = -1;

const NO_FILE = -1;

/** Where a check was stated, from its values. */
export function placeOfCheck(files: readonly string[], values: Int32Array, slot: number): Location | undefined {
  const file = values[slot + CheckValue.File];
  if (file === NO_FILE) return undefined;
  return { file: files[file], line: values[slot + CheckValue.Line], column: values[slot + CheckValue.Column] };
}

/** A GateCircuit. Its cells have types, whose prototypes are such circuits in their turn. */
type Prototype = FlatCircuit & { readonly cells: Cells };

/** A kind of library cell. */
export class CellType {
  readonly name: string;
  /** Those of the prototype's instance. */
  readonly pins: readonly Pin[];
  /** By name: the places in `pins` of those that are no bit of a bus. */
  readonly scalarPins = new NameMap<number>();
  /** The prototype's names of all that lies behind the pins. */
  readonly innerRows: readonly number[];
  /** The modules that it is built of. */
  readonly innerCells: ReadonlySet<string>;
  readonly gateCount: number;
  /** The timing that its model states. */
  readonly modelled: CellVariant;

  /** `prototype` has one instance, whose pins have nets outside it. They become its ports. */
  constructor(readonly prototype: Prototype) {
    this.name = prototype.scopeCells[CELL_SCOPE];
    this.pins = prototype.pinsOf(CELL_SCOPE);
    this.pins.forEach(({ name, index }, place) => index === undefined && this.scalarPins.set(name, place));
    this.innerRows = [...prototype.namedNets.view().keys()].slice(this.pins.length);
    this.innerCells = new Set(prototype.scopeCells.slice(CELL_SCOPE + 1));
    this.gateCount = prototype.gateScopes.view().filter((scope) => scope !== TOP_SCOPE).length;
    this.modelled = new CellVariant(this, prototype);
    for (const { direction, outer, name, index } of this.pins) prototype.addPort(direction, outer, name, index);
  }
}

/**
 * The paths and checks that some instances of a type share, on the nets of its prototype. Annotation may split them or
 * add to them, which makes another variant. The delays and limits in them do not count: each instance has its own.
 */
export class CellVariant implements Timing {
  readonly paths: ModulePath[];
  readonly checks: TimingCheck[];
  /** Where the values of each path and check lie among an instance's. */
  readonly pathSlots: readonly number[];
  readonly checkSlots: readonly number[];
  readonly valueCount: number;

  /** What `earlier` has keeps its slots. */
  constructor(
    readonly type: CellType,
    { paths, checks }: Timing,
    earlier?: CellVariant,
  ) {
    let count = earlier?.valueCount ?? 0;
    const take = (size: number): number => (count += size) - size;
    this.paths = paths;
    this.checks = checks;
    this.pathSlots = paths.map((_, path) => earlier?.pathSlots[path] ?? take(PathValue.Count));
    this.checkSlots = checks.map((_, check) => earlier?.checkSlots[check] ?? take(CheckValue.Count));
    this.valueCount = count;
  }

  get hasTiming(): boolean {
    return this.valueCount > 0;
  }
}

/**
 * The library cells of a circuit that are closed. Such a cell has its scope and pins in the circuit, and nothing else:
 * its type has the gates, its variant the paths and checks, and its own delays and limits are numbers in one array.
 * Opening it puts all that into the circuit, for code that works on gates.
 */
export class Cells {
  // By cell.
  readonly scopes = new IntList();
  /** Its pins follow this one, in the order of its type's. */
  readonly firstPins = new IntList();
  /** Undefined once it is open. */
  readonly variants: (CellVariant | undefined)[] = [];
  readonly valueStarts = new IntList();

  readonly values = new IntList();
  /** Those that CheckValue.File counts. */
  readonly files: string[] = [];
  /** By reason and type: how many cells with timing have been opened. */
  readonly opened = new Map<string, Map<string, number>>();

  private readonly byScope = new IntList();
  private readonly modelledValues = new Map<CellType, Int32Array>();

  constructor(private readonly circuit: FlatCircuit) {}

  get count(): number {
    return this.variants.length;
  }

  get types(): Iterable<CellType> {
    return this.modelledValues.keys();
  }

  /** Makes `scope` a cell with the timing of its model. */
  add(type: CellType, scope: Scope, firstPin: number): void {
    while (this.byScope.length <= scope) this.byScope.push(NO_CELL);
    this.byScope.set(scope, this.scopes.push(scope));
    this.firstPins.push(firstPin);
    this.variants.push(type.modelled);
    const start = this.values.length;
    this.valueStarts.push(start);
    const values = this.modelledValues.get(type);
    if (values) return this.values.append(values);
    const { paths, checks, pathSlots, checkSlots, valueCount } = type.modelled;
    this.values.append(new Int32Array(valueCount));
    paths.forEach(({ delays }, path) => this.setDelays(start + pathSlots[path], delays));
    checks.forEach(({ limit, at }, check) => this.setLimit(start + checkSlots[check], limit, at));
    this.modelledValues.set(type, this.values.view().slice(start));
  }

  /** Makes `scope` a cell like a closed one of another circuit, with its delays and limits. */
  addCopy(from: Cells, cell: Cell, scope: Scope, firstPin: number): void {
    // The values count files from the same start.
    if (this.count === 0) this.files.push(...from.files);
    const variant = from.variants[cell]!;
    this.add(variant.type, scope, firstPin);
    this.change(this.count - 1, variant);
    this.valuesOf(this.count - 1).set(from.valuesOf(cell));
  }

  /** The instances that are closed cells. */
  closedScopes(): Scope[] {
    return Array.from(this.scopes.view()).filter((_, cell) => this.variants[cell]);
  }

  /** The closed cell that is this instance, or NO_CELL. */
  at(scope: Scope): Cell {
    const cell = scope < this.byScope.length ? this.byScope.items[scope] : NO_CELL;
    return cell !== NO_CELL && this.variants[cell] ? cell : NO_CELL;
  }

  /** Whether this instance is a cell that is closed, or was. */
  wasClosed(scope: Scope): boolean {
    return scope < this.byScope.length && this.byScope.get(scope) !== NO_CELL;
  }

  /** Gives a cell a variant that has come of its present one. The new values are 0. */
  change(cell: Cell, variant: CellVariant): void {
    const { values, valueStarts } = this;
    const [start, count] = [valueStarts.get(cell), this.variants[cell]!.valueCount];
    this.variants[cell] = variant;
    if (variant.valueCount === count) return;
    const newStart = start + count === values.length ? start : values.length;
    values.fillTo(newStart + variant.valueCount, 0);
    values.items.copyWithin(newStart, start, start + count);
    valueStarts.set(cell, newStart);
  }

  /** Those of a closed cell, valid until any cell changes its variant. */
  valuesOf(cell: Cell): Int32Array {
    const start = this.valueStarts.get(cell);
    return this.values.items.subarray(start, start + this.variants[cell]!.valueCount);
  }

  delaysAt(slot: number): TransitionDelays {
    return [this.values.get(slot + PathValue.Rise), this.values.get(slot + PathValue.Fall)];
  }

  setDelays(slot: number, delays: TransitionDelays): void {
    this.values.set(slot + PathValue.Rise, delays[0]);
    this.values.set(slot + PathValue.Fall, delays[delays.length - 1]);
  }

  setLimit(slot: number, limit: number, at: Location | undefined): void {
    const { values, files } = this;
    if (at && !files.includes(at.file)) files.push(at.file);
    values.set(slot + CheckValue.Limit, limit);
    values.set(slot + CheckValue.File, at ? files.indexOf(at.file) : NO_FILE);
    values.set(slot + CheckValue.Line, at?.line ?? 0);
    values.set(slot + CheckValue.Column, at?.column ?? 0);
  }

  /** The checks of a closed cell with its own limits, on the nets of its prototype. */
  checksOf(cell: Cell): TimingCheck[] {
    const { checks, checkSlots } = this.variants[cell]!;
    const values = this.values.view();
    return checks.map((check, index) => {
      const slot = this.valueStarts.get(cell) + checkSlots[index];
      return { ...check, limit: values[slot + CheckValue.Limit], at: placeOfCheck(this.files, values, slot) };
    });
  }

  /** The sum over all closed cells. */
  total(amountOf: (variant: CellVariant) => number): number {
    let total = 0;
    for (const variant of this.variants) if (variant) total += amountOf(variant);
    return total;
  }

  noteOpened(type: string, reason: string): void {
    const counts = this.opened.get(reason) ?? new Map<string, number>();
    this.opened.set(reason, counts.set(type, (counts.get(type) ?? 0) + 1));
  }

  /** The names behind the pins are added in the order of the cells, and of each type's `innerRows`. */
  openAll(reason: string, isChosen: (type: CellType) => boolean = () => true): void {
    this.variants.forEach((variant, cell) => variant && isChosen(variant.type) && this.open(cell, reason));
  }

  /** Without a reason, it is not counted among those that run slowly. */
  open(cell: Cell, reason?: string): void {
    const { circuit } = this;
    const variant = this.variants[cell]!;
    const { prototype, name } = variant.type;
    const netOf = this.placeNets(cell);
    const scopeOf = this.placeHierarchy(cell, netOf);
    const copier = new Copier(prototype, circuit, netOf, scopeOf);
    for (let gate = 0; gate < prototype.gateCount; gate++) copier.addGate(gate);
    for (const net of prototype.joinedNets.view()) circuit.joinedNets.push(netOf(net));
    for (const signal of prototype.delayedSignals) copier.addDelayedSignal(signal);
    const start = this.valueStarts.get(cell);
    variant.paths.forEach((path, index) =>
      copier.addPath({ ...path, delays: this.delaysAt(start + variant.pathSlots[index]) }),
    );
    for (const check of this.checksOf(cell)) copier.addCheck(check);
    this.variants[cell] = undefined;
    if (variant.hasTiming && reason !== undefined) this.noteOpened(name, reason);
  }

  /** Returns where each net of the prototype lies in the circuit. It is added when first asked for. */
  private placeNets(cell: Cell): (net: Net) => Net {
    const { circuit } = this;
    const { prototype, pins } = this.variants[cell]!.type;
    const nets = new Int32Array(prototype.netCount).fill(NO_NET);
    pins.forEach(({ net }, pin) => (nets[net] = circuit.pinInnerNets.get(this.firstPins.get(cell) + pin)));
    return (net) => {
      if (net === NO_NET) return NO_NET;
      if (nets[net] === NO_NET) nets[net] = circuit.addNet();
      circuit.setNetType(nets[net], prototype.netTypes.get(net));
      return nets[net];
    };
  }

  /** Adds the instances, pins and names within a cell. Returns where each scope of the prototype lies. */
  private placeHierarchy(cell: Cell, netOf: (net: Net) => Net): (scope: Scope) => Scope {
    const { circuit } = this;
    const { prototype, pins, innerRows } = this.variants[cell]!.type;
    const { scopeParents, scopeNames, scopeCells, scopeLocations } = prototype;
    const scopes = new Array<Scope>(CELL_SCOPE + 1).fill(this.scopes.get(cell));
    for (let scope = scopes.length; scope < prototype.scopeCount; scope++) {
      const parent = scopes[scopeParents.get(scope)];
      scopes.push(circuit.addScope(parent, scopeNames[scope], scopeCells[scope], scopeLocations[scope]));
    }
    const pinRows = prototype.pinRows.view();
    let pin = pins.length;
    for (const row of innerRows) {
      const { scope, net, name, index } = prototype.netName(row);
      if (pinRows[pin] !== row) circuit.nameNet(scopes[scope], netOf(net), name, index);
      else {
        const { direction, outer } = prototype.pin(pin++);
        circuit.addPin(scopes[scope], direction, netOf(net), netOf(outer), name, index);
      }
    }
    return (scope) => scopes[scope];
  }
}
