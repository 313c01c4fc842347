import { namesIn, not, or, verilogOf } from '../annotation/formula';
import type { Guard } from '../annotation/guards';
import type { TimingCheck } from '../gates';
import type { Corner } from '../verilog';
import type { Cell, CellPin } from './cell';
import type { Group } from './syntax';
import { linearTable, readTable, type Table } from './table';

/** The direction of a change. It indexes pairs of slews and loads. */
export const enum Way {
  Rise,
  Fall,
}
export const WAYS = [Way.Rise, Way.Fall];
const WAY_NAMES = ['rise', 'fall'];

/** One edge of one pin causing one transition of another. */
export interface DelayArc {
  readonly from: string;
  readonly to: string;
  readonly fromWay: Way;
  readonly toWay: Way;
  /** The output's change, as a place in TRANSITIONS. */
  readonly transition: number;
  readonly guard?: Guard;
  readonly delay: Table;
  readonly slew?: Table;
  readonly relatedOutput?: string;
}

export interface LimitArc {
  readonly kind: TimingCheck['kind'];
  readonly clock: string;
  readonly clockWay: Way;
  readonly data?: string;
  /** For a width, of the edge that ends the pulse. */
  readonly dataWay: Way;
  readonly guard?: Guard;
  readonly onlyWhile?: Guard;
  readonly limit: Table;
  readonly relatedOutput?: string;
}

/** By timing type: the places in TRANSITIONS that `cell_rise` and `cell_fall` time. */
const PLAIN = [0, 1];
const THREE_STATE = { enable: [3, 5], disable: [2, 4] };
const DELAY_TYPE =
  /^(?:combinational|three_state_(enable|disable))(?:_rise|_fall)?$|^(rising|falling)_edge$|^clear$|^preset$/;
const LIMIT_TYPE = /^(non_seq_)?(setup|hold|recovery|removal)_(rising|falling)$/;

/** The timing of a cell, as its library gives it. Loads are in femtofarads. */
export class CellArcs {
  readonly delays: DelayArc[] = [];
  readonly limits: LimitArc[] = [];
  /** By pin and Way. */
  readonly loads = new Map<string, readonly number[]>();

  constructor(
    readonly cell: Cell,
    corner: Corner,
  ) {
    for (const pin of cell.pins.values()) {
      this.loads.set(
        pin.name,
        WAY_NAMES.map((way) => this.loadOf(pin, way, corner)),
      );
      // A table for the same limit comes later, and so replaces these.
      this.addPulseAttributes(pin);
      for (const timing of pin.group.all('timing')) this.addTiming(pin, timing);
    }
  }

  /** A range gives its ends to the corners, as the fastest and the slowest of several arcs do. */
  private loadOf({ group, direction }: CellPin, way: string, corner: Corner): number {
    const { library } = this.cell;
    const plain = group.number('capacitance') ?? library.group.number(`default_${direction}_pin_cap`) ?? 0;
    const range = group.attribute(`${way}_capacitance_range`);
    const ends = range ? group.numbersOf(range) : [group.number(`${way}_capacitance`) ?? plain];
    return (
      (corner === 'min' ? Math.min(...ends) : Math.max(...ends)) * library.femtofaradsPerUnit * this.scale('pin_cap')
    );
  }

  private addTiming(pin: CellPin, timing: Group): void {
    const type = timing.text('timing_type') ?? 'combinational';
    if (DELAY_TYPE.test(type)) this.addDelays(pin, timing, type);
    else if (LIMIT_TYPE.test(type)) this.addLimits(pin, timing, type);
    else if (type === 'min_pulse_width' || type === 'minimum_period') {
      const kind = type === 'minimum_period' ? 'period' : 'width';
      for (const way of WAYS)
        this.addPulse(kind, pin, way, this.constraint(timing, way, pulseFactor(kind, way)), timing);
    } else if (pin.place === 0 && !type.endsWith('clock_tree_path')) {
      const { survey } = this.cell.library;
      if (/skew|nochange/.test(type)) survey.skipCheck(type, timing, this.cell.name);
      else survey.ignore(`timing_type ${type}`, timing);
    }
  }

  private addDelays(pin: CellPin, timing: Group, type: string): void {
    const [, threeState, clockEdge] = DELAY_TYPE.exec(type)!;
    const sense = timing.text('timing_sense');
    const [guard, relatedOutput] = [this.guardOf(timing, pin), timing.text('related_output_pin')];
    const unsupported = timing.all('rise_propagation', 'fall_propagation')[0];
    if (unsupported)
      throw unsupported.fault(`${unsupported.kind} is not supported`, undefined, 'use cell_rise and cell_fall');
    const { library } = this.cell;
    if (sense !== undefined && !/^(?:positive|negative|non)_unate$/.test(sense)) {
      library.survey.ignore(`timing_sense ${sense}`, timing, timing.attribute('timing_sense'));
    }
    const count = this.delays.length;
    for (const toWay of WAYS) {
      const way = WAY_NAMES[toWay];
      const resistance = (timing.number(`${way}_resistance`) ?? 0) * this.scale(`drive_${way}`);
      const delay =
        this.table(timing, `cell_${way}`) ??
        linearTable(timing, `intrinsic_${way}`, library, this.scale(`intrinsic_${way}`), resistance);
      if (!delay) continue;
      const slew = threeState === 'disable' ? undefined : this.table(timing, `${way}_transition`);
      // The sense of a three-state arc says which edge of the control pin it follows, whatever the output does.
      const same = threeState ? Way.Rise : toWay;
      let fromWays = sense === 'positive_unate' ? [same] : sense === 'negative_unate' ? [1 - same] : WAYS;
      if (clockEdge) fromWays = [clockEdge === 'rising' ? Way.Rise : Way.Fall];
      const transition = (threeState ? THREE_STATE[threeState as 'enable' | 'disable'] : PLAIN)[toWay];
      for (const from of this.relatedPins(timing, pin)) {
        for (const fromWay of fromWays) {
          this.delays.push({ from, to: pin.name, fromWay, toWay, transition, guard, delay, slew, relatedOutput });
        }
      }
    }
    if (this.delays.length === count && timing.groups.length > 0 && pin.place === 0) {
      library.survey.ignore(
        'an arc without cell_rise and cell_fall',
        timing,
        undefined,
        'use a library with delay tables',
      );
    }
  }

  private addLimits(pin: CellPin, timing: Group, type: string): void {
    const [, isAsynchronous, name, edge] = LIMIT_TYPE.exec(type)!;
    const kind = name as TimingCheck['kind'];
    const shared = {
      kind,
      clockWay: edge === 'rising' ? Way.Rise : Way.Fall,
      data: pin.name,
      guard: this.guardOf(timing, pin),
      onlyWhile: !isAsynchronous && (kind === 'setup' || kind === 'hold') ? this.whileSampling(pin) : undefined,
      relatedOutput: timing.text('related_output_pin'),
    };
    for (const dataWay of WAYS) {
      const limit = this.constraint(timing, dataWay, `${kind}_${WAY_NAMES[dataWay]}`);
      if (!limit) continue;
      for (const clock of this.relatedPins(timing, pin)) this.limits.push({ ...shared, clock, dataWay, limit });
    }
  }

  /** Data cannot upset a flip-flop or latch that is being cleared or preset. */
  private whileSampling({ name, place }: CellPin): Guard | undefined {
    const { cell } = this;
    const storage = cell.group.all('ff', 'latch', 'ff_bank', 'latch_bank');
    if (storage.length !== 1) return undefined;
    const forcing = ['clear', 'preset'].flatMap((attribute) => cell.formula(storage[0], attribute, place) ?? []);
    const formula = not(or(...forcing));
    return forcing.length === 0 || namesIn(formula).includes(name) ? undefined : { text: verilogOf(formula), formula };
  }

  private addPulseAttributes(pin: CellPin): void {
    const { library } = this.cell;
    const { group } = pin;
    for (const way of WAYS) {
      const level = way === Way.Rise ? 'high' : 'low';
      const scale = this.scale(pulseFactor('width', way));
      this.addPulse('width', pin, way, linearTable(group, `min_pulse_width_${level}`, library, scale));
      for (const child of group.all('min_pulse_width')) {
        this.addPulse('width', pin, way, linearTable(child, `constraint_${level}`, library, scale), child);
      }
    }
    const scale = this.scale('min_period');
    this.addPulse('period', pin, Way.Rise, linearTable(group, 'min_period', library, scale));
    for (const child of group.all('minimum_period')) {
      this.addPulse('period', pin, Way.Rise, linearTable(child, 'constraint', library, scale), child);
    }
  }

  private addPulse(kind: 'width' | 'period', pin: CellPin, clockWay: Way, limit?: Table, group?: Group): void {
    if (!limit) return;
    const dataWay = kind === 'width' ? 1 - clockWay : clockWay;
    this.limits.push({ kind, clock: pin.name, clockWay, dataWay, guard: group && this.guardOf(group, pin), limit });
  }

  private relatedPins(timing: Group, pin: CellPin): readonly string[] {
    const { cell } = this;
    const attribute = timing.attribute('related_pin') ?? timing.attribute('related_bus_pins');
    if (!attribute) throw timing.fault('this timing group has no related_pin');
    const names = (attribute.values[0].match(/\S+/g) ?? []).flatMap((name) => {
      const bits = cell.bitsOf(name);
      return attribute.name === 'related_pin' && bits.length === pin.width ? [bits[pin.place]] : bits;
    });
    const unknown = names.find((name) => !cell.pins.has(name));
    if (unknown !== undefined) throw timing.fault(`"${cell.name}" has no pin "${unknown}"`, attribute.offset);
    return names;
  }

  private guardOf(group: Group, { place }: CellPin): Guard | undefined {
    const formula = this.cell.formula(group, 'when', place);
    return formula && { text: group.text('sdf_cond') ?? verilogOf(formula), formula };
  }

  private constraint(timing: Group, way: Way, quantity: string): Table | undefined {
    const name = WAY_NAMES[way];
    const table = this.table(timing, `${name}_constraint`, quantity);
    return table ?? linearTable(timing, `intrinsic_${name}`, this.cell.library, this.scale(quantity));
  }

  private table(timing: Group, kind: string, quantity = kind): Table | undefined {
    const [group] = timing.all(kind);
    return group && readTable(group, this.cell.library, this.scale(quantity));
  }

  private scale(quantity: string): number {
    return this.cell.library.scale(quantity, this.cell.group);
  }
}

/** What the k-factors call a limit on a pulse that starts this way. */
function pulseFactor(kind: 'width' | 'period', way: Way): string {
  return kind === 'period' ? 'min_period' : `min_pulse_width_${way === Way.Rise ? 'high' : 'low'}`;
}
