import type { UdpRow, UdpTable } from '../gates';
import { agreed, combinations, type Symbol3 } from './primitives';
import type { Group } from './syntax';

/** One internal node of a `statetable`. */
export interface StateNode {
  readonly name: string;
  readonly inputs: readonly string[];
  readonly table: UdpTable;
}

interface Rule {
  /** For the inputs, and then for the present states. */
  readonly conditions: readonly string[];
  readonly next: readonly string[];
}

const CONDITIONS = ['L', 'H', '-', 'R', 'F', '~R', '~F'];
const RESULTS = ['L', 'H', '-', 'X', 'N'];
/** Every combination of three levels is listed, so this bounds the size of the primitive. */
const MAX_COLUMNS = 7;

/** Turns a `statetable` into a sequential primitive for each of its nodes. */
export function readStateTable(group: Group): StateNode[] {
  const [inputs, nodes] = [0, 1].map((place) => group.names[place]?.match(/\S+/g) ?? []);
  const columns = [...inputs, ...nodes];
  if (nodes.length === 0) throw group.fault('a statetable takes a string of inputs and a string of nodes');
  if (columns.length > MAX_COLUMNS) {
    const message = `this statetable has ${columns.length} inputs and nodes, and the most is ${MAX_COLUMNS}`;
    throw group.fault(message, group.offset, "add the cell's Verilog model to the block's files");
  }
  const rules = readRules(group, inputs.length, nodes.length);
  const hasEdges = rules.some(({ conditions }) => conditions.some((symbol) => /[RF]/.test(symbol)));
  return nodes.map((name, node) => {
    const own = inputs.length + node;
    const rows: UdpRow[] = [];
    for (const levels of combinations(columns.length)) {
      const add = (symbols: readonly string[], output: string): void => {
        if (output !== 'x') rows.push({ inputs: symbols.toSpliced(own, 1), state: levels[own], output });
      };
      // The last symbol is the level that the input `moved` had before.
      const next = (moved: number, from: Symbol3): Symbol3 =>
        agreed([...levels, from], (known) => nextState(rules, known, node, own, moved));
      if (!hasEdges) add(levels, next(-1, '0'));
      for (let moved = 0; hasEdges && moved < columns.length; moved++) {
        for (const from of moved === own ? [] : ['0', '1', 'x']) {
          if (from !== levels[moved]) add(levels.with(moved, `(${from}${levels[moved]})`), next(moved, from));
        }
      }
    }
    const table = { name, inputCount: columns.length - 1, sequential: true, rows, at: group.at };
    return { name, inputs: columns.toSpliced(own, 1), table };
  });
}

/** The first rule that fits and speaks of the node decides. */
function nextState(
  rules: readonly Rule[],
  known: readonly Symbol3[],
  node: number,
  own: number,
  moved: number,
): Symbol3 {
  const fits = (symbol: string, column: number): boolean => {
    if (symbol === '-') return true;
    if (symbol === 'L' || symbol === 'H') return known[column] === (symbol === 'H' ? '1' : '0');
    const isEdge = column === moved && known.at(-1) !== known[column];
    return (isEdge && known[column] === (symbol.endsWith('R') ? '1' : '0')) !== symbol.startsWith('~');
  };
  const result = rules.find(({ conditions, next }) => next[node] !== '-' && conditions.every(fits))?.next[node];
  return result === 'N' ? known[own] : result === 'L' ? '0' : result === 'H' ? '1' : 'x';
}

function readRules(group: Group, inputCount: number, nodeCount: number): Rule[] {
  const attribute = group.attribute('table');
  if (!attribute) throw group.fault('this statetable has no table');
  const texts = attribute.values[0].split(',').filter((text) => text.trim() !== '');
  // A row with `L/H` or `H/L` stands for two.
  const rows = texts.flatMap((text) =>
    (text.includes('/') ? ['$1', '$2'] : ['$&']).map((half) => text.replace(/([LH])\/([LH])/g, half)),
  );
  return rows.map((row) => {
    const [inputs = [], states = [], next = []] = row.split(':').map((field) => field.match(/[^\s\\]+/g) ?? []);
    const conditions = [...inputs, ...states];
    const isWhole = inputs.length === inputCount && states.length === nodeCount && next.length === nodeCount;
    if (isWhole && conditions.every((one) => CONDITIONS.includes(one)) && next.every((one) => RESULTS.includes(one))) {
      return { conditions, next };
    }
    const hint = `a row has ${inputCount} of ${CONDITIONS.join(' ')}, then the present and the next states`;
    throw group.fault(`"${row.trim()}" is not a row of this table`, attribute.offset, hint);
  });
}
