import { FIRST_TERM, type Formulas, type Literal, Unary } from './formulas';
import { Instruction, ModuleWriter, type Program } from './wasm';
import { Word } from './words';

/** Longer functions take V8 more than their share of time to optimise. */
const FUNCTION_BYTES = 4000;
/** Bounds the recursion here, and the registers that one statement needs. */
const MAX_TREE_DEPTH = 24;
const SCRATCH_LOCAL = 0;
const NOT_STORED = -1;
const FIXED_WORDS = [Word.Zero, Word.One, Word.X, Word.X];

/** Makes a program that writes the values of `results` to the words from `firstResult` on, and uses those after them. */
export function compileFormulas(formulas: Formulas, results: Int32Array, firstResult: number): Program | undefined {
  return new Coder(formulas, results, firstResult).compile();
}

/**
 * A term with one reader is computed within that reader's statement, and inversions are pushed down to the leaves.
 * The other terms are stored, in whichever senses they are read.
 */
class Coder {
  private readonly writer = new ModuleWriter();
  private readonly firsts: Int32Array;
  private readonly seconds: Int32Array;
  // By term.
  private readonly readerCounts: Int32Array;
  private readonly isStatement: Uint8Array;
  // By literal.
  private readonly isRead: Uint8Array;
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
    this.readerCounts = new Int32Array(count);
    this.isStatement = new Uint8Array(count);
    this.isRead = new Uint8Array(2 * count);
    this.homes = new Int32Array(2 * count).fill(NOT_STORED);
    this.wordCount = firstResult + results.length;
  }

  compile(): Program | undefined {
    const { writer, results, isStatement } = this;
    this.chooseStatements();
    // Terms are numbered much as the results need them, so most are read soon after they are written.
    let term = FIRST_TERM;
    for (let result = 0; result < results.length; result++) {
      for (; term <= results[result] >> 1; term++) if (isStatement[term]) this.storeTerm(term);
      writer.beginStore();
      this.push(results[result]);
      writer.endStore(this.firstResult + result);
      this.endStatement();
    }
    writer.endFunction(1);
    return writer.instantiate(this.wordCount);
  }

  private chooseStatements(): void {
    const { firsts, seconds, readerCounts, isStatement, isRead } = this;
    const depths = new Uint8Array(firsts.length);
    const read = (literal: Literal, depth: number): void => {
      isRead[literal] = 1;
      readerCounts[literal >> 1]++;
      depths[literal >> 1] = depth;
    };
    for (const result of this.results) read(result, 0);
    for (let term = firsts.length - 1; term >= FIRST_TERM; term--) {
      if (readerCounts[term] === 0) continue;
      const isStored = readerCounts[term] > 1 || depths[term] === MAX_TREE_DEPTH;
      if (isStored) isStatement[term] = 1;
      if (seconds[term] === Unary.Word) continue;
      const sense = isRead[2 * term] ? 0 : 1;
      const depth = isStored ? 0 : depths[term] + 1;
      read(firsts[term] ^ sense, depth);
      if (seconds[term] !== Unary.IsOne) read(seconds[term] ^ sense, depth);
    }
  }

  private storeTerm(term: number): void {
    const { writer, isRead } = this;
    const plain = 2 * term;
    if (this.seconds[term] === Unary.Word) {
      if (isRead[plain + 1]) this.store(plain + 1);
    } else if (isRead[plain] && isRead[plain + 1]) {
      writer.beginStore();
      this.push(plain);
      writer.emit(Instruction.LocalTee, SCRATCH_LOCAL);
      writer.endStore(this.house(plain));
      writer.beginStore();
      writer.emit(Instruction.LocalGet, SCRATCH_LOCAL);
      this.invert();
      writer.endStore(this.house(plain + 1));
    } else {
      this.store(isRead[plain] ? plain : plain + 1);
    }
    this.endStatement();
  }

  private store(literal: Literal): void {
    this.writer.beginStore();
    this.push(literal);
    this.writer.endStore(this.house(literal));
  }

  private house(literal: Literal): number {
    return (this.homes[literal] = this.wordCount++);
  }

  private endStatement(): void {
    if (this.writer.bodyBytes > FUNCTION_BYTES) this.writer.endFunction(1);
  }

  /** Leaves a literal's value on the stack. */
  private push(literal: Literal): void {
    const { writer } = this;
    if (literal < 2 * FIRST_TERM) return writer.constant(FIXED_WORDS[literal]);
    if (this.homes[literal] !== NOT_STORED) return writer.load(this.homes[literal]);
    const first = this.firsts[literal >> 1];
    const second = this.seconds[literal >> 1];
    const sense = literal & 1;
    if (second === Unary.Word) {
      writer.load(first);
      if (sense) this.invert();
      return;
    }
    this.push(first ^ sense);
    if (second === Unary.IsOne) {
      writer.emit(Instruction.LocalTee, SCRATCH_LOCAL);
      writer.emit(Instruction.LocalGet, SCRATCH_LOCAL);
      this.swapHalves();
    } else {
      this.push(second ^ sense);
    }
    writer.emit(sense ? Instruction.Or : Instruction.And);
  }

  private invert(): void {
    this.swapHalves();
    this.writer.constant(Word.One);
    this.writer.emit(Instruction.Xor);
  }

  private swapHalves(): void {
    this.writer.constant(Word.HalfBits);
    this.writer.emit(Instruction.RotateLeft);
  }
}
