import { Logic } from '../../../backplane/contract';
import { type BlockDesign, type OutputPart, partOf } from '../cell-design';
import { NO_NODE, type Node, NONE, Op } from '../design';

const MOST_TRIED = 32;

/**
 * Equal constants always agree, and so do like buffers or inverters on one net, as in a fan-out tree. Makes one of them
 * the source of the others. In `order`, each node comes after its inputs if it can.
 */
export function mergeTwins(design: BlockDesign, order: Int32Array, sources: Int32Array): void {
  const { ops, details, timings, inputStarts, inputs } = design;
  // The followers of each node form a chain, the latest first.
  const followers = new Int32Array(sources.length).fill(NO_NODE);
  const earlier = new Int32Array(sources.length);
  const constants: Node[] = [];
  for (let index = 0; index < order.length; index++) {
    const node = order[index];
    const op: Op = ops[node];
    if (op === Op.Constant && details[node] < Logic.X) sources[node] = constants[details[node]] ??= node;
    const isDelayed = timings[node] !== NONE || op === Op.Lag || op === Op.CellOutput;
    if (!isDelayed || inputStarts[node + 1] - inputStarts[node] !== 1) continue;
    const source = sources[sources[inputs[inputStarts[node]]]];
    let twin = followers[source];
    for (let tries = 1; twin !== NO_NODE && !areAlike(design, node, twin); tries++) {
      twin = tries < MOST_TRIED ? earlier[twin] : NO_NODE;
    }
    if (twin !== NO_NODE) sources[node] = twin;
    else {
      earlier[node] = followers[source];
      followers[source] = node;
    }
  }
  for (let node = 0; node < sources.length; node++) sources[node] = sources[sources[node]];
}

function areAlike(design: BlockDesign, one: Node, other: Node): boolean {
  const { ops, details, timings, closed } = design;
  if (ops[one] !== ops[other]) return false;
  if (ops[one] !== Op.CellOutput) return details[one] === details[other] && timings[one] === timings[other];
  const part = partOf(design, one) as OutputPart;
  if (part !== partOf(design, other)) return false;
  const { values, valueStarts } = closed;
  const [first, second] = [valueStarts[details[one]], valueStarts[details[other]]];
  return part.arcs.every(
    ({ slot }) =>
      values[first + slot] === values[second + slot] && values[first + slot + 1] === values[second + slot + 1],
  );
}
