import { toPicoseconds } from '../../../base/units';
import { Logic, type Ticks } from '../../contract';
import type { Note, NoteSink } from '../../plan/notes';
import type { TimingPlan, TracedCheck } from '../../plan/timing';
import { type SlackEntry, toSlackEntry, type Violation } from '../../plan/violation';
import { EndPoint, makesEdge, type Measurement, type Surroundings } from './end-point';
import { Findings, pinKeyOf } from './findings';
import { Foresight } from './foresight';
import { ClockWatch } from './clock-watch';
import { Levels } from './levels';
import { PathRecorder } from './path-recorder';
import { PathWriter } from './paths';
import { Rules, sideOf } from './rules';
import { sourceOf, type Transition } from './trace';
import { Transitions } from './transitions';

/** Enough changes of a node to find any cause among them, and to explain a value from far back. */
const [KEPT_FOR_CHECKS, KEPT_TO_EXPLAIN] = [4, 256];
/** Data that is later than so many changes of its clock is measured against the oldest that is kept. */
const KEPT_EDGES = 512;
/** Of the checks that were traced and met, so many keep the path of their least slack. */
const CLOSEST_PATHS = 50;

type SlackNote = Note & { readonly slack: SlackEntry };
type ViolationNote = Note & { readonly violation: Violation };

/**
 * Checks by launching edge, as docs/design/launch-checks.md describes. It sees the traced nodes' changes and the
 * blocks' own notes, and passes the notes on: with their paths, or not at all where it knows better.
 */
export class LaunchChecks {
  readonly transitions: Transitions;
  readonly paths: PathWriter;

  private readonly rules: Rules;
  private readonly findings: Findings;
  private readonly waves: PathRecorder;
  private readonly foresight: Foresight;
  /** By clock node: the edges that its setup checks look at. */
  private readonly takingEdges: Int32Array;
  /** The edges of sources that have led to those, as `2 * node + level`. */
  private readonly takingSources = new Set<number>();
  private isAtTakingSource = false;
  // By node, for those that checks read.
  private readonly levels: Levels[];
  private readonly edges: Transition[][];
  private readonly byData: EndPoint[][];
  /** For a clock: the end points at which data waits. */
  private readonly waiting: Set<EndPoint>[];
  private readonly watches: (ClockWatch | undefined)[];
  private readonly byPin = new Map<string, EndPoint[]>();
  /** The data that has been found to break a limit, with the pins at which it did. */
  private readonly blamed = new WeakMap<Transition, Set<string>>();
  /** By pin: the last tick in which it was found to. */
  private readonly blameTicks = new Map<string, Ticks>();
  /** By kind and instance. */
  private readonly least = new Map<string, Measurement>();
  private readonly slackKeys = new Map<TracedCheck, string>();
  /** By kind and instance: the blocks' own least slacks that count data that is not meant for those edges. */
  private readonly overruled = new Set<string>();
  private inbox: ViolationNote[] = [];
  private readonly slackNotes: SlackNote[] = [];
  private firstInboxTick: Ticks = Infinity;
  /** The transitions of the instant at hand that checks read. */
  private closed: Transition[] = [];
  private tick: Ticks = 0;
  private delta = 0;

  /** With `isUrgent`, a violation is told in the tick in which it is found, though its data may change again. */
  constructor(
    private readonly plan: TimingPlan,
    private readonly tell: NoteSink,
    private readonly femtosecondsPerTick: number,
    private readonly isUrgent: boolean,
    isWaived: (violation: Violation) => boolean,
  ) {
    this.transitions = new Transitions(plan.nodes, plan.subjects === undefined ? KEPT_FOR_CHECKS : KEPT_TO_EXPLAIN);
    this.paths = new PathWriter(plan.nodes, femtosecondsPerTick);
    this.rules = new Rules(plan);
    this.waves = new PathRecorder(plan, this.transitions, femtosecondsPerTick, isWaived);
    this.foresight = new Foresight(plan.nodes, this.transitions.traces);
    this.takingEdges = new Int32Array(plan.nodes.length);
    // Without holes, so that V8 keeps them as arrays.
    const byNode = <Item>(): Item[] => plan.nodes.map(() => undefined as Item);
    [this.levels, this.edges, this.byData, this.waiting] = [byNode(), byNode(), byNode(), byNode()];
    this.watches = byNode();
    for (const clock of plan.foreseen ?? [])
      this.watches[clock.node] = new ClockWatch(plan.nodes[clock.node].net!, clock, femtosecondsPerTick);
    this.findings = new Findings(this.levels, (worst, effect) => {
      const violation = this.paths.violationOf(worst, effect);
      tell({ tick: this.tick, violation });
      this.waves.keep(violation, worst.check, worst.data, worst.edge, this.tick);
    });
    const { rules, levels, edges } = this;
    const surroundings: Surroundings = { rules, levels, edges, measured: (measurement) => this.measured(measurement) };
    for (const check of plan.checks) {
      const endPoint = new EndPoint(check, surroundings);
      for (const node of [check.dataNode, check.clock.condition, check.data.condition])
        if (node !== undefined) levels[node] ??= new Levels();
      edges[check.clockNode] ??= [];
      this.waiting[check.clockNode] ??= new Set();
      if (!check.isPassive) (this.byData[check.dataNode] ??= []).push(endPoint);
      if (!check.isPassive && endPoint.isSetup) this.takingEdges[check.clockNode] |= check.clock.edge;
      this.byPin.set(pinKeyOf(check), [...(this.byPin.get(pinKeyOf(check)) ?? []), endPoint]);
      this.slackKeys.set(check, `${check.kind} ${check.block}${check.instance && '.'}${check.instance}`);
    }
  }

  /** Changes come in the order of time. */
  change(tick: Ticks, delta: number, node: number, level: Logic): void {
    if (delta !== this.delta) this.closeInstant();
    this.delta = delta;
    this.transitions.add(tick, delta, node, level);
    const warning = this.watches[node]?.changed(tick, level);
    if (warning) this.tell({ tick, warning });
  }

  /** Takes a violation that a block has found. */
  hear(note: ViolationNote): void {
    if (note.violation.data) this.waves.wake();
    this.inbox.push(note);
    this.firstInboxTick = Math.min(this.firstInboxTick, note.tick);
  }

  /** Takes a block's least slack, which is passed on at the end. */
  hearSlack(note: SlackNote): void {
    this.slackNotes.push(note);
  }

  /** Says that all changes and notes before a tick have come. */
  advanceTo(tick: Ticks): void {
    if (tick <= this.tick) return;
    this.closeInstant();
    if (this.isUrgent) this.findings.closeAll();
    this.waves.reach(tick - 1);
    this.tick = tick;
    this.delta = 0;
    if (this.firstInboxTick >= tick) return;
    const due = this.inbox.filter((note) => note.tick < tick);
    this.inbox = this.inbox.filter((note) => note.tick >= tick);
    this.firstInboxTick = this.inbox.reduce((first, note) => Math.min(first, note.tick), Infinity);
    for (const note of due) this.review(note);
  }

  /** Tells what is still open, as of the last tick of the run. */
  finish(lastTick: Ticks): void {
    this.tick = lastTick;
    this.findings.closeAll();
    this.tell({ tick: lastTick, pathWaves: this.waves.finish(lastTick) });
    const met = [...this.least.values()]
      .filter(({ slack }) => slack >= 0)
      .sort((one, other) => one.slack - other.slack);
    const closestPaths = met.slice(0, CLOSEST_PATHS).map((least) => this.paths.violationOf(least, 'marginal'));
    this.tell({ tick: lastTick, closestPaths });
    const untimed = new Set(
      [...this.byPin.values()].flat().flatMap((one) => (one.hasUntimedData ? this.slackKeys.get(one.check)! : [])),
    );
    for (const { tick, slack: own } of this.slackNotes) {
      const slack = this.reviewSlack(own, untimed);
      if (slack) this.tell({ tick, slack });
    }
    for (const { check, edge, slack } of this.least.values()) {
      const least = { kind: check.kind, instance: check.instance, tick: edge.tick, slack };
      this.tell({ tick: lastTick, slack: toSlackEntry(check.block, least, this.femtosecondsPerTick) });
    }
  }

  /** A block's own least slack, less the SDC's uncertainty if it has just one clock, or nothing where it misleads. */
  private reviewSlack(entry: SlackEntry, untimed: ReadonlySet<string>): SlackEntry | undefined {
    const { kind, instance, slackPs } = entry;
    if (kind === 'width') return entry;
    const key = `${kind} ${instance}`;
    const side = sideOf({ kind: kind as TracedCheck['kind'] });
    if (this.overruled.has(key)) return undefined;
    if (slackPs < 0) return entry;
    // A window takes late data for a near miss of the next hold limit.
    if (this.least.has(key)) return side === 'hold' && !untimed.has(key) ? undefined : entry;
    const constraints = Object.entries(this.plan.constraints).find(([block]) => instance.startsWith(`${block}.`))?.[1];
    if (constraints?.clocks.length !== 1) return entry;
    const uncertainty = constraints.uncertainties.findLast((one) => one[side] !== undefined)?.[side] ?? 0;
    const reduced = slackPs - toPicoseconds(uncertainty, this.femtosecondsPerTick);
    // Only data that no clock launched can come out negative, and no uncertainty applies to that.
    return reduced < 0 ? entry : { ...entry, slackPs: Number(reduced.toFixed(3)) };
  }

  /** Edges come before data, so that data finds the edges of its own instant. */
  private closeInstant(): void {
    this.transitions.close(this.gather);
    if (this.isAtTakingSource) this.foresee();
    const { closed, edges, waiting } = this;
    if (closed.length === 0) return;
    this.closed = [];
    for (const transition of closed) {
      const { node } = transition;
      if (!edges[node]) continue;
      if (edges[node].push(transition) > 2 * KEPT_EDGES) edges[node].splice(0, KEPT_EDGES);
      this.findings.clockChanged(transition);
      const source = sourceOf(transition);
      if (makesEdge(transition, this.takingEdges[node])) this.takingSources.add(2 * source.node + source.to);
      for (const endPoint of waiting[node]) {
        endPoint.clockChanged(transition);
        if (!endPoint.isWaiting) waiting[node].delete(endPoint);
      }
    }
    for (const transition of closed) {
      for (const endPoint of this.byData[transition.node] ?? []) {
        endPoint.dataChanged(transition);
        if (endPoint.isWaiting) waiting[endPoint.check.clockNode].add(endPoint);
      }
    }
  }

  /** At the clock's source, before anything that this edge launches has moved. */
  private foresee(): void {
    this.isAtTakingSource = false;
    for (const data of this.foresight.foresee(this.tick)) {
      for (const endPoint of this.byData[data.node] ?? []) {
        if (!endPoint.isSetup) continue;
        endPoint.foreseen = { data, at: this.tick };
        this.waiting[endPoint.check.clockNode].add(endPoint);
      }
    }
  }

  private readonly gather = (transition: Transition): void => {
    const { node } = transition;
    this.waves.record(transition);
    this.levels[node]?.add(transition.tick, transition.delta, transition.to);
    this.foresight.note(transition);
    if (!transition.source && this.takingSources.has(2 * node + transition.to)) this.isAtTakingSource = true;
    if (transition.defined === transition) this.rules.noteDefinedEdge(transition);
    if (this.edges[node] ?? this.byData[node]) this.closed.push(transition);
  };

  private measured(measurement: Measurement): void {
    const { check, data, slack } = measurement;
    const key = this.slackKeys.get(check)!;
    if (slack < (this.least.get(key)?.slack ?? Infinity)) this.least.set(key, measurement);
    if (slack >= 0) return;
    this.waves.wake();
    this.findings.add(measurement);
    this.blamed.set(data, (this.blamed.get(data) ?? new Set<string>()).add(pinKeyOf(check)));
    this.blameTicks.set(pinKeyOf(check), this.tick);
  }

  /** A window cannot tell late data from early, nor a false path from a true one. */
  private review(note: ViolationNote): void {
    const { violation } = note;
    const pin = `${violation.instance} ${violation.data?.pin}`;
    const endPoints = this.byPin.get(pin) ?? [];
    const endPoint = endPoints.find(({ check }) => check.kind === violation.kind) ?? endPoints[0];
    const at =
      (timePs?: number) =>
      (change: Transition): boolean =>
        toPicoseconds(change.tick, this.femtosecondsPerTick) === timePs;
    const data = endPoint && this.transitions.historyOf(endPoint.check.dataNode).find(at(violation.data!.timePs));
    if (!data) return this.tell(note);
    const { check } = endPoint;
    const edge = this.edges[check.clockNode].findLast(at(violation.clock?.timePs));
    if (
      check.kind === violation.kind &&
      check.kind !== 'width' &&
      !check.isPassive &&
      violation.slackPs !== undefined
    ) {
      const isTimed = data.launch !== undefined && edge !== undefined && this.rules.areRelated(check, data, edge);
      const isFound = this.blamed.get(data)?.has(pin) || (isTimed && this.blameTicks.get(pin) === note.tick);
      const isMoved = isTimed && this.rules.boundaryOf(check, data, edge) !== sourceOf(data).tick;
      if (isFound || (!check.upsets && (isMoved || this.rules.isFalse(check, data, edge)))) {
        for (const other of endPoints) this.overruled.add(this.slackKeys.get(other.check)!);
        return;
      }
    }
    const root = sourceOf(data);
    const isFirstValue = root.tick === 0 || (root.from === Logic.X && this.plan.nodes[root.node].nature !== 'input');
    const isSettling = isFirstValue && !data.launch && check.kind !== 'width';
    const message =
      violation.message + (isSettling ? '; it was still settling from power-up, so start the clock later' : '');
    const traced = { ...violation, message, ...this.paths.causeOf(check, data, edge) };
    this.tell({ ...note, violation: traced });
    this.waves.keep(traced, check, data, edge, this.tick - 1);
  }
}
