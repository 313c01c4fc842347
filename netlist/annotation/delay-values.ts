import { expandTransitions, type TransitionDelays } from '../gates';

/** Ticks in the order of TRANSITIONS, of which 1, 2 or 3 stand for more. An absent one leaves a delay as it is. */
export type DelayValues = readonly (number | undefined)[];

export interface DelayChange {
  readonly values: DelayValues;
  /** Whether the values add to the delays, rather than replace them. */
  readonly isIncrement?: boolean;
}

/** The transitions among 0, 1 and z. Those with x follow from them. */
const KNOWN_TRANSITIONS = 6;

/** Whether it is a rise and a fall that take the place of whatever was there. */
export function isWhole(change: DelayChange): change is DelayChange & { readonly values: TransitionDelays } {
  const { values } = change;
  return (
    !change.isIncrement && values.length <= 2 && values[0] !== undefined && values[values.length - 1] !== undefined
  );
}

export function changedDelays(before: TransitionDelays, change: DelayChange): TransitionDelays {
  const { values, isIncrement } = change;
  if (isWhole(change)) return change.values;
  if (before.length <= 2 && values.length === 2 && !isIncrement) {
    return [values[0] ?? before[0], values[1] ?? before[before.length - 1]];
  }
  const old = expandTransitions(before);
  const given = spread(values);
  const changed = (place: number, otherwise: number): number => {
    const value = given[place];
    return value === undefined ? otherwise : isIncrement ? old[place] + value : value;
  };
  const oldSix = old.slice(0, KNOWN_TRANSITIONS);
  const six = oldSix.map((delay, place) => changed(place, delay));
  if (values.length <= KNOWN_TRANSITIONS && before.length <= KNOWN_TRANSITIONS) {
    const [rise, fall] = six;
    return spread([rise, fall]).every((delay, place) => delay === six[place]) ? [rise, fall] : six;
  }
  const [implied, oldImplied] = [expandTransitions(six), expandTransitions(oldSix)];
  return implied.map((delay, place) => {
    if (place < KNOWN_TRANSITIONS) return delay;
    if (isIncrement) return changed(place, old[place] + delay - oldImplied[place]);
    return changed(place, values.length > KNOWN_TRANSITIONS && before.length > KNOWN_TRANSITIONS ? old[place] : delay);
  });
}

function spread(values: DelayValues): DelayValues {
  if (values.length > 3) return values;
  const [rise, fall, turnOff] = values.length === 1 ? [values[0], values[0]] : values;
  return values.length === 3 ? [rise, fall, turnOff, rise, turnOff, fall] : [rise, fall, rise, rise, fall, fall];
}
