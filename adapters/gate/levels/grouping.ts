import { UnionFind } from '../../../base/union-find';
import { TOP_SCOPE } from '../../../netlist/gates';
import type { Cut } from '../../../netlist/gates/cut';
import type { Binding } from './binding';
import type { Roles } from './holder-roles';
import { RegisterFinder } from './registers';

/** Moved instances that form one circuit. */
export interface Group {
  readonly moves: readonly number[];
  /** With wires of the cut for its pins. */
  readonly register?: Roles;
}

/**
 * Joins the instances of one level that share a wire, except registers on a loop, which can be barriers on their own.
 * In `apart`, each move is the part of its own number, and the rest of the block is the last.
 */
export function groupMoves(binding: Binding, apart: Cut): Group[] {
  const { moves } = binding.selection;
  const registers = findRegisters(binding, apart);
  const joined = new UnionFind(apart.ports.length);
  const leaderOf = (part: number): number => joined.find(part);
  const joinTouching = (mayJoin: (move: number) => boolean): void => {
    const firstOnNet = new Map<string, number>();
    moves.forEach(({ adapter }, move) => {
      for (const { net } of mayJoin(move) ? apart.ports[move] : []) {
        const first = firstOnNet.get(`${net} ${adapter}`) ?? move;
        firstOnNet.set(`${net} ${adapter}`, first);
        joined.join(move, first);
      }
    });
  };
  joinTouching((move) => !registers[move]);
  const looped = onLoops(apart, leaderOf);
  joinTouching((move) => !registers[move] || !looped.has(move));

  const groups = new Map<number, number[]>();
  for (const move of new Set(binding.cells.map((cell) => cell.move))) {
    if (!groups.has(leaderOf(move))) groups.set(leaderOf(move), []);
    groups.get(leaderOf(move))!.push(move);
  }
  return Array.from(groups.values(), (members) => ({
    moves: members,
    register: members.length === 1 ? registers[members[0]] : undefined,
  }));
}

function findRegisters({ circuit, selection, isInCell }: Binding, apart: Cut): (Roles | undefined)[] {
  const { moves, moveOf } = selection;
  const moveOfGate = circuit.gateScopes.view().map((scope) => (isInCell[scope] ? moveOf[scope] : -1));
  const finder = new RegisterFinder(circuit, apart.wires, moveOfGate, moves.length);
  const driverCounts = new Map<number, number>();
  for (const { net, direction } of apart.ports.flat())
    if (direction !== 'input') driverCounts.set(net, (driverCounts.get(net) ?? 0) + 1);
  return moves.map(({ scope }, move) => {
    const inputs = apart.ports[move].filter(({ direction }) => direction === 'input');
    const outputs = apart.ports[move].filter(({ direction }) => direction !== 'input');
    if (
      scope === TOP_SCOPE ||
      outputs.some(({ net, direction }) => direction === 'inout' || driverCounts.get(net)! > 1)
    )
      return undefined;
    return finder.find(
      move,
      new Set(inputs.map(({ wire }) => wire)),
      outputs.map(({ wire }) => wire),
    );
  });
}

/** What is left when parts that nothing feeds, or that feed nothing, are taken away again and again. */
function onLoops({ ports }: Cut, leaderOf: (part: number) => number): Set<number> {
  const drivers = new Map<number, Set<number>>();
  ports.forEach((own, part) => {
    for (const { net, direction } of own)
      if (direction !== 'input') drivers.set(net, (drivers.get(net) ?? new Set<number>()).add(leaderOf(part)));
  });
  const [feeders, fed] = [0, 1].map(() => ports.map(() => new Set<number>()));
  ports.forEach((own, part) => {
    const reader = leaderOf(part);
    for (const driver of own.flatMap(({ net, direction }) =>
      direction === 'output' ? [] : [...(drivers.get(net) ?? [])],
    )) {
      if (driver === reader) continue;
      feeders[reader].add(driver);
      fed[driver].add(reader);
    }
  });
  const left = new Set(ports.keys());
  const waiting = [...left];
  for (let part = waiting.pop(); part !== undefined; part = waiting.pop()) {
    if ((feeders[part].size > 0 && fed[part].size > 0) || !left.delete(part)) continue;
    for (const other of [...feeders[part], ...fed[part]]) {
      fed[other].delete(part);
      feeders[other].delete(part);
      waiting.push(other);
    }
  }
  return left;
}
