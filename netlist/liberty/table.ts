import type { Library } from './library';
import type { Group } from './syntax';

/** What a table may depend on. Times are in picoseconds, and loads in femtofarads. */
export interface Conditions {
  /** Of the pin that starts a delay, or of a check's clock. */
  readonly relatedSlew: number;
  readonly constrainedSlew: number;
  readonly load: number;
  /** On the cell's other output. */
  readonly relatedLoad: number;
}

const VARIABLES = new Map<string, keyof Conditions>([
  ['input_net_transition', 'relatedSlew'],
  ['input_transition_time', 'relatedSlew'],
  ['related_pin_transition', 'relatedSlew'],
  ['constrained_pin_transition', 'constrainedSlew'],
  ['total_output_net_capacitance', 'load'],
  ['related_out_total_output_net_capacitance', 'relatedLoad'],
]);

interface Axis {
  readonly variable: keyof Conditions;
  readonly points: readonly number[];
}

/** A time in picoseconds that is linear between its points, and beyond them. */
export class Table {
  constructor(
    private readonly axes: readonly Axis[],
    private readonly values: readonly number[],
    /** Of its text in the library. */
    readonly offset: number,
  ) {}

  lookUp(conditions: Conditions, axis = 0, row = 0): number {
    if (axis === this.axes.length) return this.values[row];
    const { variable, points } = this.axes[axis];
    const position = conditions[variable];
    let below = 0;
    while (below + 2 < points.length && points[below + 1] <= position) below++;
    const low = this.lookUp(conditions, axis + 1, row * points.length + below);
    if (points.length === 1) return low;
    const high = this.lookUp(conditions, axis + 1, row * points.length + below + 1);
    return low + ((high - low) * (position - points[below])) / (points[below + 1] - points[below]);
  }
}

export function readTable(group: Group, library: Library): Table {
  const [name = 'scalar'] = group.names;
  const template = library.named('lu_table_template', name);
  if (!template && name !== 'scalar') throw group.fault(`there is no lu_table_template "${name}"`);
  const axes: Axis[] = [];
  for (let number = 1; template?.attribute(`variable_${number}`); number++) {
    const written = template.attribute(`variable_${number}`)!;
    const variable = VARIABLES.get(written.values[0]);
    if (!variable) throw group.fault(`tables by ${written.values[0]} are not supported`, written.offset);
    const index = group.attribute(`index_${number}`) ?? template.attribute(`index_${number}`);
    if (!index) throw group.fault(`this table has no index_${number}`);
    const unit = variable.endsWith('Slew') ? library.picosecondsPerUnit : library.femtofaradsPerUnit;
    const points = group.numbersOf(index).map((point) => point * unit);
    if (points.some((point, place) => point <= points[place - 1])) {
      throw group.fault('the numbers of an index must rise', index.offset);
    }
    axes.push({ variable, points });
  }
  const written = group.attribute('values');
  const values = written ? group.numbersOf(written).map((value) => value * library.picosecondsPerUnit) : [];
  if (values.length === 1) return new Table([], values, group.offset);
  const size = axes.reduce((product, { points }) => product * points.length, 1);
  if (values.length !== size) throw group.fault(`this table has ${values.length} values, and its indexes need ${size}`);
  return new Table(axes, values, group.offset);
}

/** A time that one attribute gives, plus a resistance times the load. */
export function linearTable(group: Group, name: string, library: Library, resistance = 0): Table | undefined {
  const attribute = group.attribute(name);
  if (!attribute) return undefined;
  const [time] = group.numbersOf(attribute);
  const values = [time, time + resistance].map((value) => value * library.picosecondsPerUnit);
  return new Table([{ variable: 'load', points: [0, library.femtofaradsPerUnit] }], values, attribute.offset);
}
