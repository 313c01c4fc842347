import {
  type CheckKind,
  type Host,
  Logic,
  type PinEdge,
  stateless,
  type Ticks,
  type TimingViolation,
} from '../../../backplane/contract';
import { Edge } from '../../../netlist/gates';
import {
  type Check,
  type CheckedCell,
  type CheckPin,
  delaysOf,
  type GateDesign,
  NO_NODE,
  type Node,
  NONE,
  Op,
} from '../design';
import { isMuted } from '../muting';
import { logicOf } from '../signal';
import type { Network, Sampler } from './network';
import { isEdge } from './storage';

/** The nodes of a design that its timing checks read. */
export function checkedNodes({ cells }: GateDesign): Node[] {
  return cells
    .flatMap(({ checks }) => checks.flatMap(({ first, second }) => [first, second]))
    .flatMap(({ node, condition }) => (condition === NO_NODE ? [node] : [node, condition]));
}

interface Failure {
  readonly cell: number;
  readonly check: Check;
  readonly violation: TimingViolation;
}

/** Performs the timing checks of a design, and acts on those that fail. */
export class TimingChecks {
  readonly samplers: readonly CellChecks[];
  private readonly failures: Failure[] = [];

  constructor(
    private readonly design: GateDesign,
    private readonly network: Network,
    private readonly host: Host,
  ) {
    this.samplers = design.cells.map(
      (checked, cell) =>
        new CellChecks(
          network,
          checked,
          mutedAmong(design, checked.instance, checked.checks),
          stateless((check, violation) => this.failures.push({ cell, check, violation })),
        ),
    );
  }

  /** Comes after the instant's flip-flops have sampled, so that an x overrides what they took. */
  reportFailures(): void {
    if (this.failures.length === 0) return;
    const upset = new Set<Node>();
    for (const { cell, check, violation } of this.failures.splice(0).sort((one, other) => one.cell - other.cell)) {
      this.host.violation(violation);
      if (!this.design.violatedGoesToX) continue;
      for (const node of check.notifier === NO_NODE ? this.design.cells[cell].storage : [check.notifier])
        upset.add(node);
    }
    for (const node of upset) this.upset(this.network.layout.places[node]);
  }

  reportSlacks(): void {
    for (const cell of this.samplers) cell.reportSlacks(this.host);
  }

  private upset(node: Node): void {
    if (node === NO_NODE) return;
    const { network } = this;
    const { ops, details } = network.layout;
    const toggled = network.projected[node] === Logic.Zero ? Logic.One : Logic.Zero;
    const delay = ops[node] === Op.Storage ? Math.max(0, ...delaysOf(this.design.shapes[details[node]])) : 0;
    network.scheduleTransport(node, ops[node] === Op.Notifier ? toggled : Logic.X, delay);
  }
}

/** One end of a check. */
interface Probe {
  /** Among the cell's wakers. */
  readonly pin: number;
  readonly edge: Edge;
  readonly condition: Node;
  readonly isClock: boolean;
}

const NEVER = -Infinity;

class Limit {
  /** When the first event came, the latest last: all that lie within `grace`, and one before. */
  readonly history: Ticks[] = [NEVER];
  partner?: Limit;
  /** Where the partner's limit is negative, events this close together fall on the partner's side of the window. */
  grace: Ticks = -1;
  lastSecondTick: Ticks = NEVER;
  leastSlack: Ticks = Infinity;
  leastSlackTick: Ticks = 0;

  constructor(
    readonly check: Check,
    readonly first: Probe,
    readonly second: Probe,
    readonly isMuted: boolean,
  ) {}

  record(tick: Ticks): void {
    const { history } = this;
    if (this.grace < 0) history[0] = tick;
    else history.push(tick);
    while (history.length > 1 && tick - history[1] > this.grace) history.shift();
  }

  noteSlack(slack: Ticks, clockTick: Ticks): void {
    if (slack >= this.leastSlack || this.isMuted) return;
    this.leastSlack = slack;
    this.leastSlackTick = clockTick;
  }
}

/** The checks of one instance. They watch its pins, not its delayed nets, so that times and limits are as stated. */
class CellChecks implements Sampler {
  readonly wakers: Node[] = [];
  private readonly limits: Limit[];
  // By waker: its settled level in the last instant and in this one, and whether it had been 0 or 1 before this one.
  private readonly before: Logic[];
  private readonly after: Logic[];
  private readonly wasKnown: boolean[];

  constructor(
    private readonly network: Network,
    private readonly cell: CheckedCell,
    muted: readonly Check[],
    private readonly fail: (check: Check, violation: TimingViolation) => void,
  ) {
    this.limits = cell.checks.map((check) => {
      const dataIsFirst = !isClockFirst(check);
      const secondIsClock = dataIsFirst || check.kind === 'width';
      const [first, second] = [this.probe(check.first, !dataIsFirst), this.probe(check.second, secondIsClock)];
      return new Limit(check, first, second, muted.includes(check));
    });
    for (const limit of this.limits) {
      if (limit.check.partner === NONE) continue;
      limit.partner = this.limits[limit.check.partner];
      if (limit.partner.check.limit < 0) limit.grace = -limit.partner.check.limit;
    }
    this.before = this.wakers.map(() => Logic.X);
    this.after = this.wakers.map(() => Logic.X);
    this.wasKnown = this.wakers.map(() => false);
  }

  start(): void {
    this.takeLevels();
  }

  sample(): void {
    this.takeLevels();
    const { tick } = this.network;
    for (const limit of this.limits) {
      const firstCame = this.came(limit.first);
      // A period ends and starts on the same edge; any other pair of events in one instant is no time apart.
      const isPulse = limit.check.kind === 'width';
      if (firstCame && !isPulse) limit.record(tick);
      if (this.came(limit.second)) this.measure(limit);
      else if (firstCame && this.dataCameEarlierInTick(limit)) this.judge(limit, tick);
      if (firstCame && isPulse) limit.record(tick);
    }
  }

  reportSlacks(host: Host): void {
    const { instance } = this.cell;
    const least = new Map<CheckKind, Limit>();
    for (const limit of this.limits) {
      const rival = least.get(limit.check.kind);
      if (!rival || limit.leastSlack < rival.leastSlack) least.set(limit.check.kind, limit);
    }
    for (const [kind, { leastSlack, leastSlackTick }] of least) {
      if (leastSlack < Infinity) host.slack({ kind, instance, tick: leastSlackTick, slack: leastSlack });
      else host.unexercised?.(kind, instance);
    }
  }

  private probe({ node, edge, condition }: CheckPin, isClock: boolean): Probe {
    const { places } = this.network.layout;
    if (!this.wakers.includes(places[node])) this.wakers.push(places[node]);
    const pin = this.wakers.indexOf(places[node]);
    return { pin, edge, condition: condition === NO_NODE ? NO_NODE : places[condition], isClock };
  }

  private takeLevels(): void {
    const { wakers, before, after, wasKnown } = this;
    for (let pin = 0; pin < wakers.length; pin++) {
      before[pin] = after[pin];
      if (before[pin] < Logic.X) wasKnown[pin] = true;
      after[pin] = logicOf(this.network.values[wakers[pin]]);
    }
  }

  /** A clock that takes its first value at start-up makes no edge. */
  private came({ pin, edge, condition, isClock }: Probe): boolean {
    if (!isEdge(edge, this.before[pin], this.after[pin]) || (isClock && !this.wasKnown[pin])) return false;
    return condition === NO_NODE || logicOf(this.network.values[condition]) !== Logic.Zero;
  }

  /** Data that changes on the very tick of the clock breaks a positive hold limit, in whichever delta it comes. */
  private dataCameEarlierInTick({ check, grace, lastSecondTick }: Limit): boolean {
    const isAfterClock = check.kind === 'hold' || check.kind === 'removal';
    return isAfterClock && check.limit > 0 && grace < 0 && lastSecondTick === this.network.tick;
  }

  private measure(limit: Limit): void {
    const { history, grace, partner, first } = limit;
    const { tick } = this.network;
    limit.lastSecondTick = tick;
    let index = history.length - 1;
    for (; partner && tick - history[index] <= grace; index--) {
      partner.noteSlack(history[index] - tick - partner.check.limit, first.isClock ? history[index] : tick);
    }
    const countsAsHold =
      history[index] === tick && !first.isClock && partner?.isMuted === false && partner.check.limit > 0;
    if (history[index] !== NEVER && !countsAsHold) this.judge(limit, history[index]);
  }

  private judge(limit: Limit, firstTick: Ticks): void {
    const { check } = limit;
    const { tick } = this.network;
    if (tick - firstTick <= check.threshold || limit.isMuted) return;
    const slack = tick - firstTick - check.limit;
    limit.noteSlack(slack, limit.first.isClock ? firstTick : tick);
    if (slack < 0) this.fail(check, violationOf(check, this.cell.instance, firstTick, tick));
  }
}

export const isClockFirst = ({ kind }: Check): boolean => kind !== 'setup' && kind !== 'recovery';

export function mutedAmong(design: GateDesign, instance: string, checks: readonly Check[]): Check[] {
  return checks.filter((check) =>
    isMuted(design, instance, (isClockFirst(check) ? check.second : check.first).name, check.kind),
  );
}

export function violationOf(check: Check, instance: string, firstTick: Ticks, secondTick: Ticks): TimingViolation {
  const { kind, limit, at } = check;
  const [first, second] = [pinEdge(check.first, firstTick), pinEdge(check.second, secondTick)];
  const [clock, data] = isClockFirst(check) ? [first, second] : [second, first];
  return { kind, instance, tick: clock.tick, slack: secondTick - firstTick - limit, clock, data, limit, at };
}

function pinEdge({ name, edge }: CheckPin, tick: Ticks): PinEdge {
  const [rises, falls] = [edge & Edge.Rising, edge & Edge.Falling];
  return { pin: name, edge: rises && falls ? 'changed' : rises ? 'rose' : 'fell', tick };
}
