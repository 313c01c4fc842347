import type { HostedScope } from '../../../backplane/contract';
import { type GateCircuit, NO_CELL, type Scope, TOP_SCOPE } from '../../../netlist/gates';
import { Suffix } from './modules';
import type { Sides } from './sides';

/** An instance's name in the module that holds it, with the generate blocks between them. */
export interface Place {
  /** Absent for the top of the circuit. */
  readonly owner?: HostedScope;
  readonly name: string;
}

export function pathOf(scope: HostedScope): string {
  return scope.parent ? `${pathOf(scope.parent)}.${scope.name}` : scope.name;
}

/** The instance that a scope is, or whose generate block it is. */
export function instanceOf(scope: HostedScope): HostedScope {
  return scope.type === undefined ? instanceOf(scope.parent!) : scope;
}

/** What stands before the names in a scope, as the gate adapter has them. */
export function prefixOf(scope: HostedScope): string {
  return scope.type === undefined ? `${prefixOf(scope.parent!)}${scope.name}.` : '';
}

/** The two simulators count the generate blocks that have no name in different ways. */
export const plainName = (name: string): string =>
  name.includes('genblk') ? name.replace(/\bgenblk\d+/g, 'genblk') : name;

/** Icarus's instances, by what they are to the gate adapter. */
export class Layout {
  /** The outermost instances on gates. */
  readonly roots: HostedScope[] = [];
  /** Those, and the instances and generate blocks that their shells hold. */
  readonly shells = new Set<HostedScope>();
  readonly macros: HostedScope[] = [];
  /** The other instances. */
  readonly hosted: HostedScope[] = [];
  readonly byPath = new Map<string, HostedScope>();
  /** The instance that is the top of the circuit. */
  readonly top?: HostedScope;

  private readonly withinMacros = new Set<HostedScope>();

  constructor(
    readonly tops: readonly HostedScope[],
    sides: Sides,
    topName: string,
  ) {
    const visit = (scope: HostedScope, isInShell: boolean, isInMacro: boolean): void => {
      const { type } = scope;
      const isRoot = !isInShell && type !== undefined && sides.shells.has(type);
      const isMacro = isInShell && type !== undefined && !type.endsWith(Suffix.Shell);
      const isShell = isRoot || (isInShell && !isMacro);
      this.byPath.set(pathOf(scope), scope);
      if (isInMacro) this.withinMacros.add(scope);
      if (isRoot) this.roots.push(scope);
      if (isShell) this.shells.add(scope);
      else if (type !== undefined) (isMacro ? this.macros : this.hosted).push(scope);
      for (const child of scope.children) visit(child, isShell, isMacro || (isInMacro && !isRoot));
    };
    for (const scope of tops) visit(scope, false, false);
    this.top = tops.find(({ name }) => name === topName);
  }

  get isTopOnGates(): boolean {
    return this.top !== undefined && this.roots.includes(this.top);
  }

  /** A macro has no instances in the circuit, so a netlist within one stands at the top, under its whole path. */
  placeOf(scope: HostedScope): Place {
    const { parent, name } = scope;
    if (!parent) return { name };
    if (this.withinMacros.has(scope)) return { name: this.nameOf(scope) };
    const owner = instanceOf(parent);
    return { owner: owner === this.top ? undefined : owner, name: prefixOf(parent) + name };
  }

  /** Whether the circuit has it under Icarus's own name, since its parent is no netlist. */
  isStoodIn({ parent }: HostedScope): boolean {
    return !parent || !this.shells.has(parent);
  }

  /** Its path in the block. */
  nameOf(scope: HostedScope): string {
    const path = pathOf(scope);
    return scope === this.top
      ? ''
      : path.startsWith(`${this.top?.name}.`)
        ? path.slice(this.top!.name.length + 1)
        : path;
  }
}

/** Finds Icarus's instances in the circuit. It opens the cells whose parts are asked for. */
export class ScopeFinder {
  private readonly children = new Map<Scope, Map<string, Scope>>();

  constructor(
    private readonly layout: Layout,
    private readonly circuit: GateCircuit,
  ) {}

  find(instance: HostedScope): Scope | undefined {
    if (instance === this.layout.top) return TOP_SCOPE;
    const { owner, name } = this.layout.placeOf(instance);
    const parent = owner ? this.find(owner) : TOP_SCOPE;
    if (parent === undefined) return undefined;
    if (!this.children.has(parent)) {
      this.open(parent, 'the bench names a part of it');
      const { circuit } = this;
      const entries = Array.from(circuit.childrenOf(parent), (child): [string, Scope] => [
        circuit.scopeNames[child],
        child,
      ]);
      this.children.set(
        parent,
        new Map([...entries.map(([own, child]) => [plainName(own), child] as const), ...entries]),
      );
    }
    const children = this.children.get(parent)!;
    return this.layout.isStoodIn(instance) ? children.get(name) : children.get(plainName(name));
  }

  open(scope: Scope, reason: string): void {
    const cell = this.circuit.cells.at(scope);
    if (cell !== NO_CELL) this.circuit.cells.open(cell, reason);
  }
}
