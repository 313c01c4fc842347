import { type CheckKind, Logic, type PinEdge, type Ticks } from '../../contract';
import { edgeTo, isActiveEdge, isCapturingEdge } from '../../plan/trigger';
import type { RegisterWatch } from '../../plan/types';
import { GlueEngine } from '../glue/glue-engine';
import type { PinHistory, ShownPin } from './pin-history';

/** Follows the pins of a register. Data that changes in the instant of an edge counts as before it. */
export abstract class RegisterWatcher<Watch extends RegisterWatch> extends GlueEngine {
  protected hasBeenClocked = false;
  private clock = Logic.X;
  private nextClock = Logic.X;
  private readonly dataWasKnown: Uint8Array;

  constructor(
    protected readonly watch: Watch,
    protected readonly history: PinHistory,
  ) {
    super();
    this.dataWasKnown = new Uint8Array(watch.dataPins.length);
  }

  setInput(port: number, value: Logic): void {
    this.history.record(port, this.tick, value);
    if (port === 0) this.nextClock = value;
    else {
      const pin = port - 1;
      this.dataChanged(pin, value, this.dataWasKnown[pin] === 0);
      if (value < Logic.X) this.dataWasKnown[pin] = 1;
    }
  }

  override complete(): void {
    const { clock, nextClock } = this;
    const { trigger, clockPin } = this.watch;
    this.clock = nextClock;
    this.hasBeenClocked ||= isActiveEdge(trigger, clock, nextClock);
    if (!isCapturingEdge(trigger, clock, nextClock)) return;
    this.history.tellSequels(this.tick);
    this.captured({ pin: clockPin, edge: edgeTo(nextClock), tick: this.tick });
  }

  finish(): void {
    this.history.tellSequels(this.tick);
  }

  /** Gives the report the waveforms for a violation at `tick`. */
  protected showPins(
    tick: Ticks,
    data: PinEdge | undefined,
    outputs: readonly ShownPin[] = [],
    worstOf?: CheckKind,
  ): void {
    if (this.history.isFull && !worstOf) return;
    const { block, clockPin, dataPins } = this.watch;
    const dataPin = data ? [{ name: data.pin, ports: [1 + dataPins.indexOf(data.pin)] }] : [];
    this.history.tell(block, tick, [{ name: clockPin, ports: [0] }, ...dataPin, ...outputs], this.tick, worstOf);
  }

  protected dataEdge(pin: number, level: Logic): PinEdge {
    return { pin: this.watch.dataPins[pin], edge: edgeTo(level), tick: this.tick };
  }

  /** `isSettling`: the pin has never had a known value before. */
  protected abstract dataChanged(pin: number, level: Logic, isSettling: boolean): void;
  protected abstract captured(edge: PinEdge): void;
}
