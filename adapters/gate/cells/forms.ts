import { Edge, IntList } from '../../../netlist/gates';
import { type CellPart, type CellShape, type ChecksPart, type OutputPart } from '../cell-design';
import { Op } from '../design';
import type { PartOfShape } from './body';
import { CheckForm, Entry, Form, LimitBits, Span, Stamp } from './memory';

/** A part of a shape, with its places in the tables. */
export interface PartForm<Part extends CellPart = CellPart> extends PartOfShape<Part> {
  readonly offset: number;
  /** Where its truth table starts. 0 for a part that has none. */
  readonly table: number;
}

const wordCount = ({ variableCount }: CellPart): number => 4 ** variableCount;
const masksPerWord = (count: number): number => Math.ceil(count / Entry.MaskBits);

/** Lays out what the instances of each shape share. */
export class Forms {
  /** By shape and part. */
  readonly ofShapes: readonly (readonly PartForm[])[];
  readonly byOffset = new Map<number, PartForm>();
  /** No form starts at 0, so that a key of `nextStates` is never 0. */
  readonly words = new IntList();
  readonly lagTable: number;
  valueCount: number;
  maskCount = 0;

  constructor(shapes: readonly CellShape[]) {
    this.words.push(0);
    const parts = shapes.flatMap((shape) => shape.parts);
    // The words of parts without a table fall in the first stretch.
    this.lagTable = parts.reduce(
      (most, part) => (part.op === Op.CellOutput ? most : Math.max(most, wordCount(part))),
      4,
    );
    this.valueCount = this.lagTable + 4;
    // A table starts at a multiple of its size, so the small ones go first.
    const tables = new Map<CellPart, number>();
    for (const part of parts
      .filter(({ op }) => op === Op.CellOutput)
      .sort((one, other) => wordCount(one) - wordCount(other))) {
      tables.set(part, Math.ceil(this.valueCount / wordCount(part)) * wordCount(part));
      this.valueCount = tables.get(part)! + wordCount(part);
    }
    this.ofShapes = shapes.map((shape) => shape.parts.map((part) => this.add(shape, part, tables.get(part) ?? 0)));
  }

  private add(shape: CellShape, part: CellPart, table: number): PartForm {
    const form = { shape, part, offset: this.words.length, table };
    this.byOffset.set(form.offset, form);
    if (part.op === Op.CellOutput) this.addOutput(part, table);
    else if (part.op === Op.CellChecks) this.addChecks(shape, part);
    else this.words.push(0);
    return form;
  }

  private addOutput(part: OutputPart, table: number): void {
    const stride = masksPerWord(part.arcs.length);
    this.words.push(this.maskCount - table * stride);
    this.maskCount += wordCount(part) * stride;
    this.words.push(part.arcs.length);
    this.words.push(stride);
    for (const { edge } of part.arcs) {
      this.words.push(
        edge === Edge.Any ? Stamp.Fell | Stamp.Rose | Stamp.Blurred : edge === Edge.Rising ? Stamp.Rose : Stamp.Fell,
      );
    }
  }

  private addChecks({ body }: CellShape, part: ChecksPart): void {
    const { probes, limits } = part;
    const form = new Int32Array(CheckForm.Size);
    form[Form.Masks] = this.maskCount;
    this.maskCount += wordCount(part);
    form[Form.Count] = probes.length;
    form[Form.Stride] = 1;
    probes.forEach(({ variable, edge, isClock }, probe) => {
      if (isClock) form[CheckForm.Clocks + variable] |= 1 << probe;
      for (let transition = 0; transition < 16; transition++) {
        if ((edge >> transition) & 1) form[CheckForm.Probes + 16 * variable + transition] |= 1 << probe;
      }
    });
    limits.forEach(({ owner, index, first, second }, limit) => {
      const isPulse = body.cells[owner].checks[index].kind === 'width';
      const { variable, edge } = probes[first];
      const isPeriod = edge === probes[second].edge && (edge === Edge.Rising || edge === Edge.Falling);
      const span = variable !== 0 ? Span.Data : !isPulse ? Span.Other : isPeriod ? Span.Period : Span.Pulse;
      form[CheckForm.Seconds] |= 1 << second;
      form[CheckForm.Limits + second] |= 1 << limit;
      form[CheckForm.Firsts + limit] =
        first | (Number(isPulse) << LimitBits.PulseShift) | (span << LimitBits.SpanShift);
    });
    this.words.append(form);
  }
}
