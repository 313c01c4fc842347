import { deserialize } from 'node:v8';
import { type ChangeSink, type Host, type Instant, lowerTo, setInstant, type Ticks } from '../contract';
import type { SavedEngine } from '../plan/checkpoints';
import { Mark, TapeReader } from './tape';

/** The name of one of the host's functions, and its parameters. */
export type HostCall = readonly [string, ...unknown[]];

/** Says again what an engine said between its first instant and its saved state. */
export class EnginePlayback {
  private readonly tape: TapeReader;
  /** The engine's next event, as far as the tape has told of it. */
  private readonly activity: Instant = { tick: Infinity, delta: 0 };

  constructor(
    readonly saved: SavedEngine,
    private readonly host: Host,
    private readonly output: ChangeSink,
    private readonly showsActivity: boolean,
  ) {
    this.tape = new TapeReader(saved.tape);
    this.play({ tick: 0, delta: 0 }, Infinity);
  }

  get isAtEnd(): boolean {
    return this.tape.tick === Infinity;
  }

  /** `into` comes with the next event of the restored engine. */
  nextEvent(into: Instant): void {
    const { tape, activity } = this;
    if (this.showsActivity) setInstant(into, activity.tick, activity.delta);
    else lowerTo(into, tape.tick, tape.delta);
  }

  /** Says that no input comes before a tick. */
  pass(tick: Ticks): void {
    const { tape, activity } = this;
    for (; tape.signal === Mark.Saved && tape.tick <= Math.min(tick, activity.tick); tape.next())
      setInstant(activity, tape.tick + tape.value, tape.slope);
  }

  /** Plays as much of an instant as followed from so many of its inputs. */
  play({ tick, delta }: Readonly<Instant>, inputCount: number): void {
    const { tape } = this;
    for (; tape.tick === tick && tape.delta === delta; tape.next()) {
      const { signal, value, slope } = tape;
      if (signal >= 0) this.output(tick, delta, signal, value, slope);
      else if (signal === Mark.NextEvent) setInstant(this.activity, tick + value, slope);
      else if (signal === Mark.Told) this.call(deserialize(tape.told) as HostCall);
      else if (value > inputCount) return;
    }
  }

  private call([name, ...parameters]: HostCall): void {
    (this.host as unknown as Record<string, (...parameters: unknown[]) => void>)[name](...parameters);
  }
}
