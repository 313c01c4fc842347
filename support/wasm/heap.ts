import { ValueType } from './module';
import {
  type Chosen,
  type Code,
  codeOf,
  computed,
  known,
  Op,
  typeOf,
  typeOfNumber,
  unsigned,
  Untranslatable,
  type Value,
} from './values';

export type NumberArray = Float64Array | Float32Array | Int32Array | Uint8Array;
type Fields = Record<string, unknown>;

/** A number in memory. `load` and `store` follow the code of the address, and `store` also that of the value. */
export interface Cell {
  readonly type: ValueType;
  readonly address: Code;
  readonly load: Code;
  readonly store: Code;
  readonly array: NumberArray;
  readonly fieldName?: string;
}

interface Access {
  readonly type: ValueType;
  readonly bytesLog2: number;
  readonly load: number;
  readonly store: number;
}

const ACCESS: Record<NumberArray[typeof Symbol.toStringTag], Access> = {
  Float64Array: { type: ValueType.Real, bytesLog2: 3, load: 0x2b, store: 0x39 },
  Float32Array: { type: ValueType.Real, bytesLog2: 2, load: 0x2a, store: 0x38 },
  Int32Array: { type: ValueType.Int, bytesLog2: 2, load: 0x28, store: 0x36 },
  Uint8Array: { type: ValueType.Int, bytesLog2: 0, load: 0x2d, store: 0x3a },
};
const ALIGNMENT_BYTES = 8;

/** Gives an address to each array and field that translated code uses, and in the end moves them there. */
export class Heap {
  byteCount = 0;
  /** Set when a field that held a whole number turned out to be for reals, so that all must be translated again. */
  isStale = false;
  private readonly written = new WeakSet<NumberArray>();
  private readonly addresses = new Map<NumberArray, number>();
  /** The addresses of each list of arrays. */
  private readonly starts = new Map<readonly unknown[], Int32Array>();
  /** Each object that was read, with an array of one number for each of its numeric fields that was. */
  private readonly owners = new Map<object, Map<string, NumberArray>>();

  constructor(private readonly realFields: Set<string>) {}

  element(array: NumberArray, index: Value): Cell {
    return cellOf(array, index, this.addressOf(array));
  }

  /** An element of one of several arrays of the same type. */
  elementOfChosen({ objects, index: choice }: Chosen, index: Value): Cell {
    const arrays = objects as readonly (NumberArray | undefined)[];
    const first = arrays.find((array) => ArrayBuffer.isView(array));
    if (!first) throw new Untranslatable('an index of something that is no typed array');
    const starts = this.starts.get(objects) ?? Int32Array.from(arrays, (array) => (array ? this.addressOf(array) : 0));
    this.starts.set(objects, starts);
    const start = this.element(starts, computed(ValueType.Int, choice));
    const cell = cellOf(first, index, 0);
    return { ...cell, address: [start.address, start.load, cell.address, Op.IntAdd] };
  }

  field(owner: object, name: string): Cell {
    const fields = this.visit(owner);
    let holder = fields.get(name);
    if (!holder) {
      const value = Number((owner as Fields)[name]);
      const isReal = typeOfNumber(value) === ValueType.Real || this.realFields.has(name);
      fields.set(name, (holder = isReal ? Float64Array.of(value) : Int32Array.of(value)));
    }
    return { ...this.element(holder, known(0)), fieldName: name };
  }

  /** The code of a value that is to be stored in a cell. */
  codeFor({ type, array, fieldName }: Cell, value: Value): Code {
    this.written.add(array);
    if (fieldName === undefined || type === ValueType.Real || typeOf(value) === type) return codeOf(value, type);
    this.realFields.add(fieldName);
    this.isStale = true;
    return [];
  }

  /** Notes an object whose arrays may move. */
  visit(owner: object): Map<string, NumberArray> {
    let fields = this.owners.get(owner);
    if (!fields) this.owners.set(owner, (fields = new Map<string, NumberArray>()));
    return fields;
  }

  /** Copies everything into the memory and points the owners at it, so that their own methods see the same state. */
  moveInto(memory: ArrayBuffer): void {
    const moved = new Map<unknown, NumberArray>();
    for (const [array, address] of this.addresses) {
      const View = array.constructor as new (memory: ArrayBuffer, address: number, length: number) => NumberArray;
      const view = new View(memory, address, array.length);
      view.set(array);
      moved.set(array, view);
    }
    for (const [owner, fields] of this.owners) {
      for (const [name, value] of Object.entries(owner)) {
        if (moved.has(value)) (owner as Fields)[name] = moved.get(value);
      }
      for (const [name, holder] of fields) if (this.written.has(holder)) forward(owner, name, moved.get(holder)!);
    }
  }

  private addressOf(array: NumberArray): number {
    let address = this.addresses.get(array);
    if (address === undefined) {
      this.addresses.set(array, (address = this.byteCount));
      this.byteCount += ALIGNMENT_BYTES * Math.ceil(array.byteLength / ALIGNMENT_BYTES);
    }
    return address;
  }
}

function forward(owner: object, name: string, holder: NumberArray): void {
  const isBoolean = typeof (owner as Fields)[name] === 'boolean';
  Object.defineProperty(owner, name, {
    get: isBoolean ? () => holder[0] !== 0 : () => holder[0],
    set: (value: number) => (holder[0] = value),
  });
}

function cellOf(array: NumberArray, index: Value, start: number): Cell {
  const access: Access | undefined = ACCESS[array[Symbol.toStringTag]];
  if (!access) throw new Untranslatable(`a ${array[Symbol.toStringTag]}`);
  const { type, bytesLog2 } = access;
  let address: Code = [Op.IntConstant, 0];
  let skipped: number;
  if (index.kind === 'known') skipped = index.value as number;
  else {
    const sum = index.kind === 'computed' && index.sum && index.sum[1] >= 0 ? index.sum : undefined;
    address = [sum?.[0] ?? codeOf(index, ValueType.Int), Op.IntConstant, bytesLog2, Op.ShiftLeft];
    skipped = sum?.[1] ?? 0;
  }
  const place = [bytesLog2, unsigned(start + (skipped << bytesLog2))];
  const [load, store] = [
    [access.load, place],
    [access.store, place],
  ];
  if (access !== ACCESS.Float32Array) return { type, array, address, load, store };
  return { type, array, address, load: [load, Op.SingleToReal], store: [Op.RealToSingle, store] };
}
