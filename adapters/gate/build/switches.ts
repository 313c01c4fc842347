import { inputError } from '../../../base/diagnostic';
import { MAX_SWITCH_STEPS } from '../../../base/limits';
import { listOf } from '../../../netlist/annotation/structure';
import { type Net, NO_NET } from '../../../netlist/gates';
import { type Node, Op } from '../design';
import type { Draft, Pass } from './draft';

/** Resolves some drivers of a net, by the net's type. */
export type Combine = (net: Net, drivers: readonly Node[]) => Node;

/**
 * Nets that two-way switches join, as one-way nodes with no loop among them. In each round, every net takes in what
 * its neighbours had in the round before, so after as many rounds as the longest path has switches, each driver has
 * reached all that it can. What comes back to a net is never stronger than what left it, so it changes nothing.
 */
export class SwitchGroup {
  /** The slots in `draft.inputs` that hold the nets of the controls, which are yet to be turned into nodes. */
  readonly controlSlots: number[] = [];
  private readonly rounds: number;

  /** `passesInto` has the group's nets. A pass from any other net comes from a supply. */
  constructor(
    private readonly draft: Draft,
    readonly passesInto: ReadonlyMap<Net, readonly Pass[]>,
  ) {
    const lists = [...passesInto.values()];
    const neighbours = (passes: readonly Pass[]): Set<Net> =>
      new Set(passes.map(({ from }) => from).filter((from) => passesInto.has(from)));
    // A path that repeats no net passes through only those with two neighbours or more.
    this.rounds = Math.min(lists.length - 1, lists.filter((passes) => neighbours(passes).size > 1).length + 1);
    if (this.rounds * lists.flat().length > MAX_SWITCH_STEPS) {
      const message = `two-way switches join ${lists.length} nets here, which is too many for the gate adapter`;
      throw inputError('too-large', message, lists[0][0].at, 'use the `switch` adapter, or one-way switches');
    }
  }

  /** The value of each net, given the nodes that drive each net and each supply. */
  solve(driverOf: (net: Net) => Node, combine: Combine): Map<Net, Node> {
    const { passesInto } = this;
    const own = new Map<Net, Node>();
    for (const [net, passes] of passesInto) {
      const supplied = passes.filter(({ from }) => !passesInto.has(from));
      own.set(net, combine(net, [driverOf(net), ...supplied.map((pass) => this.through(pass, driverOf(pass.from)))]));
    }
    let values = own;
    for (let round = 0; round < this.rounds; round++) {
      const before = values;
      values = new Map();
      for (const [net, passes] of passesInto) {
        const arrivals = passes.flatMap((pass) =>
          own.has(pass.from) ? this.through(pass, before.get(pass.from)!) : [],
        );
        values.set(net, combine(net, [own.get(net)!, ...arrivals]));
      }
    }
    return values;
  }

  private through({ control, flags }: Pass, signal: Node): Node {
    this.controlSlots.push(this.draft.inputs.length + 1);
    return this.draft.addNode(Op.Mos, flags, NO_NET, [signal, control]);
  }
}

/** The passes of a draft between root nets. A switch on a cell's inout pin goes round the cell's module paths. */
export function passesOf(draft: Draft): Pass[] {
  const outsides = new Map(draft.diversions.map(({ net, outer }) => [draft.rootOf(net), draft.rootOf(outer)]));
  const endOf = (net: Net): Net => outsides.get(draft.rootOf(net)) ?? draft.rootOf(net);
  return draft.passes.map((pass) => ({ ...pass, from: endOf(pass.from), to: endOf(pass.to) }));
}

/** No switch can overcome a supply, so a supply joins nothing. */
export function groupSwitches(draft: Draft, passes: readonly Pass[], supplies: ReadonlySet<Net>): SwitchGroup[] {
  const waiting = new Map<Net, Pass[]>();
  for (const pass of passes) if (pass.from !== pass.to && !supplies.has(pass.to)) listOf(waiting, pass.to).push(pass);
  const groups: SwitchGroup[] = [];
  for (const [first, itsPasses] of waiting) {
    const members = new Map([[first, itsPasses]]);
    for (const [net, into] of members) {
      waiting.delete(net);
      for (const { from } of into) if (waiting.has(from)) members.set(from, waiting.get(from)!);
    }
    groups.push(new SwitchGroup(draft, members));
  }
  return groups;
}
