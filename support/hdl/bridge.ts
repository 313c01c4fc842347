import {
  ChangeQueue,
  type ChangeSink,
  Field,
  type FullSimulation,
  type Host,
  type Instant,
  isBefore,
  lowerTo,
  MAX_DELTAS,
  type Port,
  precedes,
  setInstant,
  SimulationError,
  type Ticks,
} from '../../backplane/contract';
import type { Location } from '../../base/diagnostic';
import { formatTime } from '../../base/units';
import { Child } from '../programs/child';
import type { BridgeDesign } from './design';
import { FirstInstant } from './first-instant';
import { locateNodeBits } from './nodes';
import { portBits } from './signals';

/** A line in which the design or its simulator tells of a fault. */
export interface Complaint {
  readonly isFatal: boolean;
  readonly message: string;
  readonly at?: Location;
}

/** The layouts of bridge.h. */
const DIRECTIONS = ['input', 'output', 'inout'];
const REQUEST_WORDS = 6;
const enum Reply {
  Status,
  ReachedTick,
  ReachedDelta,
  NextTick,
  NextDelta,
  LastTick,
  HasPrinted,
  WasOffTick,
  ChangeCount,
  Words,
}
const enum Status {
  Parked,
  Ended,
  Oscillates,
}

/** Waiting for a child costs far more than a turn of the scheduler, which is what budgets are sized for. */
const BUDGETS_PER_BATCH = 8;
/** Keeps the replies to an unbounded advance small. */
const LARGEST_BATCH = 16_384;
// eslint-disable-next-line no-control-regex -- `mark_prints` in bridge.h uses characters that designs do not print.
const TICK_MARK = /\x1e(\d{16})\x1f/g;

/** An HDL simulator in a child process, with bridge.h inside. It is asked only about instants in which it has work. */
export class BridgeSimulation implements FullSimulation {
  protected child?: Child;
  private isSetUp = false;
  private readonly firstInstant: FirstInstant;
  private readonly unsent = new ChangeQueue();
  /** The first of them that the child may answer. */
  private readonly urgent: Instant = { tick: Infinity, delta: 0 };
  private readonly isOnlyRead: readonly boolean[];
  /** The child has stopped short of where it was taken to be, for inputs that had waited. */
  private isBehind = false;
  private readonly reached: Instant = { tick: 0, delta: 0 };
  /** The child's next activity, on the inputs sent. The tick is NaN if it would have to scout for that. */
  protected readonly next: Instant = { tick: 0, delta: 0 };
  private readonly scratch: Instant = { tick: 0, delta: 0 };
  private request = new Float64Array(REQUEST_WORDS);
  private readonly setUp: Float64Array;
  private printTick: Ticks = 0;
  private portChanged = false;
  /** The last tick in which the child has worked, and the one in which it was closed. */
  protected lastTick: Ticks = 0;
  protected finalTick?: Ticks;
  protected fatal?: Complaint & { readonly line: string };
  protected hasEnded = false;
  private wasOffTick = false;
  private readonly portsWarnedOf = new Set<number>();
  protected readonly ports: readonly Port[];
  private readonly chatter?: RegExp;

  constructor(
    protected readonly design: BridgeDesign,
    protected readonly host: Host,
    private readonly complaintIn: (line: string, folder: string) => Complaint | undefined,
  ) {
    const { ports } = design;
    if (design.chatter) this.chatter = new RegExp(design.chatter);
    const watched = locateNodeBits(design, host.watchedNodes);
    this.firstInstant = new FirstInstant(ports);
    // It loads while the others do, unless its arguments wait for inputs.
    if (!ports.some(({ startArgument }) => startArgument)) this.child = this.launch();
    this.ports = portBits(ports);
    this.isOnlyRead = ports.flatMap(({ width, isOnlyRead = false }) => Array<boolean>(width).fill(isOnlyRead));
    this.setUp = Float64Array.from(
      [
        [design.femtosecondsPerTick, Number(design.neverWaits ?? false), design.stepVolts, ports.length],
        ports.flatMap(({ direction, readsBack, width, start, isReal = false }) => [
          DIRECTIONS.indexOf(readsBack ? 'inout' : direction),
          width,
          start,
          Number(isReal),
        ]),
        [host.sharedPorts.length, ...host.sharedPorts, watched.length],
        watched.flat(),
      ].flat(),
    );
  }

  input(tick: Ticks, delta: number, port: number, value: number, slope: number): void {
    if (this.hasEnded) return;
    const isFirst = tick === 0 && delta === 0;
    if (isFirst && this.firstInstant.noteInput(port, value, slope) && this.isSetUp) this.beginAgain();
    const isLate = this.design.answersLate === true && !isFirst;
    this.unsent.push(tick, delta + Number(isLate), port, value, slope);
    if (!this.isOnlyRead[port] || isFirst || this.unsent.length > LARGEST_BATCH)
      lowerTo(this.urgent, tick, delta + Number(isLate));
  }

  advance(limit: Readonly<Instant>, stopAtOutput: boolean, budget = Infinity): Readonly<Instant> {
    const { reached } = this;
    while (precedes(reached, limit)) {
      if (this.isQuietBefore(limit)) return setInstant(reached, limit.tick, limit.delta);
      this.exchange(limit, stopAtOutput, Math.min(BUDGETS_PER_BATCH * budget, LARGEST_BATCH), false);
      if ((budget !== Infinity && !this.isBehind) || (stopAtOutput && this.portChanged)) break;
    }
    return reached;
  }

  settle({ tick, delta }: Readonly<Instant>): void {
    const limit = setInstant(this.scratch, tick, delta + 1);
    while (precedes(this.reached, limit) && !this.isQuietBefore(limit)) this.exchange(limit, false, Infinity, false);
    setInstant(this.reached, tick, delta);
  }

  nextActivity(): Readonly<Instant> {
    const { next, urgent, reached, scratch } = this;
    if (Number.isNaN(next.tick)) this.exchange(reached, false, Infinity, true);
    lowerTo(setInstant(scratch, next.tick, next.delta), urgent.tick, urgent.delta);
    return scratch;
  }

  finish(): void {
    const fatalBefore = this.fatal;
    this.catchUp();
    this.child?.close();
    if (this.fatal !== fatalBefore) this.host.expectation(this.reached.tick, this.fatal!.line);
  }

  /** Gives the child the inputs that have waited. */
  protected catchUp(): void {
    const { unsent, reached } = this;
    if (unsent.isEmpty || !this.isOnlyRead[unsent.signal] || !this.child?.isOpen) return;
    do this.exchange(reached, false, Infinity, false);
    while (precedes(this.next, reached) && !this.hasEnded);
  }

  private launch(): Child {
    const { name, program, args, env, folder, timeoutMilliseconds, isBench } = this.design;
    return new Child({
      name,
      program,
      args: [...args, ...this.firstInstant.startArguments],
      cwd: folder,
      env,
      pipes: isBench ? 'foreground' : 'extra',
      timeoutMilliseconds,
      onLine: (line) => this.hear(line),
      clean: (line) => line.replace(TICK_MARK, (_, digits: string) => ((this.printTick = Number(digits)), '')),
    });
  }

  private beginAgain(): void {
    this.child?.abandon();
    this.child = undefined;
    this.isSetUp = false;
    this.firstInstant.beginAgain(this.unsent);
    setInstant(this.next, 0, 0);
  }

  private isQuietBefore(limit: Readonly<Instant>): boolean {
    return !Number.isNaN(this.next.tick) && !precedes(this.next, limit) && !precedes(this.urgent, limit);
  }

  private exchange(limit: Readonly<Instant>, stopAtOutput: boolean, budget: number, wantsNext: boolean): void {
    const { unsent, reached } = this;
    const child = (this.child ??= this.launch());
    const isFirstReply = !this.isSetUp;
    if (isFirstReply) child.writeDoubles(this.setUp);
    this.isSetUp = true;
    const inputs = unsent.view();
    const length = REQUEST_WORDS + inputs.length;
    if (length > this.request.length) this.request = new Float64Array(2 * length);
    this.request.set([limit.tick, limit.delta, Number(stopAtOutput), budget, Number(wantsNext), unsent.length]);
    this.request.set(inputs, REQUEST_WORDS);
    unsent.clear();
    setInstant(this.urgent, Infinity, 0);
    child.writeDoubles(this.request.subarray(0, length));

    const [status, tick, delta, nextTick, nextDelta, lastTick, hasPrinted, wasOffTick, count] = child.readDoubles(
      Reply.Words,
    );
    this.lastTick = lastTick;
    const changes = child.readDoubles(count * Field.Count);
    if (hasPrinted) child.passPrints();
    this.portChanged = false;
    const isFirstInstant = reached.tick === 0 && reached.delta === 0;
    const passed = isFirstInstant ? this.firstInstant.passOutputs(changes, isFirstReply, this.output) : 0;
    for (let at = 0; at < changes.length; at += Field.Count) {
      const signal = changes[at + Field.Signal] | 0;
      if (signal < this.ports.length) this.portChanged = true;
      if (at >= passed) this.output(changes[at], changes[at + Field.Delta], signal, changes[at + Field.Value], 0);
    }
    setInstant(this.next, nextTick, nextDelta);
    if (wasOffTick && !this.wasOffTick) this.warnOfRounding();
    if (status !== Status.Parked) this.end(child, status, tick);
    this.isBehind = tick < reached.tick || (tick === reached.tick && delta <= reached.delta);
    if (!wantsNext && !isBefore(tick, delta, reached))
      setInstant(this.reached, tick, delta + Number(this.hasEnded && !(stopAtOutput && this.portChanged)));
  }

  private readonly output: ChangeSink = (tick, delta, signal, value) => {
    if (Math.abs(value) < Number.MAX_VALUE) this.host.output(tick, delta, signal, value, 0);
    // In VHDL, a real that has not been assigned is the least number.
    else if (value !== -Number.MAX_VALUE) this.warnOfNumber(tick, signal, value);
  };

  private warnOfNumber(tick: Ticks, port: number, value: number): void {
    if (this.portsWarnedOf.has(port)) return;
    this.portsWarnedOf.add(port);
    const { block, femtosecondsPerTick } = this.design;
    const { name, at } = this.ports[port];
    this.host.warn({
      code: 'not-a-voltage',
      message: `output "${name}" of block "${block}" is ${value} at ${formatTime(tick, femtosecondsPerTick)}, so its net keeps the last voltage`,
      at,
      hint: 'look for a division by zero',
    });
  }

  private end(child: Child, status: Status, tick: Ticks): void {
    this.hasEnded = true;
    if (status === Status.Ended) return this.ended(child, tick);
    child.close();
    const why = `its non-blocking assignments still change after ${MAX_DELTAS} rounds in one tick`;
    throw new SimulationError(`the design oscillates: ${why}; give the loop a delay`, tick);
  }

  /** The design has ended its own simulation. */
  protected ended(child: Child, tick: Ticks): void {
    const { name, block, femtosecondsPerTick } = this.design;
    const exitedCleanly = child.close();
    if (this.fatal) throw new SimulationError(`the design stopped ${name}: ${this.fatal.line}`, tick);
    if (!exitedCleanly) throw new SimulationError(child.failure('stopped with an error').message, tick);
    const when = `${(tick * femtosecondsPerTick) / 1000} ps`;
    this.host.warn({
      code: 'block-finished',
      message: `block "${block}" ended its own simulation at ${when}; its outputs hold their values from then on`,
      hint: 'the run goes on to "until"',
    });
  }

  private warnOfRounding(): void {
    this.wasOffTick = true;
    this.host.warn({
      code: 'finer-than-tick',
      message: `outputs of block "${this.design.block}" change between ticks, and are taken at the next tick`,
      hint: 'set a finer "resolution" to keep their exact times',
    });
  }

  protected get tickOfPrints(): Ticks {
    return this.finalTick ?? Math.max(this.printTick, this.reached.tick);
  }

  private hear(line: string): boolean {
    if (this.chatter?.test(line)) return false;
    const tick = this.tickOfPrints;
    if (tick === 0 && this.firstInstant.isRepeat(line)) return true;
    this.host.print(tick, line);
    const complaint = this.complaintIn(line, this.design.folder);
    if (complaint?.isFatal) this.fatal ??= { ...complaint, line };
    else if (complaint) this.host.expectation(tick, complaint.message, complaint.at);
    return true;
  }
}
