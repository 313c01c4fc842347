import { Edge } from '../../../netlist/gates';
import { Logic } from '../../../backplane/contract';
import {
  type CellArc,
  type CellLimit,
  type CellPart,
  type CellProbe,
  type ChecksPart,
  MAX_VARIABLES,
  type OutputPart,
  type StatePart,
} from '../cell-design';
import { type Check, type CheckPin, type GateDesign, inputsOf, NO_NODE, type Node, NONE, Op } from '../design';
import { greatestIn } from '../truth-tables';
import { UdpLogic } from '../udp';

/** Says why a cell must run as primitives, as a clause. */
export class OddCell extends Error {}

/** A body's paths and lags have a number plus this as their delay, which no true delay can be. */
export const MARK = 0.5;
export const isMarked = (delay: number): boolean => delay % 1 === MARK;

/** Sets of probes and of limits are bits of one word, which has one more to say that it is known. */
const MOST_PER_PART = 30;
const PATH_EDGES: readonly Edge[] = [Edge.Rising, Edge.Falling, Edge.Any];

const union = (...lists: (readonly Node[])[]): Node[] => [...new Set(lists.flat())];

/** Divides the body of a cell into its parts. Throws an OddCell. */
export class PartFinder {
  private readonly cones = new Map<Node, readonly Node[]>();

  constructor(private readonly body: GateDesign) {}

  find(): CellPart[] {
    const { ops, timings, ports, cells, violatedGoesToX } = this.body;
    const nodes = [...ops.keys()];
    const lags = nodes.filter((node) => timings[node] !== NONE);
    const outputs = ports.map(({ output }) => output);
    const notifiers = violatedGoesToX ? union(cells.flatMap(({ checks }) => checks.map((one) => one.notifier))) : [];
    return [
      ...lags.map((node): CellPart => ({ op: Op.Lag, node, inputs: [this.inputOf(node)], variableCount: 1 })),
      ...notifiers.flatMap((node): CellPart[] =>
        node === NO_NODE ? [] : [{ op: Op.CellNotifier, node, inputs: [], variableCount: 0 }],
      ),
      ...nodes.filter((node) => ops[node] === Op.SequentialUdp).map((node) => this.state(node)),
      ...nodes.filter((node) => ops[node] === Op.Path).map((node) => this.timedOutput(node, outputs.indexOf(node))),
      ...outputs.flatMap((node, pin) => (node === NO_NODE || ops[node] === Op.Path ? [] : this.output(node, pin))),
      ...this.checkGroups(),
    ].map((part) => {
      if (part.variableCount > MAX_VARIABLES) throw new OddCell(`its logic reads more than ${MAX_VARIABLES} signals`);
      return part;
    });
  }

  private isVariable(node: Node): boolean {
    const { ops, timings, cells, violatedGoesToX } = this.body;
    const op: Op = ops[node];
    if (op !== Op.Notifier)
      return op === Op.Input || op === Op.Path || op === Op.SequentialUdp || timings[node] !== NONE;
    return violatedGoesToX && cells.some(({ checks }) => checks.some(({ notifier }) => notifier === node));
  }

  /** The variables on which a node's value depends. */
  private variablesOf(node: Node): readonly Node[] {
    if (node === NO_NODE) return [];
    if (this.isVariable(node)) return [node];
    let cone = this.cones.get(node);
    if (!cone) {
      cone = union(...Array.from(inputsOf(this.body, node), (input) => this.variablesOf(input)));
      this.cones.set(node, cone);
    }
    return cone;
  }

  private inputOf(lag: Node): Node {
    return this.asVariable(inputsOf(this.body, lag)[0]);
  }

  private asVariable(node: Node): Node {
    if (!this.isVariable(node)) throw new OddCell('a path or a check starts at a gate inside it');
    return node;
  }

  private state(node: Node): StatePart {
    const { body } = this;
    const table = body.udps[body.details[node]];
    const logic = UdpLogic.of(table);
    const cones = Array.from(inputsOf(body, node), (input) => this.variablesOf(input));
    const edgeRows = cones.map((_, input) => table.rows.filter(({ inputs }) => /[rfpn(]/.test(inputs[input])).length);
    // Any variable would do as the clock, but only the true one lets an idle flip-flop sleep through most changes.
    const clockScore = (variable: Node): number =>
      this.checksClockedBy(body.timings[variable] === NONE ? variable : this.inputOf(variable)).length +
      cones.reduce((sum, cone, input) => sum + (cone.includes(variable) ? edgeRows[input] : 0), 0);
    const inputs = union(...cones).sort((one, other) => clockScore(other) - clockScore(one));
    if (inputs.length === 0) throw new OddCell('a primitive in it has only constant inputs');
    const responds = inputs.map((one) => cones.some((cone, input) => cone.includes(one) && logic.respondsTo(input)));
    return { op: Op.CellState, node, inputs, variableCount: inputs.length, responds };
  }

  private timedOutput(node: Node, pin: number): OutputPart {
    const { body } = this;
    const slots = inputsOf(body, node);
    const { arcs } = body.pathSets[body.details[node]];
    if (!arcs.every(({ edge }) => PATH_EDGES.includes(edge))) throw new OddCell('a path has an edge such as 0z');
    const plain = this.output(slots[0], pin);
    const conditions = arcs.map(({ conditionSlot }) => (conditionSlot === NONE ? NO_NODE : slots[conditionSlot]));
    const variables = union(plain.inputs, ...conditions.map((condition) => this.variablesOf(condition)));
    const sources = arcs.map(({ sourceSlot }) => this.asVariable(slots[sourceSlot]));
    const inputs = union(variables, sources);
    const cellArcs = arcs.map(({ edge, ifNone, delays }, arc): CellArc => ({
      source: inputs.indexOf(sources[arc]),
      edge,
      condition: conditions[arc],
      ifNone,
      slot: delays[0] - MARK,
    }));
    return { ...plain, node, inputs, variableCount: variables.length, arcs: cellArcs };
  }

  /** An output without paths. */
  private output(logic: Node, pin: number): OutputPart {
    const { ops, details, tables, ports } = this.body;
    const op: Op = ops[logic];
    if (op === Op.Input || op === Op.Floating || ports.filter(({ output }) => output === logic).length > 1) {
      throw new OddCell('an output has no driver of its own');
    }
    if (op === Op.Path) throw new OddCell('two paths follow each other with no gate between');
    const inputs = this.variablesOf(logic);
    const greatest =
      op === Op.Table ? greatestIn(tables, details[logic]) : op === Op.Constant ? details[logic] : Logic.X;
    const [variableCount, operandCount] = [inputs.length, inputs.length];
    return { op: Op.CellOutput, node: NO_NODE, inputs, variableCount, logic, operandCount, arcs: [], greatest, pin };
  }

  private checksClockedBy(node: Node): Check[] {
    return this.body.cells.flatMap(({ checks }) => checks.filter((check) => clockOf(check).node === node));
  }

  /** Data against the main clock is kept apart from the rest, which a change of data need not wake. */
  private checkGroups(): ChecksPart[] {
    const all = this.body.cells.flatMap(({ checks }, owner) => checks.map((check, index) => ({ check, owner, index })));
    const [clock] = union(all.map(({ check }) => clockOf(check).node)).sort(
      (one, other) => this.checksClockedBy(other).length - this.checksClockedBy(one).length,
    );
    const isBusy = (check: Check): boolean => clockOf(check).node === clock && check.first.node !== check.second.node;
    return [true, false].flatMap((busy) => {
      const groups: ChecksPart[] = [];
      const empty = (first: Node): ChecksPart => ({
        op: Op.CellChecks,
        node: NO_NODE,
        inputs: [this.asVariable(first)],
        variableCount: 1,
        probes: [],
        limits: [],
      });
      for (const { check, owner, index } of all.filter(({ check }) => isBusy(check) === busy)) {
        const last = groups.pop() ?? empty(clock);
        const grown = this.withCheck(last, check, owner, index);
        if (
          grown.variableCount <= MAX_VARIABLES &&
          Math.max(grown.probes.length, grown.limits.length) <= MOST_PER_PART
        ) {
          groups.push(grown);
        } else {
          if (last.limits.length > 0) groups.push(last);
          groups.push(this.withCheck(empty(clockOf(check).node), check, owner, index));
        }
      }
      return groups;
    });
  }

  private withCheck(group: ChecksPart, check: Check, owner: number, index: number): ChecksPart {
    const pins = [check.first, check.second];
    const read = pins.map(({ node, condition }) => [this.asVariable(node), ...this.variablesOf(condition)]);
    const inputs = union(group.inputs, ...read);
    const probes = [...group.probes];
    const [first, second] = pins.map((pin) => {
      const { edge, condition } = pin;
      const isClock = check.kind === 'width' || pin === clockOf(check);
      const probe: CellProbe = { variable: inputs.indexOf(pin.node), edge, condition, isClock };
      const twin = probes.findIndex((other) => JSON.stringify(other) === JSON.stringify(probe));
      return twin >= 0 ? twin : probes.push(probe) - 1;
    });
    const limit: CellLimit = { owner, index, first, second };
    return { ...group, inputs, variableCount: inputs.length, probes, limits: [...group.limits, limit] };
  }
}

function clockOf({ kind, first, second }: Check): CheckPin {
  return kind === 'setup' || kind === 'recovery' ? second : first;
}
