import { noteForwarder } from '../../base/forwarders';
import { type Checks, SubsetError } from './checks';
import type { Frame } from './frame';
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

export type NumberArray = Float64Array | Float32Array | Int32Array | Int16Array | Uint16Array | Int8Array | Uint8Array;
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
  Int16Array: { type: ValueType.Int, bytesLog2: 1, load: 0x2e, store: 0x3b },
  Uint16Array: { type: ValueType.Int, bytesLog2: 1, load: 0x2f, store: 0x3b },
  Int8Array: { type: ValueType.Int, bytesLog2: 0, load: 0x2c, store: 0x3a },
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

  constructor(
    private readonly realFields: Set<string>,
    private readonly checks?: Checks,
  ) {}

  element(array: NumberArray, index: Value): Cell {
    return cellOf(array, this.checked(index, known(array.length)), this.addressOf(array));
  }

  /** An element of one of several arrays of the same type. */
  elementOfChosen(frame: Frame, { objects, index: choice }: Chosen, index: Value): Cell {
    const arrays = objects as readonly (NumberArray | undefined)[];
    const first = arrays.find((array) => ArrayBuffer.isView(array));
    if (!first) throw new Untranslatable('an index of something that is no typed array');
    if (arrays.some((array) => array && array.constructor !== first.constructor)) {
      throw new Untranslatable('a choice among arrays of different types');
    }
    const starts = this.starts.get(objects) ?? Int32Array.from(arrays, (array) => (array ? this.addressOf(array) : 0));
    this.starts.set(objects, starts);
    const code: Code[] = [];
    const chosen = frame.keep(computed(ValueType.Int, choice), code);
    const start = this.element(starts, chosen);
    const length =
      this.checks &&
      this.element(
        Int32Array.from(arrays, (array) => array?.length ?? 0),
        chosen,
      );
    const cell = cellOf(
      first,
      length ? this.checked(index, computed(length.type, [length.address, length.load])) : index,
      0,
    );
    return { ...cell, address: [code, start.address, start.load, cell.address, Op.IntAdd] };
  }

  field(owner: object, name: string): Cell {
    const fields = this.visit(owner);
    let holder = fields.get(name);
    if (!holder) {
      const value = Number((owner as Fields)[name]);
      const isReal = typeOfNumber(value) === ValueType.Real || this.realFields.has(name);
      fields.set(name, (holder = isReal ? Float64Array.of(value) : Int32Array.of(value)));
    }
    return { ...cellOf(holder, known(0), this.addressOf(holder)), fieldName: name };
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
      view.set(array.subarray(0, usedLength(array)));
      moved.set(array, view);
    }
    for (const [owner, fields] of this.owners) {
      for (const [name, value] of Object.entries(owner)) {
        if (!moved.has(value)) continue;
        (owner as Fields)[name] = moved.get(value);
        this.checks?.holdConstant(owner, name);
      }
      for (const [name, holder] of fields) {
        if (this.written.has(holder)) forward(owner, name, moved.get(holder)!);
        else this.checks?.holdConstant(owner, name);
      }
    }
  }

  /** Each array gets a place of its own, so a write would no longer show in another view of the same bytes. */
  refuseOverlaps(): void {
    const byBuffer = new Map<ArrayBufferLike, NumberArray[]>();
    for (const array of this.addresses.keys()) {
      const views = byBuffer.get(array.buffer);
      if (views) views.push(array);
      else byBuffer.set(array.buffer, [array]);
    }
    const overlap = (one: NumberArray, other: NumberArray): boolean =>
      one !== other &&
      Math.max(one.byteOffset, other.byteOffset) <
        Math.min(one.byteOffset + one.byteLength, other.byteOffset + other.byteLength);
    for (const views of byBuffer.values()) {
      if (views.some((view) => this.written.has(view) && views.some((other) => overlap(view, other)))) {
        throw new Untranslatable('two arrays that share their bytes');
      }
    }
  }

  private checked(index: Value, length: Value): Value {
    if (!this.checks) return index;
    return computed(ValueType.Int, [codeOf(index, ValueType.Int), codeOf(length, ValueType.Int), this.checks.index()]);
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
  const isInteger = !isBoolean && holder instanceof Int32Array;
  const get = isBoolean ? (): boolean => holder[0] !== 0 : (): number => holder[0];
  const set = (value: number): void => {
    if (isInteger && value !== (value | 0)) throw new SubsetError(`the integer field "${name}" was given ${value}`);
    holder[0] = value;
  };
  noteForwarder(get);
  Object.defineProperty(owner, name, { get, set });
}

function cellOf(array: NumberArray, index: Value, start: number): Cell {
  const access: Access | undefined = ACCESS[array[Symbol.toStringTag]];
  if (!access) throw new Untranslatable(`a ${array[Symbol.toStringTag]}`);
  const { type, bytesLog2 } = access;
  const skipped = index.kind === 'known' ? (index.value as number) : 0;
  if (skipped !== skipped >>> 0) throw new Untranslatable(`the index ${skipped}`);
  const address =
    index.kind === 'known'
      ? [Op.IntConstant, 0]
      : [codeOf(index, ValueType.Int), Op.IntConstant, bytesLog2, Op.ShiftLeft];
  const place = [bytesLog2, unsigned(start + (skipped << bytesLog2))];
  const [load, store] = [
    [access.load, place],
    [access.store, place],
  ];
  if (access !== ACCESS.Float32Array) return { type, array, address, load, store };
  return { type, array, address, load: [load, Op.SingleToReal], store: [Op.RealToSingle, store] };
}

/** Without the zeros at its end. Arrays are sized for the worst case, and pages that are never written take no memory. */
function usedLength(array: NumberArray): number {
  let length = array.length;
  while (length > 0 && Object.is(array[length - 1], 0)) length--;
  return length;
}
