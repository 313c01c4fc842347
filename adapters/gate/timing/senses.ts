import { Direction, Logic } from '../../../backplane/contract';
import { logicOf, type Signal } from '../signal';

/** The changes of one input that can make the output fall, and those that can make it rise. */
export type Sense = readonly [toFall: Direction, toRise: Direction];

export const FOLLOWS: Sense = [Direction.Fall, Direction.Rise];
export const ANY_SENSE: Sense = [Direction.Either, Direction.Either];
const INVERTS: Sense = [Direction.Rise, Direction.Fall];

/** A function of a word with two bits for each input. */
export type WordFunction = (word: number) => Signal;

/** Its level for each row of 0s and 1s. */
export function truthTableOf(count: number, outputOf: WordFunction): Logic[] {
  const inputs = [...Array(count).keys()];
  return Array.from({ length: 2 ** count }, (_, bits) =>
    logicOf(outputOf(inputs.reduce((word, input) => word | (((bits >> input) & 1) << (2 * input)), 0))),
  );
}

export function sensesOf(count: number, outputOf: WordFunction): Sense[] {
  const inputs = [...Array(count).keys()];
  const outputs = truthTableOf(count, outputOf);
  return inputs.map((input) => {
    const pairs = outputs.flatMap((low, bits) => ((bits >> input) & 1 ? [] : [[low, outputs[bits | (1 << input)]]]));
    const changes = pairs.filter(([low, high]) => low !== high);
    if (changes.length === 0) return ANY_SENSE;
    if (changes.every(([low, high]) => low === Logic.Zero && high === Logic.One)) return FOLLOWS;
    return changes.every(([low, high]) => low === Logic.One && high === Logic.Zero) ? INVERTS : ANY_SENSE;
  });
}
