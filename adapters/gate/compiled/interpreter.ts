import { IntList } from '../../../netlist/gates';
import { FIRST_TERM, Fixed, type Literal, Unary } from './formulas';
import type { Program, Task } from './program';
import { Word } from './words';

/** A level in two bits, as a Word has it in two halves. */
const enum Rails {
  Zero = 0b00,
  X = 0b01,
  One = 0b11,
  /** The inverse of each, two bits apart. */
  Inverses = 0b00_00_01_11,
}

const enum Role {
  Unread,
  /** An `and` whose inverse is read once, and which is half of its reader's row. */
  Inlined,
  Placed,
}

const WORD_OF_RAILS = Int32Array.of(Word.Zero, Word.X, Word.X, Word.One);
/** A row `a, b, c, d` computes `!((a & b) | (c & d))`, or if `d` is this, whether `a` is 1. */
const ASKS_IF_ONE = -1;
const ROW_SIZE = 4;
const ROWS_PER_EVENT = 8;

/**
 * Evaluates formulas from a table. It is ready at once, where machine code takes long to make, and the processor
 * streams a table of any length from memory, which it cannot do with code.
 */
export function interpret(task: Task): Program {
  const { rows, sourceWords, resultPlaces } = tabulate(task);
  const { firstResult } = task;
  const words = new Int32Array(firstResult + resultPlaces.length);
  const firstRowPlace = 2 * (FIRST_TERM + sourceWords.length);
  const values = new Uint8Array(firstRowPlace + (2 * rows.length) / ROW_SIZE);
  values.set([Rails.Zero, Rails.One, Rails.X, Rails.X]);
  return {
    words,
    cost: (values.length / 2 + resultPlaces.length / 2) / ROWS_PER_EVENT,
    run(): void {
      readSources(words, sourceWords, values);
      evaluateRows(rows, values, firstRowPlace);
      writeResults(values, resultPlaces, words, firstResult);
    },
  };
}

/** Values have places as literals have numbers: the constants, the sources and the rows, each before its inverse. */
function tabulate({ formulas, results }: Task): {
  rows: Int32Array;
  sourceWords: Int32Array;
  resultPlaces: Int32Array;
} {
  const [firsts, seconds] = [formulas.firsts.view(), formulas.seconds.view()];
  const roles = chooseRoles(firsts, seconds, results);
  const places = new Int32Array(firsts.length);
  places[Fixed.X >> 1] = Fixed.X;
  const placeOf = (literal: Literal): number => places[literal >> 1] + (literal & 1);

  const sourceWords = new IntList();
  for (let term = FIRST_TERM; term < firsts.length; term++) {
    if (seconds[term] === Unary.Word) places[term] = 2 * (FIRST_TERM + sourceWords.push(firsts[term]));
  }
  const rows = new IntList();
  const addInverse = (literal: Literal): void => {
    const isInlined = roles[literal >> 1] === Role.Inlined;
    rows.push(placeOf(isInlined ? firsts[literal >> 1] : literal ^ 1));
    rows.push(isInlined ? placeOf(seconds[literal >> 1]) : Fixed.One);
  };
  for (let term = FIRST_TERM; term < firsts.length; term++) {
    if (roles[term] !== Role.Placed || seconds[term] === Unary.Word) continue;
    places[term] = 2 * (FIRST_TERM + sourceWords.length + rows.length / ROW_SIZE);
    if (seconds[term] === Unary.IsOne) {
      for (const entry of [placeOf(firsts[term]), 0, 0, ASKS_IF_ONE]) rows.push(entry);
    } else {
      addInverse(firsts[term]);
      addInverse(seconds[term]);
    }
  }
  return { rows: rows.view(), sourceWords: sourceWords.view(), resultPlaces: results.map(placeOf) };
}

function chooseRoles(firsts: Int32Array, seconds: Int32Array, results: Int32Array): Uint8Array {
  const roles = new Uint8Array(firsts.length).fill(Role.Placed, 0, FIRST_TERM);
  const read = (literal: Literal, mayInline: boolean): void => {
    const term = literal >> 1;
    const fits = mayInline && (literal & 1) === 1 && seconds[term] >= 0 && roles[term] === Role.Unread;
    roles[term] = fits ? Role.Inlined : Role.Placed;
  };
  for (let index = 0; index < results.length; index++) read(results[index], false);
  for (let term = firsts.length - 1; term >= FIRST_TERM; term--) {
    if (roles[term] === Role.Unread || seconds[term] === Unary.Word) continue;
    const isAnd = seconds[term] !== Unary.IsOne;
    read(firsts[term], isAnd && roles[term] === Role.Placed);
    if (isAnd) read(seconds[term], roles[term] === Role.Placed);
  }
  return roles;
}

function readSources(words: Int32Array, sourceWords: Int32Array, values: Uint8Array): void {
  for (let source = 0, place = 2 * FIRST_TERM; source < sourceWords.length; source++, place += 2) {
    const rails = (words[sourceWords[source]] >> (Word.HalfBits - 1)) & Rails.One;
    values[place] = rails;
    values[place + 1] = (Rails.Inverses >> (2 * rails)) & Rails.One;
  }
}

function evaluateRows(rows: Int32Array, values: Uint8Array, firstPlace: number): void {
  for (let at = 0, place = firstPlace; at < rows.length; at += ROW_SIZE, place += 2) {
    const first = values[rows[at]];
    const last = rows[at + 3];
    const inverse =
      last === ASKS_IF_ONE
        ? ((first >> 1) - 1) & Rails.One
        : (first & values[rows[at + 1]]) | (values[rows[at + 2]] & values[last]);
    values[place] = (Rails.Inverses >> (2 * inverse)) & Rails.One;
    values[place + 1] = inverse;
  }
}

function writeResults(values: Uint8Array, places: Int32Array, words: Int32Array, firstResult: number): void {
  for (let index = 0; index < places.length; index++) words[firstResult + index] = WORD_OF_RAILS[values[places[index]]];
}
