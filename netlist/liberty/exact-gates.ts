import { addFormula, addInstantGate, type Formula } from '../annotation/formula';
import { type GateCircuit, GateKind, type Net, type Scope } from '../gates';

/** Each split can double the gates. A multiplexer of 64 inputs needs six. */
const MOST_SPLITS = 6;

/**
 * Adds gates for a formula that give x only where the unknown inputs matter. Plain gates lose that where a name occurs
 * both true and inverted, as a multiplexer's select does, so the formula is split on each such name.
 */
export function addExactFormula(
  circuit: GateCircuit,
  scope: Scope,
  formula: Formula,
  netOf: (name: string) => Net,
  splitsLeft = MOST_SPLITS,
): Net {
  const select = splitsLeft > 0 ? commonestTwoWayName(formula) : undefined;
  if (select === undefined) return addFormula(circuit, scope, formula, netOf);
  const halves = [false, true].map((value) =>
    addExactFormula(circuit, scope, given(formula, select, value), netOf, splitsLeft - 1),
  );
  return addInstantGate(circuit, scope, GateKind.Mux, [netOf(select), ...halves]);
}

const enum Sense {
  True = 1,
  Inverted = 2,
  Both = 3,
}

function commonestTwoWayName(formula: Formula): string | undefined {
  const uses = new Map<string, { count: number; senses: Sense }>();
  const visit = (part: Formula, sense: Sense): void => {
    if (part.op === 'name') {
      const { count = 0, senses = sense } = uses.get(part.name) ?? {};
      uses.set(part.name, { count: count + 1, senses: senses | sense });
    } else if (part.op !== 'constant') {
      const inner =
        part.op === 'xor' || sense === Sense.Both ? Sense.Both : part.op === 'not' ? Sense.Both ^ sense : sense;
      for (const operand of part.operands) visit(operand, inner);
    }
  };
  visit(formula, Sense.True);
  const twoWay = [...uses].filter(([, { count, senses }]) => count > 1 && senses === Sense.Both);
  return twoWay.sort(([, one], [, other]) => other.count - one.count)[0]?.[0];
}

/** What is left of a formula once a name has a value. */
function given(formula: Formula, name: string, value: boolean): Formula {
  if (formula.op === 'constant') return formula;
  if (formula.op === 'name') return formula.name === name ? { op: 'constant', value } : formula;
  const { op } = formula;
  const all = formula.operands.map((operand) => given(operand, name, value));
  const constants = all.flatMap((operand) => (operand.op === 'constant' ? operand.value : []));
  const operands = all.filter((operand) => operand.op !== 'constant');
  if (op === 'xor') return { op, operands: all };
  if (op === 'not') return constants.length > 0 ? { op: 'constant', value: !constants[0] } : { op, operands };
  const decisive = op === 'or';
  if (constants.includes(decisive) || operands.length === 0)
    return { op: 'constant', value: constants.includes(decisive) === decisive };
  return operands.length === 1 ? operands[0] : { op, operands };
}
