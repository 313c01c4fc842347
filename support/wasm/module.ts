export const enum ValueType {
  Int = 0x7f,
  Real = 0x7c,
}

export interface Signature {
  readonly parameters: readonly ValueType[];
  readonly result?: ValueType;
}

export interface Import extends Signature {
  readonly call: (...values: number[]) => unknown;
}

export interface Definition extends Signature {
  /** For profiles. */
  readonly name?: string;
  /** Runs of locals, each a count and a type. */
  readonly locals: readonly (readonly [number, ValueType])[];
  /** The instructions, without the closing `end`. */
  readonly body: ArrayLike<number>;
}

export interface ModuleInstance {
  /** The last of the definitions. */
  readonly run: (...values: number[]) => number;
  readonly memory: ArrayBuffer;
}

const enum Section {
  Custom = 0,
  Type = 1,
  Import = 2,
  Function = 3,
  Memory = 5,
  Export = 7,
  Code = 10,
}

const enum External {
  Function = 0,
  Memory = 2,
}

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const FUNCTION_TYPE = 0x60;
const FUNCTION_NAMES = 1;
const END = 0x0b;
const HAS_NO_MAXIMUM = 0;
const PAGE_BYTES = 65_536;

/** Node has this global, but TypeScript declares it only along with the DOM. */
declare const WebAssembly:
  | {
      Module: new (bytes: Uint8Array) => object;
      Instance: new (
        module: object,
        imports: object,
      ) => { exports: { run: ModuleInstance['run']; memory: { buffer: ArrayBuffer } } };
    }
  | undefined;

/** `TUTTI_WASM=off` keeps all engines in JavaScript. `checked` makes translated code test its indices and integers. */
export function wasmMode(): 'on' | 'off' | 'checked' {
  const mode = process.env.TUTTI_WASM;
  return mode === 'off' || mode === 'checked' ? mode : 'on';
}

export function describeWasm(): string {
  const mode = wasmMode();
  if (mode === 'off') return 'WebAssembly is off, since TUTTI_WASM says so. Long runs are slower.';
  if (typeof WebAssembly === 'undefined') return 'WebAssembly is off, since this Node has none. Long runs are slower.';
  return `WebAssembly is ${mode === 'on' ? 'on' : 'on, with slow checks'}; set TUTTI_WASM=off to do without it.`;
}

/** A growing run of bytes in the WebAssembly binary format. */
export class Bytes {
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

  /** Puts the length before the bytes. */
  sized(bytes: ArrayLike<number>): void {
    this.unsigned(bytes.length);
    this.append(bytes);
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

/**
 * Functions are numbered through the imports and then the definitions. Gives nothing where WebAssembly is turned off,
 * or a limit on the process leaves no room for its memory.
 */
export function instantiate(
  imports: readonly Import[],
  definitions: readonly Definition[],
  memoryBytes: number,
): ModuleInstance | undefined {
  if (typeof WebAssembly === 'undefined' || wasmMode() === 'off') return undefined;
  try {
    const module = new WebAssembly.Module(encode(imports, definitions, memoryBytes));
    const { exports } = new WebAssembly.Instance(module, { host: imports.map(({ call }) => call) });
    return { run: exports.run, memory: exports.memory.buffer };
  } catch (error) {
    if ((error as Error).name === 'RangeError') return undefined;
    throw error;
  }
}

/** Each function has a type of its own, with the same number. */
function encode(imports: readonly Import[], definitions: readonly Definition[], memoryBytes: number): Uint8Array {
  const module = new Bytes();
  const addSection = <Entry>(
    section: Section,
    entries: readonly Entry[],
    write: (bytes: Bytes, entry: Entry, index: number) => void,
  ): void => {
    const bytes = new Bytes();
    bytes.unsigned(entries.length);
    entries.forEach((entry, index) => write(bytes, entry, index));
    module.byte(section);
    module.sized(bytes.view());
  };
  const writeExternal = (bytes: Bytes, name: string, kind: External, index: number): void => {
    bytes.sized(Buffer.from(name));
    bytes.byte(kind);
    bytes.unsigned(index);
  };
  module.append(HEADER);
  addSection<Signature>(Section.Type, [...imports, ...definitions], (bytes, { parameters, result }) => {
    bytes.byte(FUNCTION_TYPE);
    bytes.sized(parameters);
    bytes.sized(result === undefined ? [] : [result]);
  });
  addSection(Section.Import, imports, (bytes, _, index) => {
    bytes.sized(Buffer.from('host'));
    writeExternal(bytes, String(index), External.Function, index);
  });
  addSection(Section.Function, definitions, (bytes, _, index) => bytes.unsigned(imports.length + index));
  addSection(Section.Memory, [Math.ceil(memoryBytes / PAGE_BYTES)], (bytes, pages) => {
    bytes.byte(HAS_NO_MAXIMUM);
    bytes.unsigned(pages);
  });
  const exported: [string, External, number][] = [
    ['run', External.Function, imports.length + definitions.length - 1],
    ['memory', External.Memory, 0],
  ];
  addSection(Section.Export, exported, (bytes, entry) => writeExternal(bytes, ...entry));
  addSection(Section.Code, definitions, writeDefinition);
  module.byte(Section.Custom);
  module.sized(namesOf(definitions, imports.length));
  return module.view();
}

function namesOf(definitions: readonly Definition[], firstIndex: number): Uint8Array {
  const [section, names] = [new Bytes(), new Bytes()];
  names.unsigned(definitions.length);
  definitions.forEach(({ name = '' }, index) => {
    names.unsigned(firstIndex + index);
    names.sized(Buffer.from(name));
  });
  section.sized(Buffer.from('name'));
  section.byte(FUNCTION_NAMES);
  section.sized(names.view());
  return section.view();
}

function writeDefinition(bytes: Bytes, { locals, body }: Definition): void {
  const head = new Bytes();
  head.unsigned(locals.length);
  for (const [count, type] of locals) {
    head.unsigned(count);
    head.byte(type);
  }
  bytes.unsigned(head.length + body.length + 1);
  bytes.append(head.view());
  bytes.append(body);
  bytes.byte(END);
}
