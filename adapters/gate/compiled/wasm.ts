import { Bytes, type Definition, instantiate, ValueType } from '../../../support/wasm/module';

/** The few instructions that compiled logic needs, by their codes in the WebAssembly binary format. */
export const enum Instruction {
  Call = 0x10,
  LocalGet = 0x20,
  LocalSet = 0x21,
  LocalTee = 0x22,
  Load = 0x28,
  Store = 0x36,
  Const = 0x41,
  And = 0x71,
  Or = 0x72,
  Xor = 0x73,
  RotateLeft = 0x77,
}

const WORD_BYTES_LOG2 = 2;

export interface Instance {
  /** Calls each function once, in order. */
  readonly run: () => void;
  readonly words: Int32Array;
}

/** Writes a module of functions without parameters or branches, over one memory of 32-bit words. */
export class ModuleWriter {
  private readonly body = new Bytes();
  private readonly functions: Definition[] = [];

  emit(instruction: Instruction, index?: number): void {
    this.body.byte(instruction);
    if (index !== undefined) this.body.unsigned(index);
  }

  constant(value: number): void {
    this.body.byte(Instruction.Const);
    this.body.signed(value);
  }

  load(word: number): void {
    this.constant(0);
    this.access(Instruction.Load, word);
  }

  store(word: number, local: number): void {
    this.constant(0);
    this.emit(Instruction.LocalGet, local);
    this.access(Instruction.Store, word);
  }

  endFunction(localCount: number): void {
    this.functions.push({ parameters: [], locals: [[localCount, ValueType.Int]], body: this.body.view().slice() });
    this.body.length = 0;
  }

  /** Undefined where the process cannot run WebAssembly. */
  instantiate(wordCount: number): Instance | undefined {
    for (const index of this.functions.keys()) this.emit(Instruction.Call, index);
    this.endFunction(0);
    const instance = instantiate([], this.functions, wordCount << WORD_BYTES_LOG2);
    return instance && { run: instance.run, words: new Int32Array(instance.memory) };
  }

  private access(instruction: Instruction, word: number): void {
    this.emit(instruction, WORD_BYTES_LOG2);
    this.body.unsigned(word << WORD_BYTES_LOG2);
  }
}
