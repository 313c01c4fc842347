import { Logic } from '../../../backplane/contract';
import type { Diagnostic } from '../../../base/diagnostic';
import { type BlockDesign, fullNameOf } from '../cell-design';
import { holdsState, inputsOf, listNames, type Node, Op } from '../design';
import { logicOf } from '../signal';
import type { Network } from './network';

/** From the most telling to the least. */
const enum Cause {
  Undriven,
  Input,
  Conflict,
  Uninitialised,
  Disabled,
  Constant,
  Cut,
  Other,
}

const EXPLANATIONS: readonly (readonly [string, string])[] = [
  ['nothing drives %', 'look for a misspelt name or an unconnected pin'],
  ['the input % is not 0 or 1', 'give it a stimulus, or connect it to a block that drives it'],
  ['the drivers of % disagree', 'enable one at a time'],
  [
    'the flip-flop or latch % has no initial value, and nothing gave it one',
    'reset it, or give the block "initial: 0"',
  ],
  ['all the drivers of % are off', 'enable one, or add a pull-up'],
  ['% is assigned x, or is a reg that is never assigned', 'assign it 0 or 1'],
  ['% brings it from another partition', 'run without "partitions" to follow it further'],
  ['% never took a value', 'if it lies on a loop of gates, force the loop to a known state first'],
];

/** Says where the x on some outputs comes from, by following unknown values back from them. */
export function explainUnknowns(
  design: BlockDesign,
  network: Network,
  outputs: readonly Node[],
): Omit<Diagnostic, 'severity'> {
  const { values, layout } = network;
  const isUnknown = (node: Node): boolean =>
    logicOf(values[node]) >= Logic.X && layout.ops[node] !== Op.Notifier && layout.ops[node] !== Op.CellNotifier;
  const causeOf = (node: Node): Cause => {
    const op: Op = layout.ops[node];
    if (op === Op.Floating) return Cause.Undriven;
    if (op === Op.Input) return design.ports[layout.details[node]].isCut ? Cause.Cut : Cause.Input;
    // An inout that the block only reads has a constant z for its own side.
    if (op === Op.Constant) return values[node] === Logic.Z ? Cause.Undriven : Cause.Constant;
    if (holdsState(layout, node)) return Cause.Uninitialised;
    const inputOps = Array.from(inputsOf(layout, node), (input): Op => layout.ops[input]);
    if (values[node] === Logic.Z && !inputOps.includes(Op.Floating)) {
      const isBarePort = op === Op.Resolve && inputOps.every((one) => one === Op.Input || one === Op.Constant);
      return isBarePort ? Cause.Undriven : Cause.Disabled;
    }
    const levels = Array.from(inputsOf(layout, node), (input) => logicOf(values[input]));
    return op === Op.Resolve && levels.includes(Logic.Zero) && levels.includes(Logic.One)
      ? Cause.Conflict
      : Cause.Other;
  };

  // For each node reached, the nearest node with a name on the way to it.
  const reached = new Map(outputs.map((node) => [layout.places[node], node]));
  let best = { cause: Cause.Other, named: outputs[0] };
  for (const [node, named] of reached) {
    const cause = causeOf(node);
    if (cause < best.cause) best = { cause, named };
    if (cause === Cause.Disabled || cause === Cause.Conflict) continue;
    for (const input of inputsOf(layout, node)) {
      if (reached.has(input) || !isUnknown(input)) continue;
      if (layout.ops[node] === Op.Resolve && layout.ops[input] === Op.Constant && values[input] === Logic.Z) continue;
      const origin = layout.origins[input];
      reached.set(input, design.nodeNames[origin] >= 0 || layout.ops[input] === Op.CellState ? origin : named);
    }
  }

  const [explanation, hint] = EXPLANATIONS[best.cause];
  const names = listNames(outputs.map((node) => fullNameOf(design, node) ?? '?'));
  const reason = explanation.replace('%', () => `"${fullNameOf(design, best.named)}"`);
  return {
    code: 'lasting-unknown',
    message: `${outputs.length === 1 ? 'output' : 'outputs'} ${names} stayed x to the end: ${reason}`,
    hint,
  };
}
