import { InputError } from '../../../base/diagnostic';
import { VcdItem, VcdReader } from '../../../netlist/vcd';
import { type ChangeSink, Logic, SimulationError, type Ticks } from '../../contract';
import type { Player, VcdDesign } from '../../plan/stimulus';

/** Turns the times of a dump into the nearest ticks. */
export class VcdClock {
  /** Whether the last time lay between two ticks. */
  hasRounded = false;
  private readonly unit: bigint;
  private readonly tick: bigint;
  /** Zero unless it is a whole number. */
  private readonly ticksPerUnit: number;

  constructor(femtosecondsPerUnit: number, femtosecondsPerTick: number) {
    this.unit = BigInt(femtosecondsPerUnit);
    this.tick = BigInt(femtosecondsPerTick);
    this.ticksPerUnit = this.unit % this.tick === 0n ? Number(this.unit / this.tick) : 0;
  }

  toTicks(time: number | bigint): Ticks {
    if (this.ticksPerUnit > 0) return Number(time) * this.ticksPerUnit;
    const femtoseconds = BigInt(time) * this.unit;
    this.hasRounded = femtoseconds % this.tick !== 0n;
    return Number((femtoseconds + this.tick / 2n) / this.tick);
  }
}

const NO_PORT = -1;
const CODE_OF_ZERO = '0'.charCodeAt(0);
const CODE_OF_X = 'x'.charCodeAt(0);

/** Plays a dump, reading one tick ahead. Of several changes within a tick, the last counts. */
export class VcdPlayer implements Player {
  nextTick: Ticks = 0;
  nextDelta = 0;
  private readonly reader: VcdReader;
  private readonly clock: VcdClock;
  /** The ports of each signal, as linked lists. */
  private readonly firstPort: Int32Array;
  private readonly nextPort: Int32Array;
  private readonly bitOfPort: Int32Array;
  private readonly deltaOfPort: Uint8Array;
  private readonly sent: Float64Array;
  private readonly latest: Float64Array;
  /** The ports that change at `nextTick`, unless they have changed back. */
  private readonly touched: Int32Array;
  private readonly isTouched: Uint8Array;
  private touchedCount = 0;
  /** The tick of the changes that the reader comes to next. */
  private readerTick: Ticks = 0;

  constructor(
    private readonly design: VcdDesign,
    private readonly output: ChangeSink,
  ) {
    const { taps } = design;
    try {
      this.reader = new VcdReader({ path: design.path });
    } catch (error) {
      throw changedSincePlanning(error, 0);
    }
    const { femtosecondsPerUnit, signalByCode } = this.reader.header;
    this.clock = new VcdClock(femtosecondsPerUnit, design.femtosecondsPerTick);
    this.firstPort = new Int32Array(signalByCode.size).fill(NO_PORT);
    this.nextPort = new Int32Array(taps.length);
    for (let port = taps.length - 1; port >= 0; port--) {
      this.nextPort[port] = this.firstPort[taps[port].signal];
      this.firstPort[taps[port].signal] = port;
    }
    this.bitOfPort = Int32Array.from(taps, ({ bit }) => bit);
    this.deltaOfPort = Uint8Array.from(taps, ({ followsClock }) => (followsClock ? 1 : 0));
    // A voltage is sent at time 0 even when it is 0 V, so that it is known from the start.
    this.sent = new Float64Array(taps.length).fill(design.signalKind === 'logic' ? Logic.X : NaN);
    this.latest = this.sent.slice();
    this.touched = new Int32Array(taps.length);
    this.isTouched = new Uint8Array(taps.length);
    if (design.signalKind === 'voltage') taps.forEach((_, port) => this.set(port, 0));
    this.readAhead();
  }

  play(): void {
    const { sent, latest, touched, nextTick, nextDelta } = this;
    let waiting = 0;
    for (let index = 0; index < this.touchedCount; index++) {
      const port = touched[index];
      if (this.deltaOfPort[port] > nextDelta && nextTick > 0) {
        touched[waiting++] = port;
        continue;
      }
      this.isTouched[port] = 0;
      if (latest[port] === sent[port]) continue;
      sent[port] = latest[port];
      this.output(nextTick, nextDelta, port, latest[port], 0);
    }
    this.touchedCount = waiting;
    this.nextDelta = waiting > 0 ? 1 : 0;
    if (waiting === 0) this.readAhead();
  }

  close(): void {
    this.reader.close();
  }

  private readAhead(): void {
    try {
      do {
        this.nextTick = this.readerTick;
        if (this.readerTick === Infinity) return this.close();
        this.readTick();
      } while (this.touchedCount === 0);
    } catch (error) {
      this.close();
      throw changedSincePlanning(error, this.nextTick);
    }
  }

  private readTick(): void {
    const { reader, firstPort, nextPort } = this;
    while (this.readerTick === this.nextTick) {
      const item = reader.next();
      if (item === VcdItem.Bits || item === VcdItem.Real) {
        for (let port = firstPort[reader.signal]; port !== NO_PORT; port = nextPort[port]) {
          if (item === VcdItem.Bits) this.set(port, this.logicAt(this.bitOfPort[port]));
          else if (Number.isFinite(reader.real)) this.set(port, reader.real);
        }
      } else {
        const tick = item === VcdItem.Time ? this.clock.toTicks(reader.time) : Infinity;
        this.readerTick = tick > this.design.until ? Infinity : tick;
      }
    }
  }

  private logicAt(bit: number): Logic {
    const { bits } = this.reader;
    const code = bit < bits.length ? bits.charCodeAt(bits.length - 1 - bit) : this.reader.padding.charCodeAt(0);
    return code < CODE_OF_X ? code - CODE_OF_ZERO : code === CODE_OF_X ? Logic.X : Logic.Z;
  }

  private set(port: number, value: number): void {
    if (value === this.latest[port]) return;
    this.latest[port] = value;
    if (this.isTouched[port]) return;
    this.isTouched[port] = 1;
    this.touched[this.touchedCount++] = port;
  }
}

function changedSincePlanning(error: unknown, tick: Ticks): unknown {
  return error instanceof InputError
    ? new SimulationError(`the dump changed during the run: ${error.message}`, tick)
    : error;
}
