import { type DiagnosticCode, type Diagnostics, didYouMean, type Location } from '../../../base/diagnostic';
import { type GateCircuit, GateKind, type Pin, type Scope, TOP_SCOPE, UNSTATED } from '../../../netlist/gates';
import { type BitName, formatBitName, type Supply, supplyOf } from '../../../netlist/names';
import { parseNodeName } from '../../../netlist/pins';
import { type Library, listSubcircuits, type SubcircuitSummary } from '../../../netlist/spice';
import { type Selection, STAYS } from './select';

/** An instance that a subcircuit stands in for. */
export interface BoundCell {
  readonly scope: Scope;
  readonly move: number;
  readonly subcircuit: string;
  /** By the subcircuit's names, without supplies. */
  readonly pins: ReadonlyMap<string, Pin>;
  /** The subcircuit's supply pins whose names are none of the usual ones. */
  readonly supplies: readonly (readonly [string, Supply])[];
  readonly at: Location;
}

/** Binds the cells of moved instances to subcircuits, the outermost first. Throws an InputError. */
export class Binding {
  readonly cells: BoundCell[] = [];
  /** The plain assignments between the cells. */
  readonly copies: number[] = [];
  /** By scope: whether it is a bound cell or lies in one. */
  readonly isInCell: Uint8Array;
  /** By scope: whether something within it runs at another level than it does. */
  readonly isMixed: Uint8Array;

  private readonly subcircuits: ReadonlyMap<string, SubcircuitSummary>;
  private readonly refusedCells = new Set<string>();

  constructor(
    readonly circuit: GateCircuit,
    readonly selection: Selection,
    readonly library: Library,
    private readonly diagnostics: Diagnostics,
  ) {
    const { moveOf } = selection;
    const { scopeCount, scopeParents } = circuit;
    this.subcircuits = new Map(listSubcircuits(library).map((each) => [each.name.toLowerCase(), each]));
    this.isInCell = new Uint8Array(scopeCount);
    this.isMixed = new Uint8Array(scopeCount);
    for (let scope = scopeCount - 1; scope > TOP_SCOPE; scope--) {
      const parent = scopeParents.get(scope);
      if (this.isMixed[scope] || moveOf[scope] !== moveOf[parent]) this.isMixed[parent] = 1;
    }
    for (let scope = TOP_SCOPE; scope < scopeCount; scope++) {
      if (scope !== TOP_SCOPE && this.isInCell[scopeParents.get(scope)]) this.isInCell[scope] = 1;
      else if (moveOf[scope] !== STAYS && !this.isMixed[scope]) this.bind(scope);
    }
    this.sortGlue();
    diagnostics.throwIfErrors();
  }

  subcircuitOf(scope: Scope): SubcircuitSummary | undefined {
    return this.subcircuits.get(this.circuit.scopeCells[scope].toLowerCase());
  }

  private bind(scope: Scope): void {
    const subcircuit = this.subcircuitOf(scope);
    if (!subcircuit) return;
    this.isInCell[scope] = 1;
    const pins = new Map<string, Pin>();
    const { supplies } = this.circuit;
    for (const pin of this.circuit.pinsOf(scope).filter(({ name }) => !supplies.of(name))) {
      const name = namesakeIn(subcircuit, pin);
      if (name !== undefined && !pins.has(name)) pins.set(name, pin);
      else {
        const message = `subcircuit "${subcircuit.name}" has no pin "${formatBitName(pin)}", which ${this.describe(scope)} has`;
        this.refuse(scope, 'unknown-pin', message, subcircuit.at, `its pins are ${subcircuit.pins.join(' ')}`);
      }
    }
    const isGlobal = (name: string): boolean => this.library.globalNodes.has(name.toLowerCase());
    const spare = subcircuit.pins.find((name) => !pins.has(name) && !supplies.of(name) && !isGlobal(name));
    if (spare !== undefined) {
      const message = `subcircuit "${subcircuit.name}" has a pin "${spare}", which ${this.describe(scope)} lacks`;
      const hint = 'list it under "supplies", or declare it ".global" and drive it in the deck';
      this.refuse(scope, 'unbound-pin', message, subcircuit.at, hint);
    }
    this.cells.push({
      scope,
      move: this.selection.moveOf[scope],
      subcircuit: subcircuit.name,
      pins,
      supplies: subcircuit.pins.flatMap((name) => {
        const supply = supplies.of(name);
        return supply && supply !== supplyOf(name) ? [[name, supply] as const] : [];
      }),
      at: this.locate(scope),
    });
  }

  /** Between its cells, a moved instance may have only wires and ties. */
  private sortGlue(): void {
    const { circuit } = this;
    const isGlue = (scope: Scope): boolean => this.selection.moveOf[scope] !== STAYS && !this.isInCell[scope];
    for (let gate = 0; gate < circuit.gateCount; gate++) {
      const [scope, kind, stated] = [circuit.gateScopes, circuit.gateKinds, circuit.gateDelays].map((list) =>
        list.get(gate),
      );
      if (!isGlue(scope) || kind === GateKind.Constant) continue;
      const isPrompt = stated === UNSTATED || circuit.delays[stated].rise + circuit.delays[stated].fall === 0;
      if (kind === GateKind.Copy && isPrompt && !circuit.gateStrengths.has(gate)) this.copies.push(gate);
      else this.refuseLogic(scope);
    }
    for (const { scope } of circuit.paths)
      if (isGlue(scope) && circuit.childrenOf(scope).length === 0) this.refuseLogic(scope);
  }

  private refuseLogic(scope: Scope): void {
    const { circuit } = this;
    const { moves, moveOf } = this.selection;
    const move = moves[moveOf[scope]];
    const hasCells = circuit.childrenOf(scope).some((child) => this.isInCell[child]);
    // A library's cell is often a wrapper around a module without the drive strength in its name.
    const parent = circuit.scopeParents.get(scope);
    if (scope !== move.scope && circuit.scopeCells[parent].startsWith(circuit.scopeCells[scope])) scope = parent;
    const cell = circuit.scopeCells[scope];
    if (this.refusedCells.has(cell)) return;
    const start = `${this.describe(scope)} cannot run on ${move.adapter}`;
    if (hasCells) {
      const message = `${start}, since it holds primitives or behavioural logic beside its cells`;
      return this.refuse(
        scope,
        'logic-without-cell',
        message,
        this.locate(scope),
        'synthesise it to cells, or move only the cells, as in "instance.*"',
      );
    }
    const known = [...this.subcircuits.values()].map(({ name }) => name);
    const hint =
      this.library.sectionHint ??
      didYouMean(cell, known) ??
      'add its SPICE file to "files", or synthesise it to cells that have one';
    this.refuse(scope, 'no-subcircuit', `${start}, since there is no subcircuit "${cell}"`, this.locate(scope), hint);
  }

  /** One fault for each kind of cell. */
  private refuse(scope: Scope, code: DiagnosticCode, message: string, at: Location, hint: string): void {
    const cell = this.circuit.scopeCells[scope];
    if (!this.refusedCells.has(cell)) this.diagnostics.error(code, message, at, hint);
    this.refusedCells.add(cell);
  }

  private describe(scope: Scope): string {
    const cell = this.circuit.scopeCells[scope];
    return scope === TOP_SCOPE ? `module "${cell}"` : `instance "${this.circuit.pathOf(scope).join('.')}" of "${cell}"`;
  }

  private locate(scope: Scope): Location {
    return this.circuit.scopeLocations[scope] ?? this.selection.moves[this.selection.moveOf[scope]].at;
  }
}

/** The subcircuit's pin of the same name, in any case and with either kind of brackets. */
export function namesakeIn({ pins }: SubcircuitSummary, bit: BitName): string | undefined {
  const wanted = formatBitName(bit).toLowerCase();
  return pins.find((name) => formatBitName(parseNodeName(name)).toLowerCase() === wanted);
}
