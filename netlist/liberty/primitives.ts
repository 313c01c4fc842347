import { evaluate, type Formula } from '../annotation/formula';
import type { UdpRow, UdpTable } from '../gates';

/** `0`, `1` or `x`. */
export type Symbol3 = string;

/** Every list of `length` symbols. */
export function combinations(length: number): Symbol3[][] {
  if (length === 0) return [[]];
  return combinations(length - 1).flatMap((rest) => ['0', '1', 'x'].map((symbol) => [...rest, symbol]));
}

/** What a function gives however its unknown inputs are taken, or else x. */
export function agreed(inputs: readonly Symbol3[], valueOf: (known: readonly Symbol3[]) => Symbol3): Symbol3 {
  const unknown = inputs.indexOf('x');
  if (unknown < 0) return valueOf(inputs);
  const [low, high] = ['0', '1'].map((symbol) => agreed(inputs.with(unknown, symbol), valueOf));
  return low === high ? low : 'x';
}

/** A formula as one gate, which gives x only where the unknown inputs matter. */
export function functionTable(name: string, formula: Formula, inputNames: readonly string[]): UdpTable {
  const valueOf = (known: readonly Symbol3[]): Symbol3 =>
    evaluate(formula, (input) => known[inputNames.indexOf(input)] === '1') ? '1' : '0';
  const rows = combinations(inputNames.length).map((inputs) => ({ inputs, output: agreed(inputs, valueOf) }));
  return { name, inputCount: inputNames.length, sequential: false, rows };
}

// Data, clock or enable, clear, preset, state, next state.
const FLIP_FLOP_ROWS = [
  '0 (01) ? 0 ? 0',
  '1 (01) 0 ? ? 1',
  '0 * ? 0 0 0',
  '1 * 0 ? 1 1',
  '? (?0) ? ? ? -',
  // A clock does its harm on going unknown. So its first value, which comes late through buffers, is no edge.
  '? (x1) ? ? ? -',
  '* b ? ? ? -',
  // While the clock is unknown it may yet rise, so data that leaves the state's value makes that unknown.
  '(x?) x ? ? ? -',
  '(?x) x ? ? ? -',
  '(01) x ? ? 1 -',
  '(10) x ? ? 0 -',
  '? ? (x0) ? ? -',
  '? ? ? (x0) ? -',
  '? ? (10) 0 ? -',
  '? ? 0 (10) ? -',
  '? ? * 0 0 0',
  '? ? 0 * 1 1',
];
const LATCH_ROWS = [
  '0 1 ? 0 ? 0',
  '1 1 0 ? ? 1',
  '? 0 0 0 ? -',
  '0 x ? 0 0 0',
  '1 x 0 ? 1 1',
  '? 0 x 0 0 0',
  '? 0 0 x 1 1',
];

const storageTables = new Map<string, UdpTable>();

/** `whenBoth` is the state under clear and preset together: `0`, `1`, `x`, or `-` for no change. */
export function storageTable(kind: 'ff' | 'latch', whenBoth: string): UdpTable {
  const name = `Liberty ${kind} ${whenBoth}`;
  let table = storageTables.get(name);
  if (!table) {
    const forced = [
      `? ? 1 ${whenBoth === '0' ? '?' : '0'} ? 0`,
      `? ? ${whenBoth === '1' ? '?' : '0'} 1 ? 1`,
      `? ? 1 1 ? ${whenBoth}`,
    ];
    const rows = [...forced, ...(kind === 'ff' ? FLIP_FLOP_ROWS : LATCH_ROWS)].map((text): UdpRow => {
      const symbols = text.split(' ');
      return { inputs: symbols.slice(0, 4), state: symbols[4], output: symbols[5] };
    });
    storageTables.set(name, (table = { name, inputCount: 4, sequential: true, rows }));
  }
  return table;
}
