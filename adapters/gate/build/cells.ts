import { type Delay, type GateCircuit, type Net } from '../../../netlist/gates';
import type { CellShape, ClosedCells } from '../cell-design';
import { NO_NODE, NONE, Op } from '../design';
import type { Draft } from './draft';

/** How a closed cell is to be built. */
export interface CellForm {
  readonly shape: CellShape;
  /** One for each lag among the shape's parts. */
  readonly lags: readonly Delay[];
  /** The pins that only gates of no effect read. */
  readonly idlePins: readonly number[];
  /** The modules in it whose delayed nets no check declares. */
  readonly impliedIn: readonly string[];
}

/** Adds the nodes of the closed cells, each of which has a form. */
export class CellLowering {
  /** Nets that are read although no node has them as an input. */
  readonly idleNets: Net[] = [];

  private readonly shapeIndexes = new Map<CellShape, number>();
  private readonly cellShapes: Int32Array;
  private readonly firstNodes: Int32Array;
  /** For the cell at hand, by node of its body and by part. */
  private readonly nets: Net[] = [];
  private readonly outputs: Net[] = [];

  constructor(
    private readonly circuit: GateCircuit,
    private readonly draft: Draft,
    forms: readonly (CellForm | undefined)[],
  ) {
    this.cellShapes = new Int32Array(forms.length).fill(NONE);
    this.firstNodes = new Int32Array(forms.length);
    forms.forEach((form, cell) => form && this.add(cell, form));
  }

  closedCells(): ClosedCells {
    const { cells, pinRows } = this.circuit;
    return {
      shapes: [...this.shapeIndexes.keys()],
      shapeIndexes: this.cellShapes,
      scopes: cells.scopes.view(),
      firstNodes: this.firstNodes,
      firstRows: cells.firstPins.view().map((pin) => pinRows.get(pin)),
      valueStarts: cells.valueStarts.view(),
      values: cells.values.view(),
      files: cells.files,
      lags: this.draft.lags.view(),
    };
  }

  private add(cell: number, { shape, lags, idlePins }: CellForm): void {
    const { draft, nets, outputs, shapeIndexes } = this;
    const { pinInnerNets, cells } = this.circuit;
    const { parts, body } = shape;
    const firstPin = cells.firstPins.get(cell);
    if (!shapeIndexes.has(shape)) shapeIndexes.set(shape, shapeIndexes.size);
    this.cellShapes[cell] = shapeIndexes.get(shape)!;
    this.firstNodes[cell] = draft.ops.length;

    for (let pin = 0; pin < body.ports.length; pin++) {
      const { input, output } = body.ports[pin];
      if (output === NO_NODE) nets[input] = pinInnerNets.get(firstPin + pin);
    }
    for (let index = 0; index < idlePins.length; index++)
      this.idleNets.push(pinInnerNets.get(firstPin + idlePins[index]));
    for (let index = 0; index < parts.length; index++) {
      const part = parts[index];
      const isPin = part.op === Op.CellOutput && part.pin !== NONE;
      outputs[index] = isPin ? pinInnerNets.get(firstPin + part.pin) : draft.addNet();
      if (part.node !== NO_NODE) nets[part.node] = outputs[index];
    }
    for (let index = 0; index < parts.length; index++) {
      const { op, inputs } = parts[index];
      draft.owner = op === Op.CellOutput ? cells.scopes.get(cell) : ~cells.scopes.get(cell);
      for (let slot = 0; slot < inputs.length; slot++) draft.inputs.push(nets[inputs[slot]]);
      draft.endNode(op, op === Op.Lag ? draft.lagOf(lags[index].rise, lags[index].fall) : cell, outputs[index]);
    }
  }
}
