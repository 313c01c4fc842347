import { CELL_SCOPE, type CellType, NO_CELL, type Pin, type Scope, TOP_SCOPE } from '../gates';
import { NameMap } from '../name-map';
import type { TimingEditor } from './editor';
import { listOf } from './structure';

const unescaped = (text: string): string => (text.includes('\\') ? text.replace(/\\(.)/g, '$1') : text);
const PUNCTUATION = /[./\\[]/;
/** A name that is followed by each divider. */
const STEPS: Record<string, RegExp> = { '.': /((?:[^\\.]|\\.)*)\./y, '/': /((?:[^\\/]|\\.)*)\//y };

export const NO_PIN = -3;

/** Finds the instances and pins that an SDF or SPEF file names. It opens the cells whose parts are named. */
export class Finder {
  private readonly children = new Map<Scope, NameMap<Scope>>();
  private readonly scopesByCell = new Map<string, Scope[]>();
  private listedCount = 0;
  private lastChild: Scope = TOP_SCOPE;

  constructor(
    private readonly editor: TimingEditor,
    private readonly format: 'SDF' | 'SPEF',
  ) {}

  instancesOf(cell: string): readonly Scope[] {
    this.open(({ innerCells }) => innerCells.has(cell));
    const { scopeCells } = this.editor.circuit;
    const scopes = this.scopesByCell;
    for (; this.listedCount < scopeCells.length; this.listedCount++)
      listOf(scopes, scopeCells[this.listedCount]).push(this.listedCount);
    return scopes.get(cell) ?? [];
  }

  instance(from: Scope, path: string, divider: string): Scope | undefined {
    if (path === '') return from;
    if (!PUNCTUATION.test(path)) return this.nextChild(from, path);
    return this.search(from, path, divider, (scope, last) => this.child(scope, last));
  }

  /** The number of a scalar pin of a closed cell, by the first reading that `pins` would try. Otherwise NO_PIN. */
  cellPin(from: Scope, path: string, divider: string): number {
    const { cells } = this.editor.circuit;
    const mark = divider.charCodeAt(0);
    let end = path.length - 1;
    while (end >= 0 && path.charCodeAt(end) !== mark) end--;
    if (end < 0) return NO_PIN;
    const owner = this.children.get(from)?.getIn(path, 0, end) ?? this.ownerOf(from, path, end, divider);
    const cell = owner === undefined ? NO_CELL : cells.at(owner);
    const place =
      cell === NO_CELL ? undefined : cells.variants[cell]!.type.scalarPins.getIn(path, end + 1, path.length);
    return place === undefined ? NO_PIN : cells.firstPins.get(cell) + place;
  }

  /** A pin, or the bits of a bus from the left: of those that carry an instance's timing, or of its own. */
  pins(from: Scope, path: string, divider: string, areTimed: boolean): Pin[] | undefined {
    const { editor } = this;
    // Nearly all are a plain name, or two.
    const end = path.lastIndexOf(divider);
    const owner = end < 0 ? from : this.children.get(from)?.get(path.slice(0, end));
    const pins = owner === undefined ? [] : areTimed ? editor.timedPinsOf(owner) : editor.pinsOf(owner);
    const name = path.slice(end + 1);
    for (let place = 0; place < pins.length; place++) {
      if (pins[place].name === name && pins[place].index === undefined) return [pins[place]];
    }
    return this.search(from, path, divider, (scope, last) =>
      selectPins(areTimed ? editor.timedPinsOf(scope) : editor.pinsOf(scope), last),
    );
  }

  /** Writers mix the dividers, and leave those in a flattened name unescaped. So those readings are tried next. */
  private search<Found>(
    from: Scope,
    path: string,
    divider: string,
    findLast: (scope: Scope, last: string) => Found | undefined,
  ): Found | undefined {
    const walk = (scope: Scope, start: number, dividers: string): Found | undefined => {
      for (let end = start; end < path.length; end++) {
        if (path[end] === '\\') end++;
        else if (dividers.includes(path[end])) {
          const child = this.child(scope, path.slice(start, end));
          const found = child === undefined ? undefined : walk(child, end + 1, dividers);
          if (found !== undefined) return found;
        }
      }
      return findLast(scope, path.slice(start));
    };
    return walk(from, 0, divider) ?? walk(from, 0, './');
  }

  /** The instance that a path names before the divider at `end`, if each divider on the way is one. */
  private ownerOf(from: Scope, path: string, end: number, divider: string): Scope | undefined {
    const step = STEPS[divider];
    let scope: Scope | undefined = from;
    for (step.lastIndex = 0; scope !== undefined && step.lastIndex <= end;) {
      const name = step.exec(path)?.[1];
      scope = name === undefined ? undefined : this.child(scope, name);
    }
    return scope;
  }

  /** Files tend to list instances in the netlist's order, and to compare is quicker than to look up. */
  private nextChild(scope: Scope, name: string): Scope | undefined {
    const { scopeNames, scopeParents } = this.editor.circuit;
    const next = this.lastChild + 1;
    const isNext = next < scopeNames.length && scopeNames[next] === name && scopeParents.get(next) === scope;
    const child = isNext ? next : this.child(scope, name);
    this.lastChild = child ?? next;
    return child;
  }

  private child(scope: Scope, written: string): Scope | undefined {
    const { circuit } = this.editor;
    const name = unescaped(written);
    const cell = circuit.cells.at(scope);
    if (cell !== NO_CELL) {
      const { type } = circuit.cells.variants[cell]!;
      const { prototype } = type;
      if (!prototype.childrenOf(CELL_SCOPE).some((child) => prototype.scopeNames[child] === name)) return undefined;
      this.open((other) => other === type);
    }
    return (this.children.get(scope) ?? this.listChildren(scope)).get(name);
  }

  private listChildren(scope: Scope): NameMap<Scope> {
    const { circuit } = this.editor;
    const children = circuit.childrenOf(scope);
    const byName = new NameMap<Scope>();
    for (let place = 0; place < children.length; place++)
      byName.set(circuit.scopeNames[children[place]], children[place]);
    this.children.set(scope, byName);
    return byName;
  }

  private open(isChosen: (type: CellType) => boolean): void {
    this.editor.openCells(`the ${this.format} file names its parts`, isChosen);
  }
}

/** `a[1]` is first taken for a bit of a bus and `a\[1\]` for a scalar, and then each for the other. */
function selectPins(pins: readonly Pin[], written: string): Pin[] | undefined {
  const text = unescaped(written);
  const whole = pins.filter(({ name }) => name === text);
  const [, bus, left, right = left] = /^(.+)\[(-?\d+)(?::(-?\d+))?\]$/.exec(text) ?? [];
  if (bus === undefined || (whole.length > 0 && written.endsWith('\\]'))) return whole.length > 0 ? whole : undefined;
  const [first, last] = [Number(left), Number(right)];
  const bits = pins
    .filter(({ name, index }) => name === bus && index !== undefined && (index - first) * (index - last) <= 0)
    .sort((one, other) => Math.abs(one.index! - first) - Math.abs(other.index! - first));
  if (bits.length === Math.abs(first - last) + 1) return bits;
  return whole.length > 0 ? whole : undefined;
}
