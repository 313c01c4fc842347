import type { Diagnostics } from '../../base/diagnostic';
import type { TimingEditor } from '../annotation/editor';
import type { Parasitics } from '../annotation/parasitics';
import { Edge } from '../gates';
import { formatBitName } from '../names';
import type { Corner } from '../verilog';
import { Way } from './arcs';
import { Connections, type Instance } from './connections';
import { type LimitPlan, NO_PLACE, type PathPlan, type TimingPlan } from './plan';
import type { Surroundings } from './surroundings';
import type { Choose } from './wire-effects';
import { type WireSources, Wiring } from './wiring';

export interface LibertyOptions {
  readonly corner: Corner;
  readonly femtosecondsPerTick: number;
  /** In ticks, of each input that `surroundings` gives no slew or driver. */
  readonly inputSlew?: number;
  readonly surroundings?: Surroundings;
  readonly parasitics?: Parasitics;
  /** An SDF file will give the delays of wires, so none are estimated. */
  readonly hasDelayFile?: boolean;
}

const ABSENT = -1;
const EDGES = [Edge.Rising, Edge.Falling];
/** For each of the first six TRANSITIONS: those whose delay it takes if the library gives none, the likest first. */
const STAND_INS = [
  [0, 3, 1, 5, 2, 4],
  [1, 5, 0, 3, 4, 2],
  [2, 4, 0, 1, 3, 5],
  [3, 0, 5, 1, 2, 4],
  [4, 2, 1, 0, 5, 3],
  [5, 1, 3, 0, 4, 2],
];

/** Gives each instance of a library cell the delays and limits for its own loads and slews. */
export class LibertyTiming {
  readonly counts = { instances: 0, delays: 0, limits: 0 };
  readonly connections: Connections;
  private readonly wiring: Wiring;
  private readonly choose: Choose;
  private readonly warned = new Set<TimingPlan>();
  /** Of the instance at hand: the picoseconds of each of its plan's delays. */
  private readonly delays: number[] = [];
  /** Of the path at hand, by Way of its input and by transition: the ticks, or ABSENT. */
  private readonly byWay = [Way.Rise, Way.Fall].map(() => new Float64Array(STAND_INS.length));

  constructor(
    private readonly editor: TimingEditor,
    planOf: (cell: string) => TimingPlan | undefined,
    sources: WireSources,
    private readonly options: LibertyOptions,
    private readonly diagnostics: Diagnostics,
  ) {
    this.choose = options.corner === 'min' ? Math.min : Math.max;
    this.connections = new Connections(
      editor,
      planOf,
      sources.ports.map(({ port }) => port),
    );
    this.wiring = new Wiring(this.connections, this.choose, sources);
  }

  annotate(): void {
    this.connections.instances.forEach((instance) => this.annotateInstance(instance));
    const { wireDelays } = this.editor.circuit;
    this.wiring.forEachWireDelay((pin, risePs, fallPs) => {
      const [rise, fall] = [Math.max(0, this.ticksOf(risePs)), Math.max(0, this.ticksOf(fallPs))];
      if (rise + fall > 0) wireDelays.set(pin, [rise, fall]);
    });
    if (this.options.parasitics) this.warnOfUnextracted(this.options.parasitics);
  }

  private warnOfUnextracted({ at }: Parasitics): void {
    const { circuit } = this.editor;
    const pins = this.wiring.unextractedPins();
    if (pins.length === 0) return;
    const pin = circuit.pin(pins[0]);
    const name = [...circuit.pathOf(pin.scope), formatBitName(pin)].join('.');
    const others = pins.length > 1 ? `, nor of those into ${pins.length - 1} other pins` : '';
    const message = `there are no parasitics of the wire into "${name}"${others}`;
    this.diagnostics.warn('spef-unmatched', message, at, 'extract them again from the layout of this netlist');
  }

  private annotateInstance(instance: Instance): void {
    const { delays, paths, limits } = instance.plan;
    this.counts.instances++;
    for (let arc = 0; arc < delays.length; arc++) this.delays[arc] = this.wiring.delayPs(instance, delays[arc]);
    for (let path = 0; path < paths.length; path++) this.setPath(instance, paths[path]);
    for (let limit = 0; limit < limits.length; limit++) this.setLimit(instance, limits[limit]);
  }

  private setPath(instance: Instance, path: PathPlan): void {
    const { guard, terms } = path;
    const from = this.connections.pin(instance, path.from);
    const to = this.connections.pin(instance, path.to);
    if (!from || !to || to.direction === 'input') return this.warnOfMisfit(instance, terms[0].offset);
    const count = this.gather(path);
    const isByEdge = this.edgeMatters(count);
    for (let way = Way.Rise; way <= (isByEdge ? Way.Fall : Way.Rise); way++) {
      if (isByEdge && this.isEmpty(way)) continue;
      const values =
        count === 2 ? [this.given(way, 0), this.given(way, 1)] : STAND_INS.map((_, place) => this.given(way, place));
      if (this.editor.setDelay({ from, to, edge: isByEdge ? EDGES[way] : Edge.Any, guard, values }))
        this.counts.delays++;
      else this.warnOfMisfit(instance, terms[0].offset);
    }
  }

  /** Fills `byWay`. Returns how many delays the path needs. */
  private gather({ terms }: PathPlan): number {
    const { byWay, delays } = this;
    for (let place = 0; place < STAND_INS.length; place++) byWay[Way.Rise][place] = byWay[Way.Fall][place] = ABSENT;
    let count = 2;
    for (let place = 0; place < terms.length; place++) {
      const { fromWay, transition, first, second } = terms[place];
      const ticks = Math.max(0, this.ticksOf(delays[first] + (second === NO_PLACE ? 0 : delays[second])));
      const other = byWay[fromWay][transition];
      byWay[fromWay][transition] = other === ABSENT ? ticks : this.choose(other, ticks);
      if (transition >= count) count = STAND_INS.length;
    }
    return count;
  }

  private edgeMatters(count: number): boolean {
    const { 0: rising, 1: falling } = this.byWay;
    for (let place = 0; place < count; place++) {
      if (rising[place] !== ABSENT && falling[place] !== ABSENT && rising[place] !== falling[place]) return true;
    }
    return this.isEmpty(Way.Rise) || this.isEmpty(Way.Fall);
  }

  private isEmpty(way: Way): boolean {
    for (let place = 0; place < STAND_INS.length; place++) if (this.byWay[way][place] !== ABSENT) return false;
    return true;
  }

  /** The delay of a transition, or of the first of its stand-ins that either way has. */
  private given(way: Way, transition: number): number {
    for (let standIn = 0; ; standIn++) {
      const place = STAND_INS[transition][standIn];
      const ticks = this.byWay[this.byWay[way][place] === ABSENT ? 1 - way : way][place];
      if (ticks !== ABSENT) return ticks;
    }
  }

  private setLimit(instance: Instance, { arc, lookup, at }: LimitPlan): void {
    const { kind, clockWay, dataWay, guard, onlyWhile } = arc;
    const clockPin = this.connections.pin(instance, lookup.related);
    const dataPin = this.connections.pin(instance, lookup.pin);
    const isSet =
      clockPin &&
      dataPin &&
      this.editor.setLimit({
        kind,
        clock: { pin: clockPin, edge: EDGES[clockWay], guard },
        data: arc.data === undefined ? undefined : { pin: dataPin, edge: EDGES[dataWay] },
        limit: this.ticksOf(this.wiring.limitPs(instance, lookup)),
        onlyWhile,
        at,
      });
    if (isSet) this.counts.limits++;
    else this.warnOfMisfit(instance, lookup.table.offset);
  }

  private warnOfMisfit({ plan }: Instance, offset: number): void {
    if (this.warned.has(plan)) return;
    this.warned.add(plan);
    const message = `this timing of "${plan.arcs.cell.name}" is not applied: the cell's model lacks a pin that it names`;
    this.diagnostics.warn('liberty-unmatched', message, plan.locate(offset));
  }

  private ticksOf(picoseconds: number): number {
    return Math.round((picoseconds * 1000) / this.options.femtosecondsPerTick) + 0;
  }
}
