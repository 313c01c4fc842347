import type { Constraints, SdcException, SdcObjects } from '../../../netlist/sdc/constraints';
import { type CheckDetails, Logic } from '../../contract';
import type { TracedCheck, TracedNode } from '../../plan/timing';
import { sourceOf, type Transition } from './trace';

export const isWithin = (path: string, outer: string): boolean => path === outer || path.startsWith(`${outer}.`);

const sets = new WeakMap<readonly string[], ReadonlySet<string>>();

function setOf(names: readonly string[]): ReadonlySet<string> {
  if (!sets.has(names)) sets.set(names, new Set(names));
  return sets.get(names)!;
}

/** Whether a path lies within one of some instances. */
function isInAny(path: string, instances: readonly string[]): boolean {
  for (let end = path.length; end > 0 && instances.length > 0; end = path.lastIndexOf('.', end - 1)) {
    if (setOf(instances).has(path.slice(0, end))) return true;
  }
  return false;
}

const instanceOf = (pin: string): string => pin.slice(0, Math.max(0, pin.lastIndexOf('.')));

export function namesEndPoint(
  { cells, pins, ports }: SdcObjects,
  { instance, data }: Pick<CheckDetails, 'instance'> & { data: { name: string } },
): boolean {
  return (
    isInAny(instance, cells) ||
    setOf(pins).has(`${instance}.${data.name}`) ||
    (instance === data.name && ports.includes(instance))
  );
}

/** How specific an exception is, as SDC ranks them. */
function priorityOf({ from, through, to }: SdcException): number {
  const names = (objects?: SdcObjects): boolean =>
    !!objects && objects.ports.length + objects.cells.length + objects.pins.length > 0;
  return [names(from), names(to), through.length > 0, !!from?.clocks.length, !!to?.clocks.length].reduce(
    (sum, has) => 2 * sum + Number(has),
    0,
  );
}

/** Finds the exceptions of one block's SDC files that apply to the data at its checks. */
export class Exceptions {
  /** The most specific first, and of equal ones the last. */
  private readonly ranked: readonly SdcException[];
  private readonly byCheck = new Map<TracedCheck, readonly SdcException[]>();
  private readonly pinInstances = new Map<SdcObjects, readonly string[]>();

  constructor(
    private readonly block: string,
    private readonly constraints: Constraints,
    private readonly nodes: readonly TracedNode[],
  ) {
    this.ranked = constraints.exceptions.toReversed().sort((one, other) => priorityOf(other) - priorityOf(one));
  }

  /** `edge` is any of the capturing clock. */
  find(
    kind: SdcException['kind'],
    side: 'setup' | 'hold',
    check: TracedCheck,
    data: Transition,
    edge?: Transition,
  ): SdcException | undefined {
    let candidates = this.byCheck.get(check);
    if (!candidates) {
      candidates = this.ranked.filter(({ to }) => !to || to.clocks.length > 0 || namesEndPoint(to, check));
      this.byCheck.set(check, candidates);
    }
    return candidates.find(
      (one) =>
        one.kind === kind &&
        one[side] &&
        (!one.to || this.isClockOf(edge, one.to) || (namesEndPoint(one.to, check) && fitsEdge(one.to, data))) &&
        (!one.from || this.startsAt(data, one.from)) &&
        this.passes(data, one.through, check),
    );
  }

  /** Whether `set_clock_groups` has the clocks of two edges apart. */
  areApart(one: Transition, other: Transition): boolean {
    const [first, second] = [this.clocksOf(one), this.clocksOf(other)];
    if (this.constraints.clockGroups.length === 0 || first.length === 0 || second.length === 0) return false;
    const isApart = (name: string, otherName: string): boolean =>
      this.constraints.clockGroups.some((groups) => {
        const [own, others] = [name, otherName].map((each) => groups.findIndex((group) => group.includes(each)));
        return own !== others && (groups.length === 1 || (own >= 0 && others >= 0));
      });
    return first.every((name) => second.every((otherName) => isApart(name, otherName)));
  }

  clocksOf(transition: Transition | undefined): readonly string[] {
    return (transition?.defined && this.nodes[transition.defined.node].clocks) ?? [];
  }

  private isClockOf(edge: Transition | undefined, objects: SdcObjects): boolean {
    return this.clocksOf(edge).some((name) => objects.clocks.includes(name)) && fitsEdge(objects, edge!.defined!);
  }

  /** A path within this block's name, or one that no object has. */
  private inner(path: string): string {
    return isWithin(path, this.block) ? path.slice(this.block.length + 1) : '';
  }

  private hasAlias(node: number, names: readonly string[]): string | undefined {
    return this.nodes[node].aliases?.map((alias) => this.inner(alias)).find((alias) => setOf(names).has(alias));
  }

  private startsAt(data: Transition, from: SdcObjects): boolean {
    const { launch } = data;
    if (launch && this.isClockOf(launch.clock, from)) return true;
    const steps = stepsOf(data);
    if (steps.some((step) => this.hasAlias(step.node, from.ports) !== undefined && fitsEdge(from, step))) return true;
    if (!launch || !fitsEdge(from, launch.clock)) return false;
    if (!this.pinInstances.has(from)) this.pinInstances.set(from, from.pins.map(instanceOf));
    const owner = this.inner(this.nodes[launch.node].owner);
    return isInAny(owner, from.cells) || isInAny(owner, this.pinInstances.get(from)!);
  }

  private passes(data: Transition, through: readonly SdcObjects[], check: TracedCheck): boolean {
    if (through.length === 0) return true;
    const steps = stepsOf(data);
    const owners = [...steps.map(({ node }) => this.inner(this.nodes[node].owner)), check.instance];
    const isAt = (objects: SdcObjects, place: number): boolean => {
      const { node } = steps[place];
      if (!fitsEdge(objects, steps[place])) return false;
      if (
        isInAny(owners[place], objects.cells) ||
        (this.hasAlias(node, objects.nets) ?? this.hasAlias(node, objects.ports)) !== undefined
      )
        return true;
      // A pin shares its node with all others on its net, so the path must also leave or enter the pin's instance.
      const next = owners.slice(place + 1).find((owner) => owner !== '') ?? '';
      const pins = (this.nodes[node].aliases ?? [])
        .map((alias) => this.inner(alias))
        .filter((alias) => setOf(objects.pins).has(alias));
      return pins.some((pin) => isWithin(owners[place], instanceOf(pin)) || isWithin(next, instanceOf(pin)));
    };
    let place = 0;
    return through.every((objects) => {
      while (place < steps.length && !isAt(objects, place)) place++;
      return place < steps.length;
    });
  }
}

function fitsEdge({ edge }: SdcObjects, { to }: Transition): boolean {
  return edge === undefined || to === (edge === 'rise' ? Logic.One : Logic.Zero);
}

/** The changes from the launching register, or else from the root, up to a transition. */
export function stepsOf(data: Transition): Transition[] {
  const steps: Transition[] = [];
  const start = data.launch ? undefined : sourceOf(data);
  for (let step: Transition | undefined = data; step; step = step.cause) {
    steps.push(step);
    if (step === start || step.node === data.launch?.node) break;
  }
  return steps.reverse();
}
