import { evaluate, type Formula, namesIn } from './formula';
import { parseFormula, VERILOG_NOTATION } from './parse-formula';

/** The condition of a delay or limit that is to be set. */
export interface Guard {
  /** In Verilog's notation. It finds the like condition in the cell's model. */
  readonly text: string;
  /** From which the condition is built if the model has none like it. */
  readonly formula?: Formula;
}

const MAX_NAMES_TO_COMPARE = 10;

/** Tells when two conditions are the same, as `!A && B` and `B == 1'b1 & A == 0` are. */
export class Meanings {
  private readonly keys = new Map<string, string>();

  areSame(one: string, other: string): boolean {
    return one === other || this.keyOf(one) === this.keyOf(other);
  }

  private keyOf(text: string): string {
    let key = this.keys.get(text);
    if (key === undefined) this.keys.set(text, (key = truthTableOf(text) ?? text.replace(/[\s\\]/g, '')));
    return key;
  }
}

function truthTableOf(text: string): string | undefined {
  const formula = parseFormula(text, VERILOG_NOTATION);
  const names = formula ? namesIn(formula).sort() : [];
  if (!formula || names.length > MAX_NAMES_TO_COMPARE) return undefined;
  const rows = Array.from({ length: 2 ** names.length }, (_, row) =>
    Number(evaluate(formula, (name) => ((row >> names.indexOf(name)) & 1) === 1)),
  );
  return `${names.join()}:${rows.join('')}`;
}
