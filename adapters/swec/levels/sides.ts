import { UnionFind } from '../../../base/union-find';
import type { BlockPins } from '../../../netlist/pins';
import { type Circuit, GROUND, type Named, type NodeIndex } from '../../../netlist/spice/circuit';

/** A capacitor up to this size between two signals does not keep them on one engine. */
const MOST_STRAY_FARADS = 5e-15;
/** The devices that the reader does not describe, and that conduct between their first two nodes alone. */
const TWO_ENDED = /^[BCDEFGHILRSVW]$/;

type Place = Pick<Named, 'scope' | 'name'>;

export const keyOf = (path: readonly string[]): string => path.join('.').toLowerCase();

/**
 * Shares the lines of a deck between two engines. Only a voltage can pass between them, so all that conducts to a moved
 * instance goes with it, up to gates and to nodes that sources hold.
 */
export class Sides {
  /** The instances whose lines are shared out one by one. Any other goes as a whole. */
  readonly opened = new Set(['']);
  /** By the key of a line, and by node: its member of `sets`. A node's is its own number. */
  private readonly members = new Map<string, number>();
  private readonly sets: UnionFind;
  /** For each node whose voltage is set, the source that sets it, if that is in the deck. */
  private readonly holders = new Map<NodeIndex, Place | undefined>();
  private readonly moved: ReadonlySet<number>;

  constructor(
    private readonly circuit: Circuit,
    pins: BlockPins,
    chosen: readonly (readonly string[])[],
  ) {
    this.open(chosen);
    this.findHeld(pins);
    const contacts = this.contacts();
    this.sets = new UnionFind(circuit.nodes.length + contacts.length + chosen.length);
    for (const [place, nodes] of contacts) {
      const member = this.memberOf([...place.scope, place.name]);
      for (const node of nodes) if (!this.holders.has(node)) this.sets.join(member, node);
    }
    for (const device of circuit.analogDevices) {
      const named = device.kind === 'coupling' ? device.inductors : device.kind === 'controlled' ? device.sensed : [];
      const known = named.map((name) => this.members.get(this.lineOf([...device.scope, ...name.split('.')])));
      for (const member of known) if (member) this.sets.join(member, this.memberOf([...device.scope, device.name]));
    }
    this.moved = new Set(chosen.map((path) => this.sets.find(this.memberOf(path))));
  }

  /** Of a device or an instance. */
  movesLine(path: readonly string[]): boolean {
    const member = this.members.get(this.lineOf(path));
    return member !== undefined && this.moved.has(this.sets.find(member));
  }

  /** Whether the moved side decides a node's voltage. */
  movesNode(node: NodeIndex): boolean {
    const holder = this.holders.get(node);
    return holder ? this.movesLine([...holder.scope, holder.name]) : this.moved.has(this.sets.find(node));
  }

  holdsANode({ scope, name }: Place): boolean {
    return [...this.holders.values()].some(
      (source) => source && keyOf([...source.scope, source.name]) === keyOf([...scope, name]),
    );
  }

  /** A line can be left out of a subcircuit only if that has no other instance. */
  private open(chosen: readonly (readonly string[])[]): void {
    const counts = new Map<string, number>();
    const subcircuits = new Map(this.circuit.instances.map(({ scope, subcircuit }) => [keyOf(scope), subcircuit]));
    for (const name of subcircuits.values()) counts.set(name, (counts.get(name) ?? 0) + 1);
    const whole = new Set(chosen.map(keyOf));
    for (const path of chosen) {
      for (let depth = 1; depth < path.length; depth++) {
        const key = keyOf(path.slice(0, depth));
        if (whole.has(key) || counts.get(subcircuits.get(key)!) !== 1) break;
        this.opened.add(key);
      }
    }
  }

  private findHeld({ pins, tiedSupplies }: BlockPins): void {
    const inputs = pins.flatMap(({ node, direction }) => (direction === 'input' ? node : []));
    for (const node of [GROUND, ...tiedSupplies.keys(), ...inputs]) this.holders.set(node, undefined);
    for (let count = 0; count < this.holders.size;) {
      count = this.holders.size;
      for (const source of this.circuit.voltageSources) {
        const free = [source.positive, source.negative].filter((node) => !this.holders.has(node));
        if (free.length === 1) this.holders.set(free[0], source);
      }
    }
  }

  /** Each device, with the nodes on which it conducts. */
  private contacts(): [Place, readonly NodeIndex[]][] {
    const { mosfets, resistors, capacitors, diodes, voltageSources, currentSources, analogDevices, others } =
      this.circuit;
    type Contact = [Place, readonly NodeIndex[]];
    const isStray = ({ farads }: { farads: number }): boolean => farads <= MOST_STRAY_FARADS;
    const pinsRound = ({ scope }: Named): readonly NodeIndex[] =>
      this.circuit.instances.find((instance) => keyOf(instance.scope) === keyOf(scope))?.pinNodes ?? [];
    return [
      ...mosfets.map((each): Contact => [each, [each.drain, each.source, each.bulk]]),
      ...[...resistors, ...diodes, ...voltageSources, ...currentSources].map((each): Contact => [
        each,
        [each.positive, each.negative],
      ]),
      ...capacitors.map((each): Contact => {
        const ends = [each.positive, each.negative].filter((node) => !this.holders.has(node));
        // Within an instance, one to a supply is part of the load of its pin.
        const isLoad = ends.length === 1 && !this.opened.has(keyOf(each.scope));
        return [each, isLoad || (ends.length === 2 && isStray(each)) ? [] : ends];
      }),
      ...analogDevices.map((each): Contact => [
        each,
        each.kind === 'controlled' ? each.terminals.slice(0, 2) : each.terminals,
      ]),
      ...others.map((each): Contact => [
        each,
        [...each.terminals, ...(TWO_ENDED.test(each.letter) ? [] : pinsRound(each))],
      ]),
    ];
  }

  /** The line of an opened instance that is, or holds, a device. */
  private lineOf(path: readonly string[]): string {
    let depth = 1;
    while (depth < path.length && this.opened.has(keyOf(path.slice(0, depth)))) depth++;
    return keyOf(path.slice(0, depth));
  }

  private memberOf(path: readonly string[]): number {
    const line = this.lineOf(path);
    if (!this.members.has(line)) this.members.set(line, this.circuit.nodes.length + this.members.size);
    return this.members.get(line)!;
  }
}
