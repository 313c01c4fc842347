import { formatTime, toPicoseconds } from '../../../base/units';
import { type Logic, LOGIC_LETTERS, type PinEdge, type Ticks } from '../../contract';
import type { TracedCheck, TracedNode } from '../../plan/timing';
import { edgeTo } from '../../plan/trigger';
import { type ClockArrival, type Effect, type PathStep, toViolation, type Violation } from '../../plan/violation';
import type { Measurement } from './end-point';
import { stepsOf } from './exceptions';
import { sideOf } from './rules';
import { type Launch, sourceOf, type Transition } from './trace';

const EFFECTS = {
  'wrong-value': 'the register took the wrong value',
  'stale-value': 'the register took older data, which happened to be equal',
  glitch: 'it was only a glitch, so the register took the right value',
};

const FORESEEN = '; that change never reached the pin, so its time is worked out from the delays';

/** Puts transitions into the words of the report. */
export class PathWriter {
  constructor(
    private readonly nodes: readonly TracedNode[],
    private readonly femtosecondsPerTick: number,
  ) {}

  violationOf({ check, data, edge, slack, margin }: Measurement, effect: Effect): Violation {
    const { kind, block, instance, limit, at } = check;
    const time = (ticks: Ticks): string => formatTime(ticks, this.femtosecondsPerTick);
    const pinEdge = (pin: string, { tick, to }: Transition): PinEdge => ({ pin, edge: edgeTo(to), tick });
    const pins = { clock: pinEdge(check.clock.name, edge), data: pinEdge(check.data.name, data) };
    const violation = toViolation(
      block,
      { kind, instance, tick: edge.tick, slack, ...pins, limit, at },
      this.femtosecondsPerTick,
    );
    const launch = this.launchOf(data)!;
    const meant = sideOf(check) === 'setup' ? 'this edge' : 'a later edge';
    const launched = `${launch.register} launched it at ${time(this.atPin(data.launch!).tick)} for ${meant}`;
    const margins = margin === 0 ? '' : ` and ${time(margin)} for the margins of the SDC file`;
    return {
      ...violation,
      message:
        violation.message +
        margins +
        (effect === 'marginal' ? '' : `; ${launched}, and ${EFFECTS[effect]}`) +
        (data.isForeseen ? FORESEEN : ''),
      ...(margin !== 0 && { marginPs: this.toPs(margin) }),
      effect,
      ...this.causeOf(check, data, edge),
    };
  }

  /** What a violation gains from the trace of its data. */
  causeOf(check: TracedCheck, data: Transition, edge?: Transition): Pick<Violation, 'launch' | 'capture' | 'path'> {
    const pin = [check.block, ...(check.instance === check.data.name ? [] : [check.instance]), check.data.name]
      .filter(Boolean)
      .join('.');
    const path = this.stepsTo(check.kind === 'width' ? { ...data, launch: undefined } : data);
    if (path.at(-1)?.pin !== pin)
      path.push({
        pin,
        timePs: this.toPs(data.tick),
        to: letterOf(data.to),
        delayPs: 0,
        ...(data.isForeseen && { isForeseen: true }),
      });
    return { launch: this.launchOf(data), capture: edge && this.arrivalOf(edge), path };
  }

  /** From the launching register, or else from the root. */
  stepsTo(last: Transition): PathStep[] {
    return this.describe(stepsOf(last), last.launch && this.atPin(last.launch).tick);
  }

  describe(steps: readonly Transition[], start = steps[0].tick): PathStep[] {
    const path: PathStep[] = [];
    let previous = start;
    const add = (pin: string, net: string | undefined, { tick, to, isForeseen }: Transition): void => {
      path.push({
        pin,
        ...(net !== undefined && net !== pin && { net }),
        timePs: this.toPs(tick),
        to: letterOf(to),
        delayPs: this.toPs(tick - previous),
        ...(isForeseen && { isForeseen }),
      });
      previous = tick;
    };
    for (const step of steps) {
      const { pin, net, nature } = this.nodes[step.node];
      // Its driver has been shown, and whether the path then leaves the block depends on the partition.
      if (nature === 'shared' && path.length > 0) continue;
      if (step.arc?.via !== undefined && step !== steps[0])
        add(step.arc.via, this.nodes[step.cause!.node].net, step.cause!);
      if (pin !== undefined) add(pin, net, step);
    }
    return path;
  }

  private launchOf({ launch }: Transition): Violation['launch'] {
    if (!launch) return undefined;
    const { owner, pin } = this.nodes[launch.node];
    return { register: owner || (pin ?? ''), ...this.arrivalOf(this.atPin(launch)) };
  }

  /** A cell with negative limits delays its clock on the way in. */
  private atPin({ node, clock }: Launch): Transition {
    const isInside = ({ pin, owner }: TracedNode): boolean => pin === undefined && owner === this.nodes[node].owner;
    while (clock.cause && isInside(this.nodes[clock.node])) clock = clock.cause;
    return clock;
  }

  private arrivalOf(edge: Transition): ClockArrival {
    const source = sourceOf(edge);
    const { pin, net, owner } = this.nodes[source.node];
    return { source: net ?? pin ?? owner, sourcePs: this.toPs(source.tick), timePs: this.toPs(edge.tick) };
  }

  private toPs(ticks: Ticks): number {
    return toPicoseconds(ticks, this.femtosecondsPerTick);
  }
}

const letterOf = (level: Logic): PathStep['to'] => LOGIC_LETTERS[level] as PathStep['to'];
