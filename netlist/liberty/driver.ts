import type { Thresholds } from './library';
import { type Table, Variable } from './table';

/** A wire and its pins as their driver sees them: one capacitance, then a resistance and another. */
export interface PiLoad {
  readonly nearFf: number;
  /** A kilohm times a femtofarad is a picosecond. */
  readonly kilohms: number;
  readonly farFf: number;
}

/** A resistance or capacitance this small beside its fellow does not count. */
const NEGLIGIBLE = 1e-3;
/** A lag this short beside the slew only shifts the wave. */
const SHORT_LAG = 0.01;
/**
 * The resistor is the slope of the delay between these shares of the load, as in OpenSTA 2.0.17. Later releases take
 * 0.69 times the slope, which sharpens the slews of weak cells by a tenth.
 */
const SLOPE_SHARES = [0.75, 0.825];
const TOLERANCE = 1e-4;
/** Newton's method squares its error, so a step this small leaves one within the tolerance. */
const LAST_STEP = 3e-3;
const MOST_STEPS = 50;

/** Such a load is read whole from the tables, and the wave at the driver's pin corrects the delay. */
const isAllFar = ({ nearFf, farFf }: PiLoad): boolean => nearFf < NEGLIGIBLE * farFf;

/** The answer of a linear circuit to a ramp from 0 to 1 that starts at time 0. */
class Wave {
  rampPs = 0;
  /** Its answer to a step is 1 less the sum of `weights[i] * exp(-time / lags[i])`. */
  private readonly lags = new Float64Array(3);
  private readonly weights = new Float64Array(3);
  private count = 0;
  /** At the time last given to `valueAt`. */
  private slope = 0;

  /** One time constant. */
  setLag(lag: number): void {
    this.count = 1;
    this.lags[0] = lag;
    this.weights[0] = 1;
  }

  /** Sends the wave through one more time constant. */
  addLag(wanted: number): void {
    const { lags, weights } = this;
    let lag = wanted;
    // Equal time constants would divide by zero.
    for (let term = 0; term < this.count; term++) if (Math.abs(lag - lags[term]) < TOLERANCE * lag) lag *= 1.001;
    let rest = 1;
    for (let term = 0; term < this.count; term++) rest -= weights[term] *= lags[term] / (lags[term] - lag);
    lags[this.count] = lag;
    weights[this.count++] = rest;
  }

  /** The near end of a load that is driven through a resistance. */
  setNearEnd(source: number, { nearFf, kilohms, farFf }: PiLoad): void {
    const zero = kilohms * farFf;
    const sum = source * (nearFf + farFf) + zero;
    const product = source * nearFf * zero;
    const slow = (sum + Math.sqrt(sum * sum - 4 * product)) / 2;
    const fast = Math.max(product / slow, 1e-9 * slow);
    this.count = 2;
    this.lags[0] = slow;
    this.lags[1] = fast;
    this.weights[0] = (slow - zero) / (slow - fast);
    this.weights[1] = 1 - this.weights[0];
  }

  /** The area between a ramp of slope 1 that never ends and the answer to it, up to a time. */
  shortfall(time: number): number {
    let area = 0;
    for (let term = 0; term < this.count; term++) {
      const lag = this.lags[term];
      area += this.weights[term] * lag * (time + lag * Math.expm1(-time / lag));
    }
    return area;
  }

  /** When it reaches a level. Newton's method, kept within bounds that close in. */
  crossing(level: number): number {
    let meanLag = 0;
    for (let term = 0; term < this.count; term++) meanLag += this.weights[term] * this.lags[term];
    let early = 0;
    let late = Infinity;
    let time = level * this.rampPs - Math.log(1 - level) * meanLag;
    for (let step = 0; step < MOST_STEPS; step++) {
      const excess = this.valueAt(time) - level;
      if (excess < 0) early = time;
      else late = time;
      const next = time - excess / this.slope;
      if (Math.abs(next - time) < LAST_STEP * time) return next;
      time = next > early && next < Math.min(late, 2 * time) ? next : Math.min(2 * time, (early + late) / 2);
    }
    return time;
  }

  private valueAt(time: number): number {
    const { rampPs } = this;
    const since = Math.max(0, time - rampPs);
    let value = time - since;
    let slope = since > 0 ? 0 : 1;
    for (let term = 0; term < this.count; term++) {
      const lag = this.lags[term];
      const fromStart = Math.exp(-time / lag);
      const fromEnd = since > 0 ? Math.exp(-since / lag) : 1;
      value -= this.weights[term] * lag * (fromEnd - fromStart);
      slope += this.weights[term] * ((since > 0 ? fromEnd : 0) - fromStart);
    }
    this.slope = slope / rampPs;
    return value / rampPs;
  }
}

/**
 * A cell's output on a wire with resistance, after Dartu, Menezes and Pileggi, as OpenSTA has it: a ramp behind a
 * resistor. The resistance hides some of the wire's capacitance, so the tables are read at an effective load, which
 * takes the same mean current as the wire does. Slews here are in the terms of the driver's own library.
 */
export class Driver {
  delayPs = 0;
  /** At the driver's pin. */
  slewPs = 0;
  /** What `reach` found. */
  wireDelayPs = 0;
  addedSlewPs = 0;

  private readonly wave = new Wave();
  private readonly lumped = new Wave();
  private thresholds!: Thresholds;
  /** When the wave passes the output threshold at the driver's pin, or NaN until that is needed. */
  private leavesPs = NaN;
  private sourceKilohms = 0;
  /** Undefined if the tables are read at the whole load. */
  private load: PiLoad | undefined = undefined;

  /** `conditions` has the whole load, and is left with the effective one. */
  fit(delay: Table, slew: Table | undefined, conditions: Float64Array, thresholds: Thresholds, load?: PiLoad): void {
    const whole = conditions[Variable.Load];
    this.thresholds = thresholds;
    this.load = undefined;
    if (load && slew) {
      conditions[Variable.Load] = SLOPE_SHARES[0] * whole;
      const lighter = delay.lookUp(conditions);
      conditions[Variable.Load] = SLOPE_SHARES[1] * whole;
      const heavier = delay.lookUp(conditions);
      conditions[Variable.Load] = whole;
      this.sourceKilohms = Math.abs(heavier - lighter) / ((SLOPE_SHARES[1] - SLOPE_SHARES[0]) * whole);
      const isResistive = load.kilohms >= NEGLIGIBLE * this.sourceKilohms && load.farFf > NEGLIGIBLE * load.nearFf;
      if (this.sourceKilohms > 1e-5 && isResistive && this.findEffectiveLoad(slew, conditions, load)) this.load = load;
      else conditions[Variable.Load] = whole;
    }
    this.delayPs = delay.lookUp(conditions);
    this.slewPs = this.load ? this.slewOfWave() : Math.max(0, slew?.lookUp(conditions) ?? 0);
    this.leavesPs = NaN;
    if (this.load && isAllFar(this.load)) {
      this.leavesPs = this.wave.crossing(thresholds.output);
      this.delayPs += this.leavesPs - this.lumped.crossing(thresholds.output);
    }
  }

  /** Follows the wave to a pin with this Elmore delay. */
  reach(lagPs: number): void {
    const { wave, load, thresholds, slewPs } = this;
    this.wireDelayPs = lagPs;
    this.addedSlewPs = 0;
    if (!load || lagPs <= SHORT_LAG * slewPs) return;
    wave.setNearEnd(this.sourceKilohms, load);
    if (Number.isNaN(this.leavesPs)) this.leavesPs = wave.crossing(thresholds.output);
    wave.addLag(lagPs);
    this.wireDelayPs = Math.max(0, wave.crossing(thresholds.output) - this.leavesPs);
    this.addedSlewPs = Math.max(0, this.slewOfWave() - slewPs);
  }

  private slewOfWave(): number {
    const { first, last, derate } = this.thresholds;
    return (this.wave.crossing(last) - this.wave.crossing(first)) / derate;
  }

  /** Returns false if no ramp behind this resistance is as fast as the table says. */
  private findEffectiveLoad(slew: Table, conditions: Float64Array, load: PiLoad): boolean {
    const { wave, lumped, sourceKilohms } = this;
    const { first, last, derate } = this.thresholds;
    wave.setNearEnd(sourceKilohms, load);
    for (let step = 0; step < MOST_STEPS; step++) {
      const effective = conditions[Variable.Load];
      const swingPs = (slew.lookUp(conditions) * derate) / (last - first);
      if (!this.fitRamp(sourceKilohms * effective, swingPs)) return false;
      wave.rampPs = lumped.rampPs;
      if (isAllFar(load)) break;
      const span = Math.min(swingPs, 1.4 * lumped.rampPs);
      const ratio = wave.shortfall(span) / lumped.shortfall(span);
      if (Math.abs(ratio - 1) < TOLERANCE) break;
      conditions[Variable.Load] = effective * ratio;
    }
    return true;
  }

  /** Finds the ramp that takes a plain capacitance from the first threshold to the middle one in the table's time. */
  private fitRamp(lag: number, swingPs: number): boolean {
    const { lumped } = this;
    const { first, output } = this.thresholds;
    const wanted = swingPs * (output - first);
    let ramp = 0;
    let excess = lag * Math.log((1 - first) / (1 - output)) - wanted;
    if (!(excess < 0)) return false;
    lumped.setLag(lag);
    lumped.rampPs = -excess / (output - first);
    for (let step = 0; step < MOST_STEPS; step++) {
      const now = lumped.crossing(output) - lumped.crossing(first) - wanted;
      if (Math.abs(now) < TOLERANCE * wanted || now === excess) break;
      const next = lumped.rampPs - (now * (lumped.rampPs - ramp)) / (now - excess);
      ramp = lumped.rampPs;
      excess = now;
      lumped.rampPs = Math.min(Math.max(next, ramp / 2), swingPs);
    }
    return true;
  }
}
