import { toPicoseconds } from '../../../base/units';
import type { Ticks } from '../../contract';
import type { LevelChange, PathWave, PathWaves } from '../../plan/notes';
import type { TimingPlan, TracedCheck, TracedNode } from '../../plan/timing';
import { extentOf, keyOfViolation, type Violation } from '../../plan/violation';
import { ChangeRings } from '../checks/change-rings';
import { Shortlist } from '../checks/shortlist';
import { stepsOf } from './exceptions';
import { sourceOf, type Transition } from './trace';
import type { Transitions } from './transitions';

const DEPTH = 32;
/** A run that has had no violation by so many changes is not recorded until it has one. */
const OPENING_CHANGES = 1 << 16;
const [FIRST_VIOLATIONS, WORST_END_POINTS] = [1000, 500];

type Subject = Pick<PathWave, 'pin' | 'role'> & { readonly node: number };

interface Excerpt {
  readonly key: string;
  readonly lanes: (Subject & { changes: LevelChange[]; toPs: number })[];
  /** When what followed is added. */
  readonly dueTick: Ticks;
}

/** The nodes behind the pins of a path. */
export function pinsOf(nodes: readonly TracedNode[], steps: readonly Transition[]): Subject[] {
  return steps.flatMap(({ node, arc, cause }, index) => {
    const { pin } = nodes[node];
    const entry = arc?.via !== undefined && index > 0 ? [{ pin: arc.via, node: cause!.node }] : [];
    return pin === undefined ? entry : [...entry, { pin, node }];
  });
}

/** Keeps the waveforms along the paths of the violations that matter most, whether or not they are probed. */
export class PathRecorder {
  private readonly rings: ChangeRings;
  private readonly shortlist = new Shortlist<Excerpt>(FIRST_VIOLATIONS, WORST_END_POINTS);
  private unfinished: Excerpt[] = [];
  private firstDueTick: Ticks = Infinity;
  /** How many more changes are recorded. */
  private allowance: number;

  constructor(
    private readonly plan: TimingPlan,
    private readonly transitions: Transitions,
    private readonly femtosecondsPerTick: number,
    private readonly isWaived: (violation: Violation) => boolean,
  ) {
    this.rings = new ChangeRings(plan.nodes.length, DEPTH, femtosecondsPerTick);
    this.allowance = plan.checks.some(({ isPassive }) => isPassive) ? Infinity : OPENING_CHANGES;
  }

  record({ node, tick, to }: Transition): void {
    if (this.allowance === 0) return;
    this.allowance--;
    this.rings.record(node, tick, to);
  }

  /** Records from now on. What was missed is made up from the few changes that the checks keep. */
  wake(): void {
    const { rings, transitions } = this;
    for (let node = 0; node < this.plan.nodes.length && this.allowance === 0; node++) {
      const changes = transitions.levelsOf(node);
      rings.restart(node, ...changes[0]);
      for (const [tick, level] of changes) rings.record(node, tick, level);
    }
    this.allowance = Infinity;
  }

  /** `now` is the last tick of which all changes have come. */
  keep(violation: Violation, check: TracedCheck, data: Transition, edge: Transition | undefined, now: Ticks): void {
    this.shortlist.offer(violation, this.isWaived(violation), () => {
      const { rings } = this;
      const [fromPs, lastPs] = extentOf(violation);
      const lanes = this.subjectsOf(violation, check, data, edge).map((subject) => ({
        ...subject,
        changes: rings.changesOf(subject.node, fromPs),
        toPs: this.toPs(now),
      }));
      const clock = rings.changesOf(check.clockNode, Infinity);
      const periodPs = clock.at(-1)![0] - (clock.at(-3) ?? clock[0])[0];
      const dueTick = Math.ceil((lastPs + Math.max(lastPs - fromPs, periodPs)) / this.toPs(1));
      const excerpt = { key: keyOfViolation(violation), lanes, dueTick };
      this.unfinished.push(excerpt);
      this.firstDueTick = Math.min(this.firstDueTick, dueTick);
      return excerpt;
    });
  }

  /** Says that all changes up to a tick have come. */
  reach(now: Ticks): void {
    if (now < this.firstDueTick) return;
    for (const excerpt of this.unfinished) if (excerpt.dueTick <= now) this.extend(excerpt, now);
    this.unfinished = this.unfinished.filter(({ dueTick }) => dueTick > now);
    this.firstDueTick = this.unfinished.reduce((first, { dueTick }) => Math.min(first, dueTick), Infinity);
  }

  finish(lastTick: Ticks): PathWaves[] {
    for (const excerpt of this.unfinished.splice(0)) this.extend(excerpt, lastTick);
    return this.shortlist.items.map(({ key, lanes }) => ({
      key,
      waves: lanes.map(({ pin, role, changes, toPs }) => ({ pin, role, changes, toPs })),
    }));
  }

  private extend({ lanes }: Excerpt, now: Ticks): void {
    for (const lane of lanes) {
      const sequel = this.rings.changesOf(lane.node, lane.toPs);
      // The ring has gone round, so what came between is lost.
      if (sequel[0][0] > lane.toPs) continue;
      // The tick in which it was first taken may have had more changes.
      const isEarly = ([timePs]: LevelChange): boolean => timePs < lane.toPs;
      lane.changes = [...lane.changes.filter(isEarly), ...sequel.filter((change) => !isEarly(change))];
      lane.toPs = this.toPs(now);
    }
  }

  private subjectsOf({ path }: Violation, check: TracedCheck, data: Transition, edge?: Transition): Subject[] {
    const launch = check.kind === 'width' ? undefined : data.launch;
    const pins = pinsOf(this.plan.nodes, stepsOf({ ...data, launch }));
    const end = path!.at(-1)!.pin;
    if (pins.at(-1)?.pin !== end) pins.push({ pin: end, node: data.node });
    const clocks: [PathWave['role'], number | undefined][] = [
      ['launch-source', launch && sourceOf(launch.clock).node],
      ['launch-clock', launch?.clock.node],
      ['capture-source', edge && sourceOf(edge).node],
      ['capture-clock', check.clockNode],
    ];
    return [...pins, ...clocks.flatMap(([role, node]) => (node === undefined ? [] : { role, node }))];
  }

  private toPs(ticks: Ticks): number {
    return toPicoseconds(ticks, this.femtosecondsPerTick);
  }
}
