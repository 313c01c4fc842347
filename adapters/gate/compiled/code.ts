import { Assembler, Step } from './assembler';
import { FIRST_TERM, Fixed, type Formulas, type Literal, Unary } from './formulas';
import type { Program, Task } from './program';
import { Word } from './words';

/** Bounds the recursion here, and the registers that one statement needs. */
const MAX_TREE_DEPTH = 24;
/** Fewer readers of an inverse take less code by each inverting for itself. */
const READERS_OF_STORED_INVERSE = 3;
/** Beyond this the code overflows the processor's caches, and runs slower than the interpreter. */
const MAX_TERMS = 250_000;
const TERMS_PER_EVENT = 64;
const NOT_STORED = -1;
const FIXED_WORDS = [Word.Zero, Word.One, Word.X, Word.X];

/** Makes WebAssembly of formulas, unless there are too many or the process cannot run it. */
export function compile({ formulas, results, firstResult }: Task, areSourcesKnown: boolean): Program | undefined {
  const termCount = formulas.firsts.length;
  const code = termCount <= MAX_TERMS ? new Coder(formulas, results, firstResult).compile(areSourcesKnown) : undefined;
  return code && { ...code, cost: termCount / TERMS_PER_EVENT };
}

/**
 * A term with one reader is computed within that reader's statement, and inversions are pushed down to the leaves.
 * Each other term is a statement, which comes just before the first that needs it.
 */
class Coder {
  private readonly assembler = new Assembler();
  private readonly firsts: Int32Array;
  private readonly seconds: Int32Array;
  /** By term. */
  private readonly isStatement: Uint8Array;
  // By literal.
  private readonly readerCounts: Int32Array;
  private readonly homes: Int32Array;
  private wordCount: number;

  constructor(
    formulas: Formulas,
    private readonly results: Int32Array,
    private readonly firstResult: number,
  ) {
    this.firsts = formulas.firsts.view();
    this.seconds = formulas.seconds.view();
    const count = this.firsts.length;
    this.isStatement = new Uint8Array(count);
    this.readerCounts = new Int32Array(2 * count);
    this.homes = new Int32Array(2 * count).fill(NOT_STORED);
    this.wordCount = firstResult + results.length;
  }

  compile(areSourcesKnown: boolean): Omit<Program, 'cost'> | undefined {
    const { assembler, results, firstResult } = this;
    this.chooseStatements();
    const isVisited = new Uint8Array(this.firsts.length).fill(1, 0, FIRST_TERM);
    for (let result = 0; result < results.length; result++) {
      this.storeTermsOf(results[result], isVisited);
      this.push(results[result]);
      assembler.add(Step.Store, firstResult + result);
    }
    const isTwoValued = areSourcesKnown && this.readerCounts[Fixed.X] + this.readerCounts[Fixed.XInverted] === 0;
    const instance = assembler.assemble(firstResult + results.length, this.wordCount, isTwoValued);
    return instance && { ...instance, isTwoValued };
  }

  private chooseStatements(): void {
    const { firsts, seconds, readerCounts, isStatement } = this;
    const depths = new Uint8Array(firsts.length);
    const read = (literal: Literal, depth: number): void => {
      readerCounts[literal]++;
      depths[literal >> 1] = depth;
    };
    for (const result of this.results) read(result, 0);
    for (let term = firsts.length - 1; term >= FIRST_TERM; term--) {
      const count = readerCounts[2 * term] + readerCounts[2 * term + 1];
      if (count === 0 || seconds[term] === Unary.Word) continue;
      if (count > 1 || depths[term] === MAX_TREE_DEPTH) isStatement[term] = 1;
      const sense = this.mostRead(term) & 1;
      const depth = isStatement[term] ? 0 : depths[term] + 1;
      read(firsts[term] ^ sense, depth);
      if (seconds[term] !== Unary.IsOne) read(seconds[term] ^ sense, depth);
    }
  }

  private mostRead(term: number): Literal {
    return this.readerCounts[2 * term + 1] > this.readerCounts[2 * term] ? 2 * term + 1 : 2 * term;
  }

  /** Goes depth first, with a stack of its own on which a term's complement means that its operands are done. */
  private storeTermsOf(result: Literal, isVisited: Uint8Array): void {
    const { firsts, seconds } = this;
    const stack = [result >> 1];
    for (let term = stack.pop(); term !== undefined; term = stack.pop()) {
      if (term < 0) {
        this.storeTerm(~term);
      } else if (!isVisited[term]) {
        isVisited[term] = 1;
        stack.push(~term);
        if (seconds[term] !== Unary.Word) stack.push(firsts[term] >> 1);
        if (seconds[term] >= 0) stack.push(seconds[term] >> 1);
      }
    }
  }

  private storeTerm(term: number): void {
    let literal = 2 * term;
    if (this.seconds[term] === Unary.Word) this.homes[literal] = this.firsts[term];
    else if (this.isStatement[term]) this.store((literal = this.mostRead(term)));
    else return;
    if (this.readerCounts[literal ^ 1] >= READERS_OF_STORED_INVERSE) this.store(literal ^ 1);
  }

  private store(literal: Literal): void {
    this.push(literal);
    this.assembler.add(Step.Store, (this.homes[literal] = this.wordCount++));
  }

  /** Leaves a literal's value on the stack. */
  private push(literal: Literal): void {
    const { assembler, homes } = this;
    if (literal < 2 * FIRST_TERM) return assembler.add(Step.Constant, FIXED_WORDS[literal]);
    if (homes[literal] !== NOT_STORED) return assembler.add(Step.Load, homes[literal]);
    if (homes[literal ^ 1] !== NOT_STORED) {
      assembler.add(Step.Load, homes[literal ^ 1]);
      return assembler.add(Step.Not);
    }
    const second = this.seconds[literal >> 1];
    const sense = literal & 1;
    this.push(this.firsts[literal >> 1] ^ sense);
    if (second === Unary.IsOne) return assembler.add(sense ? Step.MayBeOne : Step.IsOne);
    this.push(second ^ sense);
    assembler.add(sense ? Step.Or : Step.And);
  }
}
