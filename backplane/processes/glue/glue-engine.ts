import { type Engine, type Instant, setInstant, type Ticks } from '../../contract';

/** The base of the backplane's own small engines, which mostly just react to their inputs. */
export abstract class GlueEngine implements Engine {
  protected tick: Ticks = 0;
  protected delta = 0;

  nextEvent(into: Instant): void {
    setInstant(into, Infinity, 0);
  }

  open(tick: Ticks, delta: number): void {
    this.tick = tick;
    this.delta = delta;
  }

  abstract setInput(port: number, value: number, slope: number): void;

  settle(): void {}

  complete(): void {}
}
