import { Logic } from '../../../backplane/contract';
import type { CellPart, CellShape, StatePart } from '../cell-design';
import { Op } from '../design';
import { Bits, logicOf } from '../signal';
import { TABLE_SIZE } from '../truth-tables';
import { type PackedInputs, packInputs, UdpLogic } from '../udp';

export interface PartOfShape<Part extends CellPart = CellPart> {
  readonly shape: CellShape;
  readonly part: Part;
}

/** The value of each node of a body that follows from a part's variables. */
export function evaluate({ shape, part }: PartOfShape, word: number): Uint8Array {
  const { ops, details, inputStarts, inputs, tables, udps } = shape.body;
  const values = ops.map((op: Op, node) => (op === Op.Constant ? details[node] : Logic.X));
  for (let slot = 0; slot < part.variableCount; slot++) values[part.inputs[slot]] = (word >> (2 * slot)) & Bits.Logic;
  for (const node of shape.order) {
    const [start, end] = [inputStarts[node], inputStarts[node + 1]];
    if (ops[node] === Op.WideUdp) {
      values[node] = UdpLogic.of(udps[details[node]]).output(packInputs(values, inputs, start, end));
    } else {
      let packed = 0;
      for (let slot = end - 1; slot >= start; slot--) packed = (packed << 2) | logicOf(values[inputs[slot]]);
      values[node] = tables[details[node] * TABLE_SIZE + packed];
    }
  }
  return values;
}

export function logicOfState({ shape: { body }, part }: PartOfShape<StatePart>): UdpLogic {
  return UdpLogic.of(body.udps[body.details[part.node]]);
}

export function udpInputs(form: PartOfShape<StatePart>, word: number): PackedInputs {
  const { inputs, inputStarts } = form.shape.body;
  return packInputs(evaluate(form, word), inputs, inputStarts[form.part.node], inputStarts[form.part.node + 1]);
}
