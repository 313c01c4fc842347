import type { RepeatedWarnings } from '../../base/repeated-warnings';
import { Survey } from './survey';
import type { Group } from './syntax';
import { SCALE_FACTOR } from './vocabulary';
import { WireLoad } from './wire-load';

const PICOSECONDS: Record<string, number> = { fs: 1e-3, ps: 1, ns: 1e3, us: 1e6 };
const FEMTOFARADS: Record<string, number> = { ff: 1, pf: 1e3, nf: 1e6 };
const KILOHMS: Record<string, number> = { ohm: 1e-3, kohm: 1 };

/** Parts of the whole swing, in the order that a change passes them. */
export interface Thresholds {
  /** A slew is the time from `first` to `last`, divided by `derate`. */
  readonly first: number;
  readonly last: number;
  readonly derate: number;
  /** A delay runs from `input` to `output`. */
  readonly input: number;
  readonly output: number;
}

/** What the cells of one library share. */
export class Library {
  readonly picosecondsPerUnit: number;
  readonly femtofaradsPerUnit: number;
  /** The default one. */
  readonly wireLoad: WireLoad | undefined;
  /** For a rise and a fall. */
  readonly thresholds: readonly Thresholds[];
  /** For a rise and a fall: turns a slew in the terms of the first library into one in this library's. */
  readonly slewScales: readonly number[];
  readonly survey: Survey;
  /** How far the default operating conditions lie from those of the tables, by the word in a k-factor's name. */
  private readonly shifts: readonly (readonly [string, number])[];
  private readonly groups = new Map<string, Group>();

  constructor(
    readonly group: Group,
    warnings: RepeatedWarnings,
    firstLibrary?: Library,
  ) {
    for (const child of group.groups) this.groups.set(`${child.kind} ${child.names[0]}`, child);
    this.picosecondsPerUnit = this.unit('time_unit', PICOSECONDS) ?? PICOSECONDS.ns;
    this.femtofaradsPerUnit = this.unit('capacitive_load_unit', FEMTOFARADS) ?? FEMTOFARADS.pf;
    this.survey = new Survey(group, warnings);
    this.shifts = this.readShifts();
    this.wireLoad = this.readWireLoad();
    this.thresholds = [this.readThresholds('rise'), this.readThresholds('fall')];
    const spanOf = ({ first, last, derate }: Thresholds): number => (last - first) / derate;
    this.slewScales = this.thresholds.map((own, way) => spanOf(own) / spanOf(firstLibrary?.thresholds[way] ?? own));
  }

  named(kind: string, name: string | undefined): Group | undefined {
    return this.groups.get(`${kind} ${name}`);
  }

  /** What the k-factors multiply a quantity such as `cell_rise` by. A cell may name factors of its own. */
  scale(quantity: string, cell?: Group): number {
    if (this.shifts.length === 0) return 1;
    const factors = (cell && this.chosen(cell, 'scaling_factors', 'scaling_factors')) ?? this.group;
    return this.shifts.reduce(
      (scale, [cause, shift]) => scale * (1 + shift * (factors.number(`k_${cause}_${quantity}`) ?? 0)),
      1,
    );
  }

  /** Whether timing at the named operating conditions could differ from that at the default ones. */
  differsAt(conditions: string): boolean {
    const isOther =
      this.named('operating_conditions', conditions) && conditions !== this.group.text('default_operating_conditions');
    return Boolean(isOther && (this.hasFactors() || this.wireLoad?.isResistive));
  }

  private readWireLoad(): WireLoad | undefined {
    const { group } = this;
    const model = this.chosen(group, 'default_wire_load', 'wire_load');
    if (!model) return undefined;
    const conditions = this.named('operating_conditions', group.text('default_operating_conditions') ?? '');
    const kilohms = (this.unit('pulling_resistance_unit', KILOHMS) ?? KILOHMS.kohm) * this.scale('wire_res');
    return new WireLoad(
      model,
      conditions?.text('tree_type'),
      this.femtofaradsPerUnit * this.scale('wire_cap'),
      kilohms,
    );
  }

  private hasFactors(): boolean {
    const factors = [this.group, ...this.group.all('scaling_factors')].flatMap(({ attributes }) => attributes);
    return factors.some(({ name, values }) => SCALE_FACTOR.test(name) && Number(values[0]) !== 0);
  }

  /** The group that an attribute names, if there is such an attribute. */
  private chosen(owner: Group, name: string, kind: string): Group | undefined {
    const attribute = owner.attribute(name);
    if (!attribute?.values[0]) return undefined;
    const group = this.named(kind, attribute.values[0]);
    if (!group) throw owner.fault(`there is no ${kind} "${attribute.values[0]}"`, attribute.offset);
    return group;
  }

  private readShifts(): (readonly [string, number])[] {
    const { group } = this;
    if (!this.hasFactors()) return [];
    const conditions = this.chosen(group, 'default_operating_conditions', 'operating_conditions');
    return Object.entries({ process: 'process', volt: 'voltage', temp: 'temperature' }).flatMap(([cause, name]) => {
      const [actual, nominal] = [conditions?.number(name), group.number(`nom_${name}`)];
      return actual === undefined || nominal === undefined || actual === nominal
        ? []
        : [[cause, actual - nominal] as const];
    });
  }

  private readThresholds(way: 'rise' | 'fall'): Thresholds {
    const { group } = this;
    const [lower, upper, input, output] = Object.entries({ slew_lower: 20, slew_upper: 80, input: 50, output: 50 }).map(
      ([name, usual]) => {
        // A wave that settles never quite reaches either end.
        const percent = Math.min(Math.max(group.number(`${name}_threshold_pct_${way}`) ?? usual, 0.1), 99.9);
        return (way === 'rise' ? percent : 100 - percent) / 100;
      },
    );
    const derate = group.number('slew_derate_from_library') ?? 1;
    if (lower === upper || derate <= 0)
      throw group.fault('the slew thresholds must differ, and the derate be positive');
    return { first: Math.min(lower, upper), last: Math.max(lower, upper), derate, input, output };
  }

  private unit(name: string, scales: Record<string, number>): number | undefined {
    const attribute = this.group.attribute(name);
    if (!attribute) return undefined;
    const text = attribute.values.join('');
    const [, count, unit] = /^([\d.]+(?:e[-+]?\d+)?)\s*([a-z]+)$/.exec(text.toLowerCase()) ?? [];
    const scale = Number(count) * scales[unit];
    if (scale > 0) return scale;
    const hint = `the units are ${Object.keys(scales).join(', ')}`;
    throw this.group.fault(`"${text}" is not a ${name}`, attribute.offset, hint);
  }
}
