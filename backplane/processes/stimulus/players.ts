import { type ChangeSink, Logic, LOGIC_LETTERS, type Ticks } from '../../contract';
import type { ClockDesign, Player, PwlDesign, RandomDesign, ValuesDesign } from '../../plan/stimulus';

export class ClockPlayer implements Player {
  nextTick: Ticks = 0;
  private nextValue: Logic;

  constructor(
    private readonly design: ClockDesign,
    private readonly output: ChangeSink,
  ) {
    this.nextValue = design.firstRise === 0 ? Logic.One : Logic.Zero;
  }

  play(): void {
    const { design, nextTick: tick, nextValue: value } = this;
    for (let port = 0; port < design.portCount; port++) this.output(tick, 0, port, value, 0);
    if (value === Logic.One) this.nextTick = tick + design.high;
    else this.nextTick = tick === 0 ? design.firstRise : tick + (design.period - design.high);
    this.nextValue = value ^ 1;
  }
}

export class ValuesPlayer implements Player {
  nextTick: Ticks;
  private index = 0;

  constructor(
    private readonly design: ValuesDesign,
    private readonly output: ChangeSink,
  ) {
    this.nextTick = design.points[0].tick;
  }

  play(): void {
    const { points, portCount } = this.design;
    const { tick, bits } = points[this.index];
    const before = this.index > 0 ? points[this.index - 1].bits : undefined;
    for (let port = 0; port < portCount; port++) {
      if (bits[port] !== (before?.[port] ?? 'x')) this.output(tick, 0, port, LOGIC_LETTERS.indexOf(bits[port]), 0);
    }
    this.nextTick = points.at(++this.index)?.tick ?? Infinity;
  }
}

export class PwlPlayer implements Player {
  nextTick: Ticks = 0;
  /** The first point that has not been passed. */
  private index = 0;

  constructor(
    private readonly design: PwlDesign,
    private readonly output: ChangeSink,
  ) {}

  play(): void {
    const { points, portCount } = this.design;
    const tick = this.nextTick;
    // Points at one time make a step, to the last of them.
    while (points.at(this.index)?.tick === tick) this.index++;
    const { volts } = points[Math.max(this.index - 1, 0)];
    const next = points.at(this.index);
    const slope = next ? (next.volts - volts) / (next.tick - tick) : 0;
    for (let port = 0; port < portCount; port++) this.output(tick, 0, port, volts, slope);
    this.nextTick = next?.tick ?? Infinity;
  }
}

/** The generator is stated in docs/reference/configuration.md. Users' recorded results depend on it. */
export class RandomPlayer implements Player {
  nextTick: Ticks = 0;
  private state: number;
  private readonly values: Uint8Array;

  constructor(
    private readonly design: RandomDesign,
    private readonly output: ChangeSink,
  ) {
    this.state = design.seed | 0;
    this.values = new Uint8Array(design.portCount).fill(Logic.X);
  }

  play(): void {
    const { values, nextTick: tick } = this;
    for (let port = 0; port < values.length; port++) {
      const value = this.drawBit();
      if (value === values[port]) continue;
      values[port] = value;
      this.output(tick, 0, port, value, 0);
    }
    this.nextTick = tick + this.design.every;
  }

  private drawBit(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return mixed >>> 31;
  }
}
