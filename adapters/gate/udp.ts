import { Logic } from '../../backplane/contract';
import type { UdpTable } from '../../netlist/gates';

/** The inputs of a primitive as the digits of one number in base 4, the first input lowest. z is given as x. */
export type PackedInputs = number;

/** Two sets of inputs and a state must fit in the 53 bits of a key. */
export const MAX_UDP_INPUTS = 12;

const MAX_REMEMBERED = 1 << 16;
const MAX_INPUTS_TO_ENUMERATE = 7;
const NO_MATCH = -1;
const HOLD = 3;

const LEVEL_SETS: Record<string, number> = { '0': 0b001, '1': 0b010, x: 0b100, b: 0b011, '?': 0b111 };
const OUTPUTS: Record<string, number> = { '0': Logic.Zero, '1': Logic.One, x: Logic.X, '-': HOLD };
const EDGE_SYMBOLS: Record<string, readonly string[]> = {
  r: ['01'],
  f: ['10'],
  p: ['01', '0x', 'x1'],
  n: ['10', '1x', 'x0'],
  '*': ['??'],
};

interface Row {
  /** For each input, the set of levels that it may have now. */
  readonly levels: readonly number[];
  readonly states: number;
  readonly output: number;
  /** The input that changes, or -1, and the set of levels that it may come from. */
  readonly edgeInput: number;
  readonly from: number;
}

const levelAt = (inputs: PackedInputs, input: number): Logic => (inputs >> (2 * input)) & 3;
const withLevel = (inputs: PackedInputs, input: number, level: Logic): PackedInputs =>
  (inputs & ~(3 << (2 * input))) | (level << (2 * input));

const logics = new WeakMap<UdpTable, UdpLogic>();

/** Evaluates a user-defined primitive, and remembers each case that it has worked out. */
export class UdpLogic {
  private readonly inputCount: number;
  private readonly rows: Row[] = [];
  private readonly remembered = new Map<number, Logic>();
  private readonly influences = new Map<number, number>();
  private readonly responses: boolean[] = [];

  /** One for each table, so that what it has worked out serves all. */
  static of(table: UdpTable): UdpLogic {
    let logic = logics.get(table);
    if (!logic) logics.set(table, (logic = new UdpLogic(table)));
    return logic;
  }

  constructor(table: UdpTable) {
    this.inputCount = table.inputCount;
    for (const { inputs, state = '?', output } of table.rows) {
      const edgeInput = inputs.findIndex((symbol) => !(symbol in LEVEL_SETS));
      const edges = edgeInput < 0 ? ['??'] : (EDGE_SYMBOLS[inputs[edgeInput]] ?? [inputs[edgeInput].slice(1)]);
      for (const [from, to] of edges) {
        const levels = inputs.map((symbol, input) => LEVEL_SETS[input === edgeInput ? to : symbol]);
        this.rows.push({
          levels,
          states: LEVEL_SETS[state],
          output: OUTPUTS[output],
          edgeInput,
          from: LEVEL_SETS[from],
        });
      }
    }
  }

  /** The output of a combinational primitive. */
  output(inputs: PackedInputs): Logic {
    return this.remembered.get(inputs) ?? this.remember(inputs, this.levelOutput(inputs, Logic.X) ?? Logic.X);
  }

  /**
   * The next state of a sequential primitive. Inputs that change together are taken one at a time, those that can
   * least often change the state first. So data settles before a clock edge, and a latch closes before its data moves.
   */
  next(before: PackedInputs, after: PackedInputs, state: Logic): Logic {
    const key = (before * (1 << (2 * this.inputCount)) + after) * 4 + state;
    const known = this.remembered.get(key);
    if (known !== undefined) return known;
    const changed = this.allInputs().filter((input) => levelAt(before, input) !== levelAt(after, input));
    const influence = (input: number): number => this.influence(input, levelAt(before, input), levelAt(after, input));
    let inputs = before;
    for (const input of changed.sort((one, other) => influence(one) - influence(other))) {
      inputs = withLevel(inputs, input, levelAt(after, input));
      state = this.step(inputs, input, levelAt(before, input), state);
    }
    return this.remember(key, state);
  }

  /** The state after the first instant, in which a reset or an open latch takes effect but a clock does not. */
  first(inputs: PackedInputs, initial: Logic): Logic {
    const key = -1 - (inputs * 4 + initial);
    return (
      this.remembered.get(key) ??
      this.remember(key, this.levelOutput(inputs, initial) ?? this.forcedByEdgeRows(inputs) ?? initial)
    );
  }

  /** False only if no change of this input, by itself, ever changes the state. */
  respondsTo(input: number): boolean {
    if (this.inputCount > MAX_INPUTS_TO_ENUMERATE) return true;
    const levels = [Logic.Zero, Logic.One, Logic.X];
    return (this.responses[input] ??= levels.some((from) =>
      levels.some((to) => from !== to && this.countChanges(input, from, to, 3) > 0),
    ));
  }

  /**
   * Some tables write levels as edges. Their latch is open if two inputs would each give the same value on arriving,
   * and their reset is active if one would whatever the others are.
   */
  private forcedByEdgeRows(inputs: PackedInputs): Logic | undefined {
    const unknown = this.allInputs().reduce((packed, input) => withLevel(packed, input, Logic.X), 0);
    const given = new Set<Logic>();
    for (const input of this.allInputs()) {
      const level = levelAt(inputs, input);
      if (level === Logic.X) continue;
      const value = this.step(inputs, input, level ^ 1, Logic.X);
      if (value === Logic.X) continue;
      const alone = this.step(withLevel(unknown, input, level), input, level ^ 1, Logic.X);
      if (given.has(value) || alone === value) return value;
      given.add(value);
    }
    return undefined;
  }

  private influence(input: number, from: Logic, to: Logic): number {
    const key = input * 16 + from * 4 + to;
    let count = this.influences.get(key);
    if (count === undefined) this.influences.set(key, (count = this.countChanges(input, from, to, 2)));
    return count;
  }

  /** In how many steady cases, with the rest drawn from the first `levelCount` levels, a change alters the state. */
  private countChanges(input: number, from: Logic, to: Logic, levelCount: number): number {
    let count = 0;
    for (let combination = 0; combination < levelCount ** this.inputCount; combination++) {
      let before = 0;
      for (let other = 0, rest = combination; other < this.inputCount; other++, rest = Math.floor(rest / levelCount)) {
        before = withLevel(before, other, rest % levelCount);
      }
      // The changing input's own digit is free to count through the states.
      const state = levelAt(before, input);
      before = withLevel(before, input, from);
      const isSteady = (this.levelOutput(before, state) ?? state) === state;
      if (isSteady && this.step(withLevel(before, input, to), input, from, state) !== state) count++;
    }
    return count;
  }

  /** One input has changed. Level rows come before edge rows, and a case with no row gives x. */
  private step(inputs: PackedInputs, input: number, from: Logic, state: Logic): Logic {
    const byLevel = this.levelOutput(inputs, state);
    if (byLevel !== undefined) return byLevel;
    const output = this.match(inputs, state, input, from);
    return output === NO_MATCH ? Logic.X : output === HOLD ? state : output;
  }

  private levelOutput(inputs: PackedInputs, state: Logic): Logic | undefined {
    const output = this.match(inputs, state, -1, Logic.X);
    return output === NO_MATCH ? undefined : output === HOLD ? state : output;
  }

  private match(inputs: PackedInputs, state: Logic, edgeInput: number, from: Logic): number {
    const row = this.rows.find(
      (row) =>
        row.edgeInput === edgeInput &&
        (row.from >> from) & (row.states >> state) & 1 &&
        row.levels.every((levels, input) => (levels >> levelAt(inputs, input)) & 1),
    );
    return row?.output ?? NO_MATCH;
  }

  private allInputs(): number[] {
    return Array.from({ length: this.inputCount }, (_, input) => input);
  }

  private remember(key: number, value: Logic): Logic {
    if (this.remembered.size === MAX_REMEMBERED) this.remembered.clear();
    this.remembered.set(key, value);
    return value;
  }
}

export function packInputs(values: Uint8Array, inputs: Int32Array, start: number, end: number): PackedInputs {
  let packed = 0;
  for (let slot = end - 1; slot >= start; slot--) packed = (packed << 2) | Math.min(values[inputs[slot]] & 3, Logic.X);
  return packed;
}
