import { type LoadRequest, type Model, type Part, type Split } from '../../../backplane/contract';
import { Diagnostics } from '../../../base/diagnostic';
import { GateKind, TOP_SCOPE } from '../../../netlist/gates';
import { Cut, NO_PART } from '../../../netlist/gates/cut';
import { extractPart } from '../../../netlist/gates/extract';
import { readLibrary } from '../../../netlist/spice';
import type { BuildSettings } from '../build';
import type { GateOptions } from '../declaration';
import { divisionOf } from '../division';
import { modelOf } from '../model';
import { type ReadCircuit, spiceFilesOf } from '../read';
import { splitOf } from '../split';
import { Binding, type BoundCell } from './binding';
import { deckOf } from './deck';
import { type Group, groupMoves } from './grouping';
import { Loads } from './loads';
import { warnOfOmissions } from './omissions';
import { PinChecks } from './pin-checks';
import { type Selection, STAYS } from './select';

export { openMovedCells, selectAll, selectLevels } from './select';

const MOST_INSTANCES_IN_A_NAME = 3;

export interface GateBlock extends Pick<ReadCircuit, 'circuit' | 'cells'> {
  readonly request: LoadRequest<GateOptions>;
  readonly settings: BuildSettings;
  readonly facts: Model['facts'];
}

/** Cuts the selected instances out of a block, and has their adapters load them. Throws an InputError. */
export function splitByLevel(block: GateBlock, selection: Selection): Split | undefined {
  const { circuit, request } = block;
  const { diagnostics } = request;
  const { moves } = selection;
  if (moves.length === 0) return undefined;
  const loaders = moves.map(({ adapter, at }) => diagnostics.attempt(() => request.circuitLoader(adapter, at)));
  diagnostics.throwIfErrors();
  const binding = new Binding(circuit, selection, readLibrary(spiceFilesOf(request), diagnostics), diagnostics);
  const groups = groupMoves(
    binding,
    cutInto(
      moves.map((_, move) => ({ moves: [move] })),
      binding,
    ),
  );
  const cut = cutInto(groups, binding);
  const cellsOfMove = moves.map((): BoundCell[] => []);
  for (const cell of binding.cells) cellsOfMove[cell.move].push(cell);
  const loads = new Loads(binding, block.cells);

  const split = splitOf(cut, (part): Omit<Part, 'nets'> | undefined => {
    if (part === groups.length) return restOf(block, cut, part, moves[0].scope === TOP_SCOPE ? 'wires' : '');
    const { moves: members, register } = groups[part];
    const { at } = moves[members[0]];
    const loader = loaders[members[0]]!;
    const model = loader.load(
      deckOf(
        members.flatMap((move) => cellsOfMove[move]),
        part,
        cut,
        binding,
        loads,
        at,
      ),
    );
    const portOf = (wire: number): number => cut.ports[part].findIndex((port) => port.wire === wire);
    return {
      name: nameOf(members.map((move) => circuit.pathOf(moves[move].scope).join('.'))),
      adapter: loader.adapter,
      model,
      register: register && {
        ...register,
        clock: portOf(register.clock),
        asynchronous: register.asynchronous.map(portOf),
      },
    };
  });
  loads.warnOfUnknown(diagnostics, moves[0].at);
  const checks = new PinChecks(binding, cut);
  warnOfOmissions(binding, cut, checks.leftOut, block.settings, diagnostics);
  return { ...split, observer: checks.observer(block.settings) };
}

/** Each group is the part of its own number, and all that stays at gate level is the last. */
function cutInto(groups: readonly Group[], { circuit, selection, cells, copies, isInCell }: Binding): Cut {
  const home = groups.length;
  const partOfMove = new Map(groups.flatMap(({ moves }, part) => moves.map((move) => [move, part])));
  const partOfGate = circuit.gateScopes.view().map((scope) => (isInCell[scope] ? NO_PART : home));
  for (const gate of copies) partOfGate[gate] = NO_PART;
  return new Cut(circuit, {
    partCount: home + 1,
    home,
    partOfGate,
    partOfScope: selection.moveOf.map((move) => (move === STAYS ? home : NO_PART)),
    wiredCopies: copies,
    taps: cells.flatMap(({ move, pins }) =>
      Array.from(pins.values(), ({ net, direction }) => ({ part: partOfMove.get(move)!, net, direction })),
    ),
  });
}

function restOf({ settings, facts }: GateBlock, cut: Cut, home: number, name: string): Omit<Part, 'nets'> | undefined {
  const circuit = extractPart(cut, home);
  const hasLogic = circuit.cells.count > 0 || circuit.gateKinds.view().some((kind) => kind !== GateKind.Constant);
  if (cut.ports[home].length === 0 && !hasLogic) return undefined;
  // The whole circuit has given its warnings already.
  const model = modelOf(circuit, settings, new Diagnostics());
  const division = divisionOf(circuit, settings, model.design);
  return { name, model: { ...model, facts: { ...facts, ...model.facts }, splitting: { division } } };
}

function nameOf(paths: readonly string[]): string {
  return paths.length <= MOST_INSTANCES_IN_A_NAME ? paths.join('+') : `${paths[0]}+${paths.length - 1} more`;
}
