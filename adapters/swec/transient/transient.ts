import { type Host, SimulationError, stateless } from '../../../backplane/contract';
import type { Design } from '../circuit/design';
import { partition } from '../circuit/partition';
import { NONE, wire, type Wiring } from '../circuit/wiring';
import { Equations } from '../solver/equations';
import { OperatingPoint } from '../start/operating-point';
import { Curves } from './curves';
import { Fallback } from './fallback';
import { Lines } from './lines';
import { Regions } from './regions';
import { Schedule } from './schedule';
import { type InputLine, Sources } from './sources';
import { Stepper } from './stepper';
import { type Surroundings, Timeline } from './timeline';
import { findPreciseNodes, type Tolerances, tolerancesOf } from './tolerances';

/** Inner times count from an epoch that is never further back than this, so fractions of a tick stay precise. */
const EPOCH_TICKS = 2 ** 22;

/** Where a node stands at a tick, and where it is heading. */
export interface Course {
  volts: number;
  /** How long until it reaches `targetVolts`; Infinity if it goes on at `slope`. */
  ticks: number;
  targetVolts: number;
  slope: number;
}

/** A circuit in motion: its operating point, then its sources and regions in the order of time. */
export class Transient {
  readonly tolerances: Tolerances;
  readonly unitCount: number;
  /** Told of each watched unit that has acted. */
  onActivity: (unit: number) => void = stateless(() => {});
  epoch = 0;
  readonly wiring: Wiring;
  readonly regions: readonly (readonly number[])[];
  private readonly firstRegionUnit: number;
  readonly regionOf: Int32Array;
  private readonly driveOf: Map<number, number>;
  private readonly schedule: Schedule;
  readonly lines: Lines;
  readonly curves: Curves;
  private readonly sources: Sources;
  private readonly fallback: Fallback;
  private readonly timeline: Timeline;

  /** `inputs` has the first line of each node that the outside drives. */
  constructor(
    private readonly design: Design,
    private readonly inputs: ReadonlyMap<number, InputLine>,
    host: Pick<Host, 'warn'>,
  ) {
    const wiring = (this.wiring = wire(design, new Set(inputs.keys())));
    const parts = partition(design, wiring);
    this.regions = parts.regions;
    const volts = new Float64Array(wiring.nodeCount);
    const equations = new Equations(design, wiring, parts.regions, volts);
    this.tolerances = tolerancesOf(design);
    this.firstRegionUnit = wiring.drives.length;
    this.regionOf = equations.regionOf;
    this.driveOf = new Map(wiring.drives.map(({ node }, unit) => [node, unit]));
    this.unitCount = this.firstRegionUnit + equations.regionCount;
    this.schedule = new Schedule(this.unitCount);
    const isPrecise = findPreciseNodes(design, wiring);
    const cutNodes = new Set(design.ports.flatMap(({ node, isCut }) => (isCut ? node : [])));
    this.lines = new Lines(equations, this.schedule, this.firstRegionUnit, this.tolerances, isPrecise, cutNodes);
    this.sources = new Sources(design, wiring, inputs, this.lines, this.schedule);

    for (const { node } of wiring.drives) volts[node] = this.lines.startVolts(node);
    new OperatingPoint(design, wiring, parts, equations, host).solve();
    this.lines.startAt(volts);
    this.curves = new Curves(volts, equations.regionCount);

    const stepper = new Stepper(equations, wiring, this.lines, this.curves, this.tolerances, isPrecise);
    const surroundings = stateless<Surroundings>({
      updateSource: (unit, time) => this.sources.update(unit, this.epoch, time),
      noteActivity: (unit) => this.onActivity(unit),
      untranslated: (reason) =>
        host.warn({
          code: 'no-webassembly',
          message: `swec runs more slowly, since its inner loop cannot become WebAssembly: ${reason}`,
          hint: 'the results are the same; TUTTI_WASM=off turns this warning off',
        }),
      unsolved: (node) =>
        this.fail(node, 'has no finite solution; check that it has capacitance and a path for its current'),
      outran: (node) => this.fail(node, 'changes too fast to follow; check that it has capacitance'),
    });
    const { lines, curves, tolerances } = this;
    const fallback = (this.fallback = new Fallback(
      design,
      equations,
      stepper,
      lines,
      curves,
      tolerances,
      surroundings,
    ));
    for (const node of parts.analogNodes) fallback.add(equations.regionOf[node]);
    const regions = new Regions(equations, stepper, lines, curves, tolerances, fallback);
    this.timeline = new Timeline(this.schedule, regions, this.firstRegionUnit, surroundings);
    for (let region = 0; region < equations.regionCount; region++) this.schedule.set(this.firstRegionUnit + region, 0);
  }

  /** The first whole tick by which something will have happened. */
  get nextTick(): number {
    const tick = this.epoch + Math.ceil(this.schedule.firstTime);
    return tick <= 2 ** 53 ? tick : Infinity;
  }

  /** Watches the source or region that decides a node's voltage, and returns its unit. */
  watch(node: number): number {
    const unit = this.driveOf.get(node) ?? this.firstRegionUnit + this.regionOf[node];
    this.timeline.isWatched[unit] = 1;
    return unit;
  }

  setInput(node: number, tick: number, volts: number, slope: number): void {
    const line = this.inputs.get(node);
    if (!line) return;
    line.tick = tick;
    line.volts = volts;
    line.slope = slope;
    this.keepEpochNear(tick);
    this.sources.inputChanged(node, tick - this.epoch);
  }

  /** Does all that is due up to and including a tick, which is no later than `nextTick`, or the one after. */
  runThrough(tick: number): void {
    if (this.nextTick > tick) return;
    this.keepEpochNear(tick);
    this.timeline.runThrough(tick - this.epoch);
  }

  /** Does what is due before a tick until a watched unit is next. The epoch moves only in `runThrough`. */
  runAlone(tick: number): void {
    this.timeline.runThrough(Math.min(tick - 1 - this.epoch, EPOCH_TICKS), true);
  }

  /** For the tick that was last run through. */
  readCourse(node: number, tick: number, into: Course): void {
    const { lines, curves } = this;
    const time = tick - this.epoch;
    const region = this.regionOf[node];
    if (region === NONE) {
      into.volts = lines.voltsAt(node, time);
      into.slope = lines.slope(node);
      // Only a corner that comes before the next tick bends what is sent.
      into.ticks = lines.until(node) < time + 1 ? 1 : Infinity;
      into.targetVolts = lines.voltsAt(node, Math.min(time + 1, lines.until(node)));
      return;
    }
    const start = curves.starts[region];
    const end = curves.ends[region];
    into.volts = curves.voltsAfter(node, time - start);
    into.slope = 0;
    into.ticks = Math.ceil(end) - time;
    into.targetVolts = end < Infinity ? curves.voltsAfter(node, end - start) : into.volts;
  }

  /** A difference in a node's level that is too small to tell of. */
  negligibleAt(node: number, level: number): number {
    const { state, isIterated } = this.fallback;
    const { restVolts } = this.tolerances;
    return state.isUsed && isIterated[this.regionOf[node]] === 1
      ? Math.min(restVolts, state.ranges.finest(node, level))
      : restVolts;
  }

  /** The line by which other regions know a node. Returns false if none reads it, as it is then not kept up. */
  readLine(node: number, tick: number, into: Course): boolean {
    into.volts = this.lines.voltsAt(node, tick - this.epoch);
    into.slope = this.lines.slope(node);
    return this.lines.isRead(node);
  }

  private fail(node: number, reason: string): never {
    throw new SimulationError(`the voltage of node "${this.design.nodeNames[node]}" ${reason}`, this.nextTick);
  }

  private keepEpochNear(tick: number): void {
    const shift = tick - 1 - this.epoch;
    if (shift < EPOCH_TICKS) return;
    this.epoch += shift;
    const { lines, curves } = this;
    this.schedule.shift(shift);
    lines.shift(shift);
    for (const times of [curves.starts, curves.ends]) {
      for (let index = 0; index < times.length; index++) times[index] -= shift;
    }
  }
}
