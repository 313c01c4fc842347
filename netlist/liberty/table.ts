import type { Library } from './library';
import type { Group } from './syntax';

/** What a table may depend on. Times are in picoseconds, and loads in femtofarads. */
export const enum Variable {
  /** Of the pin that starts a delay, or of a check's clock. */
  RelatedSlew,
  ConstrainedSlew,
  Load,
  /** On the cell's other output. */
  RelatedLoad,
  Count,
}

const VARIABLES = new Map<string, Variable>([
  ['input_net_transition', Variable.RelatedSlew],
  ['input_transition_time', Variable.RelatedSlew],
  ['related_pin_transition', Variable.RelatedSlew],
  ['constrained_pin_transition', Variable.ConstrainedSlew],
  ['total_output_net_capacitance', Variable.Load],
  ['related_out_total_output_net_capacitance', Variable.RelatedLoad],
]);

interface Axis {
  readonly variable: Variable;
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

  /** `conditions` has a value for each Variable. */
  lookUp(conditions: Float64Array, axis = 0, row = 0): number {
    const { axes, values } = this;
    if (axes.length === 0) return values[0];
    const { variable, points } = axes[axis];
    const position = conditions[variable];
    let below = 0;
    while (below + 2 < points.length && points[below + 1] <= position) below++;
    const next = row * points.length + below;
    const isLast = axis + 1 === axes.length;
    const low = isLast ? values[next] : this.lookUp(conditions, axis + 1, next);
    if (points.length === 1) return low;
    const high = isLast ? values[next + 1] : this.lookUp(conditions, axis + 1, next + 1);
    return low + ((high - low) * (position - points[below])) / (points[below + 1] - points[below]);
  }
}

export function readTable(group: Group, library: Library, scale: number): Table {
  const [name = 'scalar'] = group.names;
  const template = library.named('lu_table_template', name);
  if (!template && name !== 'scalar') throw group.fault(`there is no lu_table_template "${name}"`);
  const axes: Axis[] = [];
  for (let number = 1; template?.attribute(`variable_${number}`); number++) {
    const written = template.attribute(`variable_${number}`)!;
    const variable = VARIABLES.get(written.values[0]);
    if (variable === undefined) throw group.fault(`tables by ${written.values[0]} are not supported`, written.offset);
    const index = group.attribute(`index_${number}`) ?? template.attribute(`index_${number}`);
    if (!index) throw group.fault(`this table has no index_${number}`);
    const unit = variable < Variable.Load ? library.picosecondsPerUnit : library.femtofaradsPerUnit;
    const points = group.numbersOf(index).map((point) => point * unit);
    if (points.some((point, place) => point <= points[place - 1])) {
      throw group.fault('the numbers of an index must rise', index.offset);
    }
    axes.push({ variable, points });
  }
  const written = group.attribute('values');
  const values = written ? group.numbersOf(written).map((value) => value * scale * library.picosecondsPerUnit) : [];
  if (values.length === 1) return new Table([], values, group.offset);
  const size = axes.reduce((product, { points }) => product * points.length, 1);
  if (values.length !== size) throw group.fault(`this table has ${values.length} values, and its indexes need ${size}`);
  return new Table(axes, values, group.offset);
}

/** A time that one attribute gives, plus a resistance times the load. */
export function linearTable(
  group: Group,
  name: string,
  library: Library,
  scale: number,
  resistance = 0,
): Table | undefined {
  const attribute = group.attribute(name);
  if (!attribute) return undefined;
  const [time] = group.numbersOf(attribute);
  const values = [time * scale, time * scale + resistance].map((value) => value * library.picosecondsPerUnit);
  return new Table([{ variable: Variable.Load, points: [0, library.femtofaradsPerUnit] }], values, attribute.offset);
}
