import { type Design, GROUND } from '../circuit/design';
import type { Wiring } from '../circuit/wiring';
import type { Lines } from './lines';
import type { Schedule } from './schedule';
import { WaveformCursor } from './waveform';

/** A step becomes a ramp of this many ticks, so that capacitors pass on its charge. */
const STEP_TICKS = 1 / 1024;

/** A line that the outside gave for an input, in ticks since the start of the run. */
export interface InputLine {
  tick: number;
  volts: number;
  slope: number;
}

interface Driver {
  readonly node: number;
  readonly input: InputLine;
  readonly terms: readonly { readonly cursor: WaveformCursor; readonly sign: number }[];
  isStepping: boolean;
}

/** Keeps the lines of the driven nodes. Drive `d` of the wiring is unit `d` of the schedule. */
export class Sources {
  private readonly drivers: readonly Driver[];
  private readonly unitsByInput = new Map<number, number[]>();

  /** `inputs` has the line of each input node, which the caller keeps up to date. */
  constructor(
    design: Design,
    { drives }: Wiring,
    inputs: ReadonlyMap<number, InputLine>,
    private readonly lines: Lines,
    private readonly schedule: Schedule,
  ) {
    const errorShare = design.toleranceVolts / design.swingVolts / 20;
    const grounded: InputLine = { tick: 0, volts: 0, slope: 0 };
    this.drivers = drives.map(({ node, base, terms }, unit) => {
      if (base !== GROUND) this.unitsByInput.set(base, [...(this.unitsByInput.get(base) ?? []), unit]);
      return {
        node,
        input: inputs.get(base) ?? grounded,
        terms: terms.map(({ waveform, sign }) => ({
          cursor: new WaveformCursor(waveform, design.secondsPerTick, errorShare),
          sign,
        })),
        isStepping: true,
      };
    });
    for (let unit = 0; unit < drives.length; unit++) this.update(unit, 0, 0);
  }

  inputChanged(node: number, time: number): void {
    for (const unit of this.unitsByInput.get(node) ?? []) this.schedule.set(unit, time);
  }

  /** Draws a node's next line. `time` counts from the tick `epoch`. */
  update(unit: number, epoch: number, time: number): void {
    const driver = this.drivers[unit];
    const { node, input } = driver;
    let slope = input.slope;
    let level = input.volts + slope * (time - (input.tick - epoch));
    let until = Infinity;
    for (const { cursor, sign } of driver.terms) {
      level += sign * cursor.advance(epoch, time);
      slope += sign * cursor.slope;
      until = Math.min(until, cursor.endTick - epoch);
    }
    const present = this.lines.voltsAt(node, time);
    const roundingNoise = 1e-7 * (Math.abs(level) + Math.abs(this.lines.startVolts(node)));
    driver.isStepping = !driver.isStepping && Math.abs(level - present) > roundingNoise;
    if (driver.isStepping) {
      until = Math.min(until, time + STEP_TICKS);
      slope += (level - present) / (until - time);
      level = present;
    }
    this.lines.set(node, time, level, slope, until);
    this.schedule.set(unit, until);
  }
}
