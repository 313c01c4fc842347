/** The few instructions that compiled logic needs, by their codes in the WebAssembly binary format. */
export const enum Instruction {
  End = 0x0b,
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

const enum Section {
  Type = 1,
  Function = 3,
  Memory = 5,
  Export = 7,
  Code = 10,
}

const enum ExportKind {
  Function = 0,
  Memory = 2,
}

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const I32 = 0x7f;
const TAKES_AND_GIVES_NOTHING = [0x60, 0, 0];
const HAS_NO_MAXIMUM = 0;
const WORD_BYTES_LOG2 = 2;
const WORDS_PER_PAGE = 16_384;

/** Node has this global, but TypeScript declares it only along with the DOM. */
declare const WebAssembly:
  | {
      Module: new (bytes: Uint8Array) => object;
      Instance: new (module: object) => { exports: { run: () => void; memory: { buffer: ArrayBuffer } } };
    }
  | undefined;

export interface Instance {
  /** Calls each function once, in order. */
  readonly run: () => void;
  readonly words: Int32Array;
}

class Bytes {
  length = 0;
  private items = new Uint8Array(256);

  byte(value: number): void {
    if (this.length === this.items.length) this.reserve(1);
    this.items[this.length++] = value;
  }

  append(bytes: ArrayLike<number>): void {
    this.reserve(bytes.length);
    this.items.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** In LEB128, as are all numbers in a module. */
  unsigned(value: number): void {
    for (; value > 0x7f; value >>>= 7) this.byte((value & 0x7f) | 0x80);
    this.byte(value);
  }

  signed(value: number): void {
    for (; value < -0x40 || value > 0x3f; value >>= 7) this.byte((value & 0x7f) | 0x80);
    this.byte(value & 0x7f);
  }

  view(): Uint8Array {
    return this.items.subarray(0, this.length);
  }

  private reserve(count: number): void {
    if (this.length + count <= this.items.length) return;
    const larger = new Uint8Array(2 * (this.length + count));
    larger.set(this.items);
    this.items = larger;
  }
}

/** Writes a module of functions without parameters or branches, over one memory of 32-bit words. */
export class ModuleWriter {
  private readonly body = new Bytes();
  private readonly functions = new Bytes();
  private functionCount = 0;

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
    const { body, functions } = this;
    const locals = bytesOf((bytes) => [1, localCount, I32].forEach((value) => bytes.unsigned(value)));
    body.byte(Instruction.End);
    functions.unsigned(locals.length + body.length);
    functions.append(locals);
    functions.append(body.view());
    body.length = 0;
    this.functionCount++;
  }

  /** Undefined where WebAssembly is turned off, or a limit on the process leaves no room for its memory. */
  instantiate(wordCount: number): Instance | undefined {
    if (typeof WebAssembly === 'undefined') return undefined;
    for (let index = 0; index < this.functionCount; index++) this.emit(Instruction.Call, index);
    this.endFunction(0);
    try {
      const { exports } = new WebAssembly.Instance(new WebAssembly.Module(this.encode(wordCount)));
      return { run: exports.run, words: new Int32Array(exports.memory.buffer) };
    } catch (error) {
      if ((error as Error).name === 'RangeError') return undefined;
      throw error;
    }
  }

  private access(instruction: Instruction, word: number): void {
    this.emit(instruction, WORD_BYTES_LOG2);
    this.body.unsigned(word << WORD_BYTES_LOG2);
  }

  private encode(wordCount: number): Uint8Array {
    const { functionCount } = this;
    const module = new Bytes();
    const addSection = (section: Section, entryCount: number, entries: ArrayLike<number>): void => {
      const count = bytesOf((bytes) => bytes.unsigned(entryCount));
      module.byte(section);
      module.unsigned(count.length + entries.length);
      module.append(count);
      module.append(entries);
    };
    const pages = bytesOf((bytes) => bytes.unsigned(Math.ceil(wordCount / WORDS_PER_PAGE)));
    module.append(HEADER);
    addSection(Section.Type, 1, TAKES_AND_GIVES_NOTHING);
    addSection(Section.Function, functionCount, new Uint8Array(functionCount));
    addSection(Section.Memory, 1, [HAS_NO_MAXIMUM, ...pages]);
    addSection(Section.Export, 2, [
      ...exportOf('run', ExportKind.Function, functionCount - 1),
      ...exportOf('memory', ExportKind.Memory, 0),
    ]);
    addSection(Section.Code, functionCount, this.functions.view());
    return module.view();
  }
}

function exportOf(name: string, kind: ExportKind, index: number): Uint8Array {
  return bytesOf((bytes) => {
    bytes.append([name.length, ...Buffer.from(name), kind]);
    bytes.unsigned(index);
  });
}

function bytesOf(write: (bytes: Bytes) => void): Uint8Array {
  const bytes = new Bytes();
  write(bytes);
  return bytes.view();
}
