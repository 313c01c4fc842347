import { evaluate, type Formula, namesIn } from '../annotation/formula';
import { DriveStrength, type Strengths } from '../gates';
import type { Cell, CellPin } from './cell';

/** A weak driver beside a pin's own. It is on while `when` holds, or always. */
export interface Keeper {
  readonly kind: (typeof KEEPERS)[number];
  readonly when?: Formula;
}

/** What a pin's `driver_type` makes of it. */
export interface Drive {
  /** Of its function. Undefined if that is strong. */
  readonly strengths?: Strengths;
  readonly keepers: readonly Keeper[];
}

const KEEPERS = ['pull_up', 'pull_down', 'bus_hold'] as const;
const KNOWN: readonly string[] = [...KEEPERS, 'open_drain', 'open_source', 'resistive', 'resistive_0', 'resistive_1'];

export function driveOf(cell: Cell, { group, place }: CellPin, formula: Formula | undefined): Drive {
  const attributes = group.attributes.filter(({ name }) => name === 'driver_type');
  const types = new Set(attributes.flatMap(({ values }) => values.join(' ').match(/\w+/g) ?? []));
  for (const type of types) {
    if (!KNOWN.includes(type) && place === 0) cell.library.survey.ignore(`driver_type ${type}`, group, attributes[0]);
  }
  const keepers = KEEPERS.flatMap((kind) => {
    const when = cell.formula(group, `${kind}_function`, place);
    return when || types.has(kind) ? { kind, when } : [];
  });
  const constant = formula && namesIn(formula).length === 0 ? evaluate(formula, () => false) : undefined;
  // A cell that is nothing but a resistor has the level that it pulls to as its function.
  const isResistor = constant !== undefined && types.has(constant ? 'pull_up' : 'pull_down');
  const isWeak = (level: number): boolean => isResistor || types.has('resistive') || types.has(`resistive_${level}`);
  // Some libraries call a tie cell open, for its one transistor. It does drive its constant.
  const [zero, one] = ['open_source', 'open_drain'].map((open, level) => {
    if (types.has(open) && constant === undefined) return DriveStrength.HighZ;
    return isWeak(level) ? DriveStrength.Pull : DriveStrength.Strong;
  });
  const strengths = zero === DriveStrength.Strong && one === DriveStrength.Strong ? undefined : { zero, one };
  const canFloat = !formula || strengths !== undefined || group.attribute('three_state') !== undefined;
  return { strengths, keepers: canFloat && !isResistor ? keepers : [] };
}
