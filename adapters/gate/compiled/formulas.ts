import { IntList } from '../../../netlist/gates';

/** A term times 2, plus 1 for its inverse. */
export type Literal = number;

export const enum Fixed {
  Zero = 0,
  One = 1,
  X = 2,
  XInverted = 3,
}

/** In place of a term's second operand. */
export const enum Unary {
  /** The first operand is a word of memory. */
  Word = -1,
  /** 1 where the first operand is 1, and 0 where it is 0 or x. */
  IsOne = -2,
}

export const FIRST_TERM = 2;

/** Logic on 0, 1 and x, in which any gate that drives no z can be written. */
export interface Algebra {
  not(value: number): number;
  and(one: number, other: number): number;
  or(one: number, other: number): number;
  isOne(value: number): number;
}

/** An and-inverter graph in which equal terms are one. `a & !a` is kept, since it is x when `a` is. */
export class Formulas implements Algebra {
  readonly firsts = new IntList();
  readonly seconds = new IntList();
  /** A hash table of terms, chained through `nextInBucket`. */
  private readonly buckets: Int32Array;
  private readonly nextInBucket = new IntList();

  constructor(expectedTerms: number) {
    this.buckets = new Int32Array(2 ** Math.ceil(Math.log2(expectedTerms + 1)));
    while (this.firsts.length < FIRST_TERM) this.add(0, 0, 0);
  }

  word(word: number): Literal {
    return this.term(word, Unary.Word);
  }

  not(literal: Literal): Literal {
    return literal ^ 1;
  }

  and(one: Literal, other: Literal): Literal {
    const least = Math.min(one, other);
    const greatest = Math.max(one, other);
    if (least === Fixed.Zero) return Fixed.Zero;
    if (least === Fixed.One || least === greatest) return greatest;
    return this.term(greatest, least);
  }

  or(one: Literal, other: Literal): Literal {
    return this.and(one ^ 1, other ^ 1) ^ 1;
  }

  isOne(literal: Literal): Literal {
    if (literal < 2 * FIRST_TERM) return literal === Fixed.One ? Fixed.One : Fixed.Zero;
    return this.seconds.get(literal >> 1) === Unary.IsOne ? literal : this.term(literal, Unary.IsOne);
  }

  private term(first: number, second: number): Literal {
    const { buckets, firsts, seconds } = this;
    const bucket = (first + Math.imul(second, 0x9e3779b1)) & (buckets.length - 1);
    for (let term = buckets[bucket]; term !== 0; term = this.nextInBucket.get(term)) {
      if (firsts.get(term) === first && seconds.get(term) === second) return 2 * term;
    }
    return 2 * (buckets[bucket] = this.add(first, second, buckets[bucket]));
  }

  private add(first: number, second: number, next: number): number {
    this.nextInBucket.push(next);
    this.seconds.push(second);
    return this.firsts.push(first);
  }
}

/** `condition ? ifOne : otherwise`, where an unknown condition takes `otherwise`. */
export function ifElse(algebra: Algebra, condition: number, ifOne: number, otherwise: number): number {
  const holds = algebra.isOne(condition);
  return algebra.or(algebra.and(holds, ifOne), algebra.and(algebra.not(holds), otherwise));
}
