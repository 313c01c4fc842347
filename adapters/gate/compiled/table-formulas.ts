import { Logic } from '../../../backplane/contract';
import { logicOf } from '../signal';
import { TABLE_SIZE } from '../truth-tables';
import { type Algebra, Fixed, type Formulas, ifElse, type Literal } from './formulas';

/** Writes one gate as a formula of its inputs. */
export type Recipe = (formulas: Formulas, inputs: Int32Array) => Literal;

export interface TableFormula {
  /** Right as long as no input is z, or it does not tell z from x. */
  readonly recipe: Recipe;
  readonly tellsZFromX: boolean;
}

const LEVELS = [Logic.Zero, Logic.One, Logic.X];
const LITERALS = [Fixed.Zero, Fixed.One, Fixed.X];

const ON_LEVELS: Algebra = {
  not: (level: Logic) => (level === Logic.X ? level : level ^ 1),
  and: (one, other) => (one === Logic.Zero || other === Logic.Zero ? Logic.Zero : Math.max(one, other)),
  or: (one, other) => (one === Logic.One || other === Logic.One ? Logic.One : Math.max(one, other)),
  isOne: (level) => (level === Logic.One ? Logic.One : Logic.Zero),
};

/** A way to make a function of one input and of what the function is while that input is 0, 1 and x. */
type Expansion = (on: Algebra, input: number, ifZero: number, ifOne: number, ifX: number) => number;

const select: Expansion = (on, input, ifZero, ifOne) => on.or(on.and(input, ifOne), on.and(on.not(input), ifZero));

/** The cheapest first. The last fits any function. */
const EXPANSIONS: readonly Expansion[] = [
  (_, __, ifZero) => ifZero,
  (on, input, ifZero, ifOne) => on.or(ifZero, on.and(input, ifOne)),
  (on, input, ifZero, ifOne) => on.or(ifOne, on.and(on.not(input), ifZero)),
  select,
  (on, input, ifZero, ifOne, ifX) => on.or(select(on, input, ifZero, ifOne, ifX), on.and(ifZero, ifOne)),
  (on, input, ifZero, ifOne) => ifElse(on, input, ifOne, ifZero),
  (on, input, ifZero, ifOne, ifX) => ifElse(on, input, ifOne, ifElse(on, on.not(input), ifZero, ifX)),
];

/** The formula of each truth table, or undefined for one that drives z of its own accord. */
export function formulasOfTables(tables: Uint8Array): (TableFormula | undefined)[] {
  return Array.from({ length: tables.length / TABLE_SIZE }, (_, index) => {
    const table = tables.subarray(index * TABLE_SIZE, (index + 1) * TABLE_SIZE);
    const outputs = withoutZ(table, inputCountOf(table), 0, 0);
    if (outputs.includes(Logic.Z)) return undefined;
    const zAsX = (packed: number): number => packed & ~((packed >> 1) & 0b01010101);
    return {
      recipe: recipeOf(outputs, 0),
      tellsZFromX: table.some((signal, packed) => signal !== table[zAsX(packed)]),
    };
  });
}

/** A table repeats itself for the inputs that its gate does not have. */
function inputCountOf(table: Uint8Array): number {
  let count = 0;
  while (table.some((signal, packed) => signal !== table[packed & ((1 << (2 * count)) - 1)])) count++;
  return count;
}

/** The outputs for inputs of 0, 1 and x, from `input` on, with that one changing slowest. */
function withoutZ(table: Uint8Array, inputCount: number, input: number, packed: number): Logic[] {
  if (input === inputCount) return [logicOf(table[packed])];
  return LEVELS.flatMap((level) => withoutZ(table, inputCount, input + 1, packed | (level << (2 * input))));
}

function recipeOf(outputs: readonly Logic[], input: number): Recipe {
  if (outputs.every((output) => output === outputs[0])) return () => LITERALS[outputs[0]];
  // A function and its inverse share their terms, which keeps a parity gate small.
  if (outputs.find((output) => output !== Logic.X) === Logic.One) {
    const inverse = recipeOf(
      outputs.map((output) => ON_LEVELS.not(output)),
      input,
    );
    return (formulas, inputs) => formulas.not(inverse(formulas, inputs));
  }
  const size = outputs.length / LEVELS.length;
  const parts = LEVELS.map((level) => outputs.slice(level * size, (level + 1) * size));
  const fits = (expansion: Expansion): boolean =>
    LEVELS.every((level) =>
      parts[level].every(
        (output, row) => output === expansion(ON_LEVELS, level, parts[0][row], parts[1][row], parts[2][row]),
      ),
    );
  const expansion = EXPANSIONS.find(fits) as Expansion;
  const ifZero = recipeOf(parts[Logic.Zero], input + 1);
  if (expansion === EXPANSIONS[0]) return ifZero;
  const ifOne = recipeOf(parts[Logic.One], input + 1);
  const ifX = expansion === EXPANSIONS.at(-1) ? recipeOf(parts[Logic.X], input + 1) : () => Fixed.X;
  return (formulas, inputs) =>
    expansion(formulas, inputs[input], ifZero(formulas, inputs), ifOne(formulas, inputs), ifX(formulas, inputs));
}
