import {
  type Cell,
  CELL_SCOPE,
  type CellVariant,
  CheckValue,
  type Delay,
  delayOf,
  type GateCircuit,
  type Net,
  NetType,
  PathValue,
  TOP_SCOPE,
} from '../../../netlist/gates';
import type { CellShape, OutputPart } from '../cell-design';
import { type GateDesign, isImmediate, NO_NODE, NONE, Op } from '../design';
import { orderNodes } from '../order';
import { MAX_UDP_INPUTS } from '../udp';
import { isMarked, MARK, OddCell, PartFinder } from './cell-parts';
import type { CellForm } from './cells';
import { type BuildSettings, lowerCircuit } from './lower';
import { delaysForNegativeLimits } from './negative-limits';

/** A shape, with what only building needs. */
interface Shaped extends Omit<CellForm, 'lags'> {
  /** The late net that each lag delays. */
  readonly lateNets: readonly Net[];
  /** The outputs whose logic also feeds something else in the cell. Without a delay, that would see the outside. */
  readonly sharedOutputs: readonly OutputPart[];
}

/** A string is the reason why there is none. */
type Choice = (CellForm & Shaped) | string;

interface Choices {
  readonly byLimits: Map<string, Choice>;
  readonly byLateNets: Map<string, Shaped | string>;
}

/** Gives each closed cell its form, or opens it. */
export function chooseForms(circuit: GateCircuit, settings: BuildSettings): (CellForm | undefined)[] {
  const { cells } = circuit;
  const chooser = new FormChooser(circuit, settings);
  return cells.variants.map((variant, cell) => {
    const choice = variant && chooser.choose(cell, variant);
    if (typeof choice !== 'string') return choice;
    cells.open(cell, choice);
    return undefined;
  });
}

class FormChooser {
  private readonly choices = new Map<CellVariant, Choices>();
  /** The instances whose failed checks may upset the flip-flops in them. */
  private readonly upsetting: ReadonlySet<number>;

  constructor(
    private readonly circuit: GateCircuit,
    private readonly settings: BuildSettings,
  ) {
    this.upsetting = new Set(settings.violatedGoesToX ? circuit.checks.map(({ scope }) => scope) : []);
  }

  choose(cell: Cell, variant: CellVariant): Choice {
    const { cells, scopeParents } = this.circuit;
    const start = cells.valueStarts.get(cell);
    if (variant.checks.length === 0 && !variant.pathSlots.some((slot) => this.delays(start + slot))) {
      return 'it has no delay, and plain gates are faster';
    }
    for (let scope = cells.scopes.get(cell); this.upsetting.size > 0 && scope >= 0; scope = scopeParents.get(scope)) {
      if (this.upsetting.has(scope)) return 'the module round it has timing checks';
    }
    const choice = this.chooseByLimits(cell, variant, start);
    if (typeof choice === 'string') return choice;
    const isDelayed = ({ arcs }: OutputPart): boolean => arcs.some(({ slot }) => this.delays(start + slot));
    return choice.sharedOutputs.every(isDelayed) ? choice : 'it reads an output that has no delay';
  }

  private delays(slot: number): boolean {
    const { values } = this.circuit.cells;
    return values.get(slot + PathValue.Rise) > 0 || values.get(slot + PathValue.Fall) > 0;
  }

  private chooseByLimits(cell: Cell, variant: CellVariant, start: number): Choice {
    const { cells } = this.circuit;
    let choices = this.choices.get(variant);
    if (!choices) this.choices.set(variant, (choices = { byLimits: new Map(), byLateNets: new Map() }));
    const limits = variant.checkSlots.map((slot) => cells.values.get(start + slot + CheckValue.Limit));
    const key = limits.some((limit) => limit < 0) ? limits.join() : '';
    let choice = choices.byLimits.get(key);
    if (choice === undefined) {
      const late = delaysForNegativeLimits(key ? cells.checksOf(cell) : []);
      const nets = [...late.keys()].sort((one, other) => one - other);
      const shaped = choices.byLateNets.get(nets.join()) ?? tryShape(variant, nets, this.settings);
      choices.byLateNets.set(nets.join(), shaped);
      choice = typeof shaped === 'string' ? shaped : { ...shaped, lags: shaped.lateNets.map((net) => late.get(net)!) };
      choices.byLimits.set(key, choice);
    }
    return choice;
  }
}

function tryShape(variant: CellVariant, lateNets: readonly Net[], settings: BuildSettings): Shaped | string {
  try {
    return shapeOf(variant, lateNets, settings);
  } catch (error) {
    if (error instanceof OddCell) return error.message;
    throw error;
  }
}

/** Lowers the prototype as any circuit is, with marks for its delays and limits, so that the two ways cannot differ. */
function shapeOf(variant: CellVariant, lateNets: readonly Net[], settings: BuildSettings): Shaped {
  const { type, pathSlots, checkSlots } = variant;
  const { prototype } = type;
  if (prototype.netTypes.view().some((one) => one > NetType.Variable))
    throw new OddCell('it has a wired or trireg net');
  if (prototype.udpTables.some(({ inputCount }) => inputCount > MAX_UDP_INPUTS)) throw new OddCell('it is too wide');
  const { design, ports, floating, implied } = lowerCircuit(prototype, settings, {
    paths: variant.paths.map((path, index) => ({ ...path, delays: [pathSlots[index] + MARK] })),
    checks: variant.checks.map((check, index) => ({ ...check, limit: checkSlots[index] })),
    lateSignals: new Map(lateNets.map((net): [Net, Delay] => [net, delayOf(net + MARK)])),
  });
  if (ports.some(({ direction }) => direction === 'inout')) throw new OddCell('it has an inout pin');
  if (floating.length > 0) throw new OddCell('it reads a net that nothing drives');
  refuseOddNodes(design);
  const { order, loops } = orderNodes(
    design,
    design.ops.map((_, node) => (isImmediate(design, node) ? 1 : 0)),
  );
  if (loops.length > 0) throw new OddCell('its gates form a loop');

  const parts = new PartFinder(design).find();
  const innerNodes = Int32Array.from(type.innerRows, (row) => design.namedNodes[row]);
  const shape: CellShape = { type: type.name, body: design, order, parts, innerNodes };
  const checked = design.cells.flatMap(({ checks }) =>
    checks.flatMap(({ first, second }) => [first.node, first.condition, second.node, second.condition]),
  );
  const reads = [...design.inputs, ...checked];
  const isUsed = (node: number): boolean => parts.some(({ inputs }) => inputs.includes(node));
  return {
    shape,
    lateNets: parts.flatMap(({ op, node }) => (op === Op.Lag ? design.delays[design.timings[node]] - MARK : [])),
    sharedOutputs: parts.filter(
      (part): part is OutputPart =>
        part.op === Op.CellOutput && part.node !== NO_NODE && reads.filter((node) => node === part.logic).length > 1,
    ),
    idlePins: design.ports.flatMap(({ input }, pin) => (reads.includes(input) && !isUsed(input) ? pin : [])),
    impliedIn: implied.map(({ scope }) => prototype.scopeCells[scope === TOP_SCOPE ? CELL_SCOPE : scope]),
  };
}

function refuseOddNodes({ ops, details, timings, delays, pathSets }: GateDesign): void {
  ops.forEach((op: Op, node) => {
    const delay = op === Op.Path ? pathSets[details[node]].arcs[0].delays[0] : delays[timings[node]];
    if ((op === Op.Path || timings[node] !== NONE) && !isMarked(delay)) throw new OddCell('a gate in it has a delay');
    if (op === Op.Storage) throw new OddCell('it has an always block');
    if (op === Op.Mos) throw new OddCell('it has switches');
    if (op === Op.Resolve) throw new OddCell('a net in it has two drivers, or it reads an output back');
  });
}
