import type { LoadRequest } from '../../../backplane/contract';
import { didYouMean, type Location } from '../../../base/diagnostic';
import { matchesGlob } from '../../../base/glob';
import { CELL_SCOPE, type GateCircuit, NO_CELL, type Scope, TOP_SCOPE } from '../../../netlist/gates';
import type { GateOptions } from '../declaration';

/** In `Selection.moveOf`: the scope stays at gate level. */
export const STAYS = -1;

/** An instance that goes to another adapter, with all that it holds and no other entry names. */
export interface Move {
  readonly scope: Scope;
  readonly adapter: string;
  readonly at: Location;
}

export interface Selection {
  readonly moves: readonly Move[];
  /** By scope. */
  readonly moveOf: Int32Array;
}

/** Opens the cells that an entry names, lies round or reaches into. The others stay on the fast path. */
export function openMovedCells(circuit: GateCircuit, entries: readonly string[]): void {
  const { cells, scopeParents } = circuit;
  const isNamed = (path: readonly string[]): boolean => entries.some((text) => matchesGlob(text, path.join('.')));
  const isCovered = new Uint8Array(circuit.scopeCount);
  for (let scope = TOP_SCOPE + 1; scope < isCovered.length; scope++) {
    const [path, cell] = [circuit.pathOf(scope), cells.at(scope)];
    isCovered[scope] = isCovered[scopeParents.get(scope)] || Number(isNamed(path));
    if (cell === NO_CELL) continue;
    const { prototype } = cells.variants[cell]!.type;
    const isInnerNamed = (_: string, inner: Scope): boolean =>
      inner > CELL_SCOPE && isNamed([...path, ...prototype.pathOf(inner).slice(1)]);
    if (isCovered[scope] || prototype.scopeNames.some(isInnerNamed)) cells.open(cell);
  }
}

/** An entry applies to the outermost instances that it matches. A name comes before a glob, and a later glob first. */
export function selectLevels(circuit: GateCircuit, request: LoadRequest<GateOptions>): Selection {
  const paths = circuit.scopeNames.map((_, scope) => circuit.pathOf(scope).join('.'));
  const entries = Object.entries(request.options.levels ?? {});
  const isGlob = (text: string): number => Number(/[*?]/.test(text));
  const chosen = new Map<Scope, Move>();
  for (const [text, adapter] of entries.sort(([one], [other]) => isGlob(other) - isGlob(one))) {
    const at = request.locate('levels', text);
    const isCovered = new Uint8Array(circuit.scopeCount);
    for (let scope = TOP_SCOPE + 1; scope < circuit.scopeCount; scope++) {
      isCovered[scope] = isCovered[circuit.scopeParents.get(scope)];
      if (isCovered[scope] || !matchesGlob(text, paths[scope])) continue;
      isCovered[scope] = 1;
      chosen.set(scope, { scope, adapter, at });
    }
    if (isCovered.includes(1)) continue;
    const hint = didYouMean(text, paths.slice(1)) ?? "a path starts below the top module, without the block's name";
    request.diagnostics.error(
      'unknown-instance',
      `"${text}" matches no instance of block "${request.block}"`,
      at,
      hint,
    );
  }
  request.diagnostics.throwIfErrors();

  const moves: Move[] = [];
  const moveOf = new Int32Array(circuit.scopeCount).fill(STAYS);
  for (let scope = TOP_SCOPE + 1; scope < circuit.scopeCount; scope++) {
    const move = chosen.get(scope);
    if (!move) moveOf[scope] = moveOf[circuit.scopeParents.get(scope)];
    else if (move.adapter !== 'gate') moveOf[scope] = moves.push(move) - 1;
  }
  return { moves, moveOf };
}

export function selectAll(circuit: GateCircuit, adapter: string, at: Location): Selection {
  return { moves: [{ scope: TOP_SCOPE, adapter, at }], moveOf: new Int32Array(circuit.scopeCount) };
}
