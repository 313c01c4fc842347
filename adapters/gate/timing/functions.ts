import { type BlockDesign, type CellPart, type OutputPart, partOf, shapeOf } from '../cell-design';
import { evaluate } from '../cells/body';
import { type Node, Op } from '../design';
import { TABLE_SIZE } from '../truth-tables';
import { UdpLogic } from '../udp';
import { truthTableOf, type WordFunction } from './senses';

const MOST_INPUTS = 10;

/** The truth tables of a design's gates and cell outputs, each made once. */
export class TruthTables {
  private readonly made = new Map<CellPart | string, string>();

  constructor(private readonly design: BlockDesign) {}

  of(node: Node): string | undefined {
    const { design } = this;
    const op: Op = design.ops[node];
    const detail = design.details[node];
    if (op === Op.CellOutput) {
      const form = { shape: shapeOf(design, detail), part: partOf(design, node) as OutputPart };
      return this.make(form.part, form.part.operandCount, (word) => evaluate(form, word)[form.part.logic]);
    }
    const count = design.inputStarts[node + 1] - design.inputStarts[node];
    const key = `${op} ${detail} ${count}`;
    if (op === Op.Table) return this.make(key, count, (word) => design.tables[detail * TABLE_SIZE + word]);
    if (op === Op.WideUdp) return this.make(key, count, (word) => UdpLogic.of(design.udps[detail]).output(word));
    return undefined;
  }

  private make(key: CellPart | string, count: number, outputOf: WordFunction): string | undefined {
    if (!this.made.has(key) && count <= MOST_INPUTS) this.made.set(key, truthTableOf(count, outputOf).join(''));
    return this.made.get(key);
  }
}
