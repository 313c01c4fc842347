import { ArcRole, Direction, Logic } from '../../../backplane/contract';
import type { PackedInputs, UdpLogic } from '../udp';

/** What one input of a flip-flop or latch does. */
export interface InputRole {
  readonly role: ArcRole;
  /** The changes of it that can change the state. */
  readonly active: Direction;
}

/** Beyond this, trying all cases takes too long, and no input counts as a clock. */
const MOST_INPUTS = 9;
const BOTH_VALUES = 3;

/** Finds the roles by trying each change of 0s and 1s. `inputsOf` gives the primitive's inputs for a word of `count`. */
export function rolesOf(logic: UdpLogic, count: number, inputsOf: (word: number) => PackedInputs): InputRole[] {
  const inputs = [...Array(count).keys()];
  if (count > MOST_INPUTS) return inputs.map(() => ({ role: ArcRole.Data, active: Direction.Either }));
  const cases = Array.from({ length: 2 ** count }, (_, bits) =>
    inputsOf(inputs.reduce((word, input) => word | (((bits >> input) & 1) << (2 * input)), 0)),
  );
  /** The set of values to which a change of one input can take a steady state. */
  const effectOf = (bits: number, input: number): number =>
    [Logic.Zero, Logic.One].reduce((values, state) => {
      const [before, after] = [cases[bits], cases[bits ^ (1 << input)]];
      const changes =
        before !== after && logic.first(before, state) === state && logic.next(before, after, state) === 1 - state;
      return changes ? values | (1 << (1 - state)) : values;
    }, 0);
  const effects = inputs.map((input) => cases.map((_, bits) => effectOf(bits, input)));
  const [falls, rises] = [1, 0].map((from) =>
    effects.map((ofInput, input) =>
      ofInput.reduce((all, one, bits) => (((bits >> input) & 1) === from ? all | one : all), 0),
    ),
  );
  const actives = inputs.map(
    (input): Direction => (falls[input] ? Direction.Fall : 0) | (rises[input] ? Direction.Rise : 0),
  );

  // A clock can load either value. So can a latch's select pin, but on both its edges.
  const loading = inputs.filter((input) => falls[input] === BOTH_VALUES || rises[input] === BOTH_VALUES);
  const onOneEdge = loading.filter((input) => actives[input] !== Direction.Either);
  const clocks = onOneEdge.length > 0 ? onOneEdge : loading;
  const follows = (bits: number, input: number): boolean =>
    effects[input][bits] !== 0 && effects[input][bits ^ (1 << input)] !== 0;
  const isThrough = (input: number): boolean =>
    cases.some((_, bits) => follows(bits, input) && clocks.some((clock) => effects[input][bits ^ (1 << clock)] === 0));
  return inputs.map((input) => {
    const active = actives[input];
    if (clocks.includes(input)) return { role: ArcRole.Clock, active };
    if (isThrough(input)) return { role: ArcRole.Through, active };
    return { role: active ? ArcRole.Reset : ArcRole.Data, active: Direction.Either };
  });
}
