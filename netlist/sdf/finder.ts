import { listOf } from '../annotation/editor';
import type { GateCircuit, Pin, Scope } from '../gates';

const unescaped = (text: string): string => (text.includes('\\') ? text.replace(/\\(.)/g, '$1') : text);

/** Finds the instances and pins that an SDF file names. */
export class Finder {
  private readonly children = new Map<Scope, Map<string, Scope>>();
  private scopesByCell?: Map<string, Scope[]>;

  constructor(private readonly circuit: GateCircuit) {}

  instancesOf(cell: string): readonly Scope[] {
    if (!this.scopesByCell) {
      const scopes = (this.scopesByCell = new Map<string, Scope[]>());
      this.circuit.scopeCells.forEach((name, scope) => listOf(scopes, name).push(scope));
    }
    return this.scopesByCell.get(cell) ?? [];
  }

  instance(from: Scope, path: string, divider: string): Scope | undefined {
    return path === '' ? from : this.search(from, path, divider, (scope, last) => this.child(scope, last));
  }

  /** A pin, or the bits of a bus from the left. `pinsOf` lists those of an instance. */
  pins(from: Scope, path: string, divider: string, pinsOf: (scope: Scope) => readonly Pin[]): Pin[] | undefined {
    return this.search(from, path, divider, (scope, last) => selectPins(pinsOf(scope), last));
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

  private child(scope: Scope, name: string): Scope | undefined {
    const { circuit } = this;
    let byName = this.children.get(scope);
    if (!byName) {
      byName = new Map(Array.from(circuit.childrenOf(scope), (child) => [circuit.scopeNames[child], child]));
      this.children.set(scope, byName);
    }
    return byName.get(unescaped(name));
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
