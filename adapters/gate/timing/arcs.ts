import { type ArcDelays, ArcRole, Direction, Logic, type Ticks, type TimingGraph } from '../../../backplane/contract';
import { Edge, PathValue, TRANSITIONS } from '../../../netlist/gates';
import { type BlockDesign, type CellPart, type OutputPart, partOf, shapeOf, type StatePart } from '../cell-design';
import { evaluate, logicOfState, udpInputs } from '../cells/body';
import { delaysOf, holdsState, inputsOf, isImmediate, type Node, NONE, Op } from '../design';
import { TABLE_SIZE } from '../truth-tables';
import { UdpLogic } from '../udp';
import { type InputRole, rolesOf } from './roles';
import { ANY_SENSE, FOLLOWS, type Sense, sensesOf } from './senses';

const NO_DELAY: ArcDelays = [0, 0, 0, 0];
/** The places among a path's twelve delays of each way down, and of the like way up. */
const TRANSITION_PAIRS = (['10', 'z0', '1z', 'x0', '1x'] as const).map((down, pair) => [
  TRANSITIONS.indexOf(down),
  TRANSITIONS.indexOf((['01', 'z1', '0z', 'x1', '0x'] as const)[pair]),
]);
/** More nodes than lie between a cell's pins and its output. */
const MOST_NODES_FOLLOWED = 64;

/** Adds the arcs of a design's nodes to a graph. */
export class ArcWriter {
  private readonly first: number;
  private readonly senses = new Map<number | CellPart, readonly Sense[]>();
  private readonly roles = new Map<number | CellPart, readonly InputRole[]>();
  /** The bounds of the paths of the output at hand. */
  private readonly bounds: [Ticks, Ticks, Ticks, Ticks] = [0, 0, 0, 0];
  /** For the output at hand: its paths' sources, and the fall and rise delay of each. */
  private readonly paths: number[] = [];
  private pathCount = 0;

  constructor(
    private readonly design: BlockDesign,
    private readonly graph: TimingGraph,
    private readonly portNodes: readonly number[],
  ) {
    this.first = graph.nodeCount;
  }

  add(node: Node): void {
    const { design, graph } = this;
    const detail = design.details[node];
    const start = design.inputStarts[node];
    const op: Op = design.ops[node];
    if (op === Op.Input) graph.addArc(this.portNodes[detail], ArcRole.Logic, NO_DELAY, ...FOLLOWS);
    else if (op === Op.CellOutput) this.addCellOutput(node);
    else if (op === Op.Path) this.addPath(node);
    else if (op === Op.Prompt) this.addPath(design.inputs[design.inputStarts[node + 1] - 1]);
    else if (holdsState(design, node)) this.addState(node);
    else if (op !== Op.CellChecks) {
      const end = design.inputStarts[node + 1] - (op === Op.Charge ? 1 : 0);
      const senses = op === Op.Table ? this.sensesOfTable(detail, end - start) : undefined;
      const delays = this.delaysOfGate(node);
      for (let slot = start; slot < end; slot++) {
        const sense = senses?.[slot - start] ?? (op === Op.Lag || op === Op.Resolve ? FOLLOWS : ANY_SENSE);
        graph.addArc(this.first + design.inputs[slot], ArcRole.Logic, delays, sense[0], sense[1]);
      }
    }
    graph.endNode();
  }

  private delaysOfGate(node: Node): ArcDelays {
    const { ops, details, timings, delays, closed } = this.design;
    if (ops[node] !== Op.Lag && timings[node] === NONE) return NO_DELAY;
    const [list, at] = ops[node] === Op.Lag ? [closed.lags, details[node]] : [delays, timings[node]];
    const [fall, rise] = [list[at], list[at + 1]];
    const off = ops[node] === Op.Lag ? fall : list[at + Logic.Z];
    // Where a driver turns off, its net may go either way.
    if (off === fall || off === rise) return [fall, fall, rise, rise];
    return [Math.min(fall, off), Math.max(fall, off), Math.min(rise, off), Math.max(rise, off)];
  }

  private sensesOfTable(table: number, count: number): readonly Sense[] {
    let senses = this.senses.get(table);
    if (!senses)
      this.senses.set(table, (senses = sensesOf(count, (word) => this.design.tables[table * TABLE_SIZE + word])));
    return senses;
  }

  private addCellOutput(node: Node): void {
    const { design, paths } = this;
    const { values, valueStarts } = design.closed;
    const [cell, start] = [design.details[node], design.inputStarts[node]];
    const part = partOf(design, node) as OutputPart;
    let senses = this.senses.get(part);
    if (!senses) {
      const shape = shapeOf(design, cell);
      this.senses.set(
        part,
        (senses = sensesOf(part.operandCount, (word) => evaluate({ shape, part }, word)[part.logic])),
      );
    }
    this.pathCount = part.arcs.length;
    for (let arc = 0; arc < part.arcs.length; arc++) {
      const slot = valueStarts[cell] + part.arcs[arc].slot;
      paths[3 * arc] = design.inputs[start + part.arcs[arc].source];
      paths[3 * arc + 1] = Math.max(0, values[slot + PathValue.Fall]);
      paths[3 * arc + 2] = Math.max(0, values[slot + PathValue.Rise]);
    }
    for (let slot = 0; slot < part.operandCount; slot++) this.addDelayed(design.inputs[start + slot], senses[slot]);
  }

  private addPath(node: Node): void {
    const { design, paths } = this;
    const inputs = inputsOf(design, node);
    const { arcs } = design.pathSets[design.details[node]];
    paths.length = 0;
    for (const { sourceSlot, delays } of arcs) {
      for (const [down, up] of TRANSITION_PAIRS) paths.push(inputs[sourceSlot], delays[down], delays[up]);
    }
    this.pathCount = paths.length / 3;
    this.addDelayed(inputs[0], FOLLOWS);
  }

  /** A path's delay counts from a pin, and its operand may lie behind gates, lags and a flip-flop. */
  private addDelayed(operand: Node, sense: Sense): void {
    const { bounds } = this;
    bounds[0] = bounds[2] = Infinity;
    bounds[1] = bounds[3] = 0;
    if (!this.widenBy(operand, 0)) {
      const reached = new Map([[operand, 0]]);
      for (const [node, spent] of reached) {
        if (this.widenBy(node, spent)) continue;
        const inputs = reached.size > MOST_NODES_FOLLOWED ? [] : this.causesOf(node);
        // Where its cause cannot be followed, as to a macro's model, a change may take any path, or none and no time.
        if (inputs.length === 0 && this.design.ops[node] !== Op.Constant) {
          for (let at = 0; at < 3 * this.pathCount; at += 3) this.widenBy(this.paths[at], 0);
          bounds[0] = bounds[2] = 0;
        }
        const [, fall, , rise] = holdsState(this.design, node) ? this.delaysOfState(node) : this.delaysOfGate(node);
        for (const input of inputs) reached.set(input, Math.max(reached.get(input) ?? 0, spent + Math.max(fall, rise)));
      }
    }
    if (bounds[0] === Infinity) bounds[0] = bounds[2] = 0;
    this.graph.addArc(this.first + operand, ArcRole.Logic, bounds, sense[0], sense[1]);
  }

  /** Takes in the paths that start at a node. Returns whether there are any. */
  private widenBy(source: Node, spent: Ticks): boolean {
    const { bounds, paths } = this;
    let isSource = false;
    for (let at = 0; at < 3 * this.pathCount; at += 3) {
      if (paths[at] !== source) continue;
      isSource = true;
      for (let level = 0; level < 2; level++) {
        bounds[2 * level] = Math.min(bounds[2 * level], Math.max(0, paths[at + 1 + level] - spent));
        bounds[2 * level + 1] = Math.max(bounds[2 * level + 1], paths[at + 1 + level]);
      }
    }
    return isSource;
  }

  /** The inputs from which a timed change can come, for the kinds of node that lie within cells. */
  private causesOf(node: Node): Node[] {
    const { design } = this;
    const op: Op = design.ops[node];
    const inputs = [...inputsOf(design, node)];
    if (!holdsState(design, node))
      return op === Op.Table || op === Op.WideUdp || op === Op.Lag || op === Op.Mos ? inputs : [];
    const roles = this.rolesOfState(node);
    return inputs.filter((_, slot) => roles[slot].role === ArcRole.Clock || roles[slot].role === ArcRole.Through);
  }

  private addState(node: Node): void {
    const { inputs, inputStarts } = this.design;
    const delays = this.delaysOfState(node);
    const roles = this.rolesOfState(node);
    for (let slot = 0; slot < roles.length; slot++) {
      const { role, active } = roles[slot];
      this.graph.addArc(this.first + inputs[inputStarts[node] + slot], role, delays, active, active);
    }
  }

  private delaysOfState(node: Node): ArcDelays {
    const { ops, details, shapes } = this.design;
    const delays = ops[node] === Op.Storage ? delaysOf(shapes[details[node]]) : [];
    const [least, most] = [Math.min(...delays), Math.max(...delays)];
    return delays.length === 0 ? NO_DELAY : [least, most, least, most];
  }

  private rolesOfState(node: Node): readonly InputRole[] {
    const { design } = this;
    const detail = design.details[node];
    if (design.ops[node] === Op.Storage) return this.rolesOfStorage(node);
    const key = design.ops[node] === Op.CellState ? (partOf(design, node) as StatePart) : detail;
    let roles = this.roles.get(key);
    if (!roles) {
      const form = typeof key === 'number' ? undefined : { shape: shapeOf(design, detail), part: key };
      roles = form
        ? rolesOf(logicOfState(form), form.part.variableCount, (word) => udpInputs(form, word))
        : rolesOf(UdpLogic.of(design.udps[detail]), design.udps[detail].inputCount, (word) => word);
      this.roles.set(key, roles);
    }
    return roles;
  }

  /** Of several triggers, the clock is the one that no condition reads. */
  private rolesOfStorage(node: Node): InputRole[] {
    const { design } = this;
    const { edges, branches } = design.shapes[design.details[node]];
    const inputs = [...inputsOf(design, node)];
    const isLatch = edges.every((edge) => edge === Edge.Any);
    const conditions = branches.map(({ conditionSlot }) => conditionSlot).filter((slot) => slot !== NONE);
    // Sets and resets are the first conditions, unless the whole `if` was folded into the data.
    const tested =
      conditions.length > 0
        ? conditions.slice(0, edges.length - 1).map((slot) => inputs[slot])
        : inputs.slice(edges.length);
    const read = new Set(isLatch || edges.length === 1 ? [] : tested);
    for (const one of read) if (isImmediate(design, one)) for (const input of inputsOf(design, one)) read.add(input);
    return inputs.map((input, slot) => {
      const active =
        edges[slot] === Edge.Rising ? Direction.Rise : edges[slot] === Edge.Falling ? Direction.Fall : Direction.Either;
      if (slot < edges.length)
        return { role: isLatch ? ArcRole.Data : read.has(input) ? ArcRole.Reset : ArcRole.Clock, active };
      return { role: !isLatch ? ArcRole.Data : conditions.includes(slot) ? ArcRole.Clock : ArcRole.Through, active };
    });
  }
}
