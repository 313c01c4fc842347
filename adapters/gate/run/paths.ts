import { Logic, LOGIC_LETTERS, type Ticks } from '../../../backplane/contract';
import { TRANSITIONS } from '../../../netlist/gates';
import { type Arc, inputsOf, type Node, NONE } from '../design';
import { logicOf, type Signal } from '../signal';
import type { Network, Sampler } from './network';
import { isEdge } from './storage';

/** By `4 * from + to`: the place among a path's twelve delays. A change of strength alone counts as one from z. */
const DELAY_INDEXES = Int8Array.from({ length: 16 }, (_, pair) => {
  const [from, to] = [LOGIC_LETTERS[pair >> 2], LOGIC_LETTERS[pair & 3]];
  return (TRANSITIONS as readonly string[]).indexOf((from === to ? 'z' : from) + to);
});

/** Delays one output of a cell by the module paths that end there. */
export class PathDelay implements Sampler {
  readonly wakers: readonly Node[];
  private readonly inputs: readonly Node[];
  // By arc: the settled level of its source in the last instant, and when that last made the arc's edge.
  private readonly levels: Logic[];
  private readonly edgeTicks: Ticks[];

  constructor(
    private readonly network: Network,
    private readonly node: Node,
    private readonly arcs: readonly Arc[],
  ) {
    this.inputs = Array.from(inputsOf(network.layout, node));
    this.wakers = [...new Set([this.inputs[0], ...arcs.map(({ sourceSlot }) => this.inputs[sourceSlot])])];
    this.levels = arcs.map(() => Logic.X);
    this.edgeTicks = arcs.map(() => 0);
  }

  start(): void {
    this.sample();
  }

  sample(): void {
    const { network, node, arcs, inputs } = this;
    for (let arc = 0; arc < arcs.length; arc++) {
      this.edgeTicks[arc] = this.edgeTick(arc);
      this.levels[arc] = logicOf(network.values[inputs[arcs[arc].sourceSlot]]);
    }
    const value = network.values[inputs[0]];
    if (value !== network.projected[node]) network.scheduleInertial(node, value, this.delayTo(value));
  }

  /** The output while an instant settles: a change whose delay is 0 shows at once. */
  promptValue(): Signal {
    const { values, projected } = this.network;
    const value = values[this.inputs[0]];
    return value !== projected[this.node] && this.delayTo(value) === 0 ? value : values[this.node];
  }

  private edgeTick(arc: number): Ticks {
    const { edge, sourceSlot } = this.arcs[arc];
    const level = logicOf(this.network.values[this.inputs[sourceSlot]]);
    return isEdge(edge, this.levels[arc], level) ? this.network.tick : this.edgeTicks[arc];
  }

  /** Of the paths that apply, takes those whose source changed last, and of those the quickest. */
  private delayTo(value: Signal): Ticks {
    const { arcs } = this;
    const { values, tick } = this.network;
    if (value === values[this.node]) return 0;
    const index = DELAY_INDEXES[4 * logicOf(values[this.node]) + logicOf(value)];
    let latest = -1;
    let delay = 0;
    for (let arc = 0; arc < arcs.length; arc++) {
      const edgeTick = this.edgeTick(arc);
      if (edgeTick < latest || !this.applies(arcs[arc])) continue;
      delay = edgeTick > latest ? arcs[arc].delays[index] : Math.min(delay, arcs[arc].delays[index]);
      latest = edgeTick;
    }
    return Math.max(0, delay - (tick - latest));
  }

  private applies(arc: Arc): boolean {
    if (!arc.ifNone) return arc.conditionSlot === NONE || this.conditionHolds(arc);
    for (const other of this.arcs) {
      if (other.sourceSlot === arc.sourceSlot && other.conditionSlot !== NONE && this.conditionHolds(other))
        return false;
    }
    return true;
  }

  private conditionHolds({ conditionSlot }: Arc): boolean {
    return logicOf(this.network.values[this.inputs[conditionSlot]]) !== Logic.Zero;
  }
}
