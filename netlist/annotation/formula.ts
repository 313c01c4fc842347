import { type GateCircuit, GateKind, Level, type Net, type Scope, ZERO_DELAY } from '../gates';

/** A Boolean function of named bits. */
export type Formula =
  | { readonly op: 'name'; readonly name: string }
  | { readonly op: 'constant'; readonly value: boolean }
  | { readonly op: 'not' | 'and' | 'or' | 'xor'; readonly operands: readonly Formula[] };

export const named = (name: string): Formula => ({ op: 'name', name });
export const not = (operand: Formula): Formula => ({ op: 'not', operands: [operand] });
export const and = (...operands: Formula[]): Formula => ({ op: 'and', operands });
export const or = (...operands: Formula[]): Formula => ({ op: 'or', operands });
export const xor = (...operands: Formula[]): Formula => ({ op: 'xor', operands });

export function namesIn(formula: Formula): string[] {
  if (formula.op === 'name') return [formula.name];
  return formula.op === 'constant' ? [] : [...new Set(formula.operands.flatMap(namesIn))];
}

export function renamed(formula: Formula, rename: (name: string) => string): Formula {
  if (formula.op === 'name') return named(rename(formula.name));
  if (formula.op === 'constant') return formula;
  return { op: formula.op, operands: formula.operands.map((operand) => renamed(operand, rename)) };
}

export function evaluate(formula: Formula, valueOf: (name: string) => boolean): boolean {
  if (formula.op === 'name') return valueOf(formula.name);
  if (formula.op === 'constant') return formula.value;
  const ones = formula.operands.filter((operand) => evaluate(operand, valueOf)).length;
  if (formula.op === 'not') return ones === 0;
  if (formula.op === 'and') return ones === formula.operands.length;
  return formula.op === 'or' ? ones > 0 : ones % 2 === 1;
}

const SYMBOLS = { and: ' & ', or: ' | ', xor: ' ^ ' };

export function verilogOf(formula: Formula): string {
  if (formula.op === 'name') return formula.name;
  if (formula.op === 'constant') return formula.value ? "1'b1" : "1'b0";
  const operands = formula.operands.map(verilogOf);
  return formula.op === 'not' ? `!${operands[0]}` : `(${operands.join(SYMBOLS[formula.op])})`;
}

const GATE_KINDS = { not: GateKind.Not, and: GateKind.And, or: GateKind.Or, xor: GateKind.Xor };

/** Adds a gate without delay, and returns its new output net. */
export function addInstantGate(circuit: GateCircuit, scope: Scope, kind: GateKind, inputs: readonly Net[]): Net {
  const output = circuit.addNet();
  circuit.addGate(scope, kind, output, inputs, ZERO_DELAY);
  return output;
}

/** Adds gates without delay that compute a formula, and returns the net that carries it. */
export function addFormula(circuit: GateCircuit, scope: Scope, formula: Formula, netOf: (name: string) => Net): Net {
  if (formula.op === 'name') return netOf(formula.name);
  if (formula.op === 'constant') return circuit.constantNet(formula.value ? Level.One : Level.Zero);
  const inputs = formula.operands.map((operand) => addFormula(circuit, scope, operand, netOf));
  return addInstantGate(circuit, scope, GATE_KINDS[formula.op], inputs);
}
