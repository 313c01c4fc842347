import { IntList } from '../../../netlist/gates';
import { type Instance, Instruction, ModuleWriter } from './wasm';
import { Word } from './words';

/** What a stack machine does with words. */
export const enum Step {
  /** These two take a word of memory. */
  Load,
  Store,
  /** Takes a value. */
  Constant,
  And,
  Or,
  Not,
  /** Makes an x 0. */
  IsOne,
  /** Makes an x 1. */
  MayBeOne,
}

/** Longer functions take V8 more than their share of time to optimise. */
const FUNCTION_STEPS = 1000;
/** A word that is needed again this soon is kept in a local. Even one that V8 spills is read in fewer bytes. */
const REUSE_STEPS = 400;
const SCRATCH_LOCAL = 0;
const IN_MEMORY = 0;

/**
 * Turns steps into WebAssembly. Straight code runs as fast as the processor can fetch it, so the aim is few bytes:
 * V8 keeps locals in registers, but removes no load or store by itself.
 */
export class Assembler {
  private readonly steps = new IntList();
  private readonly operands = new IntList();
  private readonly functionEnds = [0];

  /** The stack is empty after each store. */
  add(step: Step, operand = 0): void {
    const count = this.steps.push(step) + 1;
    this.operands.push(operand);
    if (step === Step.Store && count - this.functionEnds[this.functionEnds.length - 1] > FUNCTION_STEPS) {
      this.functionEnds.push(count);
    }
  }

  /** The words from `firstTemporary` on are stored once, then loaded, and are of no use to anyone else. */
  assemble(firstTemporary: number, wordCount: number, isTwoValued: boolean): Instance | undefined {
    const ends = [...this.functionEnds, this.steps.length];
    const plan = new MemoryPlan(firstTemporary, wordCount, this.steps.view(), this.operands.view());
    for (let index = 1; index < ends.length; index++) plan.findReuse(ends[index - 1], ends[index]);
    const writer = new ModuleWriter();
    for (let index = 1; index < ends.length; index++) plan.write(writer, ends[index - 1], ends[index], isTwoValued);
    return writer.instantiate(plan.wordCount);
  }
}

/** Decides which words pass through locals and which through memory, and writes the code accordingly. */
class MemoryPlan {
  /** The words in use so far. */
  wordCount: number;

  /** By step: whether its word stays in a local for the next step that loads it. */
  private readonly isKept: Uint8Array;
  // By word.
  private readonly lastSteps: Int32Array;
  private readonly memoryLoadCounts: Int32Array;
  private readonly locals: Uint16Array;
  private readonly addresses: Int32Array;
  /** Temporaries share addresses, so that they stay in the cache. */
  private readonly freeAddresses: number[] = [];

  constructor(
    private readonly firstTemporary: number,
    wordCount: number,
    private readonly steps: Int32Array,
    private readonly operands: Int32Array,
  ) {
    this.wordCount = firstTemporary;
    this.isKept = new Uint8Array(steps.length);
    this.lastSteps = new Int32Array(wordCount).fill(-1);
    this.memoryLoadCounts = new Int32Array(wordCount);
    this.locals = new Uint16Array(wordCount);
    this.addresses = new Int32Array(wordCount);
  }

  findReuse(start: number, end: number): void {
    const { steps, operands, lastSteps } = this;
    for (let at = start; at < end; at++) {
      if (steps[at] > Step.Store) continue;
      const word = operands[at];
      if (lastSteps[word] >= Math.max(start, at - REUSE_STEPS)) this.isKept[lastSteps[word]] = 1;
      else if (steps[at] === Step.Load) this.memoryLoadCounts[word]++;
      lastSteps[word] = at;
    }
  }

  write(writer: ModuleWriter, start: number, end: number, isTwoValued: boolean): void {
    const { steps, operands, isKept, locals } = this;
    const freeLocals: number[] = [];
    let localCount = SCRATCH_LOCAL + 1;
    for (let at = start; at < end; at++) {
      const step: Step = steps[at];
      const word = operands[at];
      if (step > Step.Store) {
        writeOperation(writer, step, word, isTwoValued);
      } else if (locals[word] !== IN_MEMORY) {
        writer.emit(Instruction.LocalGet, locals[word]);
        if (isKept[at]) continue;
        freeLocals.push(locals[word]);
        locals[word] = IN_MEMORY;
      } else {
        if (isKept[at]) locals[word] = freeLocals.pop() ?? localCount++;
        if (step === Step.Load) this.load(writer, word);
        else this.store(writer, word);
      }
    }
    writer.endFunction(localCount);
  }

  private load(writer: ModuleWriter, word: number): void {
    const isTemporary = word >= this.firstTemporary;
    writer.load(isTemporary ? this.addresses[word] : word);
    if (isTemporary && --this.memoryLoadCounts[word] === 0) this.freeAddresses.push(this.addresses[word]);
    if (this.locals[word] !== IN_MEMORY) writer.emit(Instruction.LocalTee, this.locals[word]);
  }

  private store(writer: ModuleWriter, word: number): void {
    const local = this.locals[word] === IN_MEMORY ? SCRATCH_LOCAL : this.locals[word];
    writer.emit(Instruction.LocalSet, local);
    if (word < this.firstTemporary) writer.store(word, local);
    else if (this.memoryLoadCounts[word] > 0) {
      writer.store((this.addresses[word] = this.freeAddresses.pop() ?? this.wordCount++), local);
    }
  }
}

/** Without x, the halves of a word are equal, and need no swapping. */
function writeOperation(writer: ModuleWriter, step: Step, operand: number, isTwoValued: boolean): void {
  if (step === Step.Constant) return writer.constant(operand);
  if (step === Step.IsOne || step === Step.MayBeOne) {
    if (isTwoValued) return;
    writer.emit(Instruction.LocalTee, SCRATCH_LOCAL);
    writer.emit(Instruction.LocalGet, SCRATCH_LOCAL);
  }
  if (step !== Step.And && step !== Step.Or && !isTwoValued) {
    writer.constant(Word.HalfBits);
    writer.emit(Instruction.RotateLeft);
  }
  if (step === Step.Not) {
    writer.constant(Word.One);
    writer.emit(Instruction.Xor);
  } else {
    writer.emit(step === Step.And || step === Step.IsOne ? Instruction.And : Instruction.Or);
  }
}
