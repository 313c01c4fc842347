// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import { type CellMemory, Field, Limits, Register } from './memory';

/** A timing wheel of lists. An event further off than one turn waits in its slot, and is passed over until then. */
export class CellWheel {
  private readonly mask: number;

  constructor(private readonly memory: CellMemory) {
    this.mask = memory.slots.length - 1;
  }

  clear(): void {
    const { registers, slots, occupied, entries } = this.memory;
    slots.fill(0);
    occupied.fill(0);
    for (let entry = 2; entry < entries.length; entry += 2) entries[entry] = entry + 2;
    registers[Register.FreeEntry] = 2;
    registers[Register.FreeCount] = (entries.length >> 1) - 1;
  }

  /** There must be a free entry. */
  add(record: number, due: number): void {
    const { registers, slots, occupied, entries } = this.memory;
    const slot = due & this.mask;
    const entry = registers[Register.FreeEntry];
    registers[Register.FreeEntry] = entries[entry];
    registers[Register.FreeCount]--;
    entries[entry] = slots[slot];
    entries[entry + 1] = record;
    slots[slot] = entry;
    occupied[slot >> 5] |= 1 << slot;
  }

  /** Empties the present slot into `due`, and returns the number of records. Some may have been cancelled. */
  take(): number {
    const { registers, slots, occupied, entries, due } = this.memory;
    const slot = registers[Register.Now] & this.mask;
    let count = 0;
    let last = 0;
    for (let entry = slots[slot]; entry !== 0; entry = entries[entry]) {
      due[count++] = entries[entry + 1];
      last = entry;
    }
    if (count === 0) return 0;
    entries[last] = registers[Register.FreeEntry];
    registers[Register.FreeEntry] = slots[slot];
    registers[Register.FreeCount] += count;
    slots[slot] = 0;
    occupied[slot >> 5] &= ~(1 << slot);
    return count;
  }

  /** Puts back a record that was taken, if it is due on a later turn. */
  keepIfLater(record: number): void {
    const { registers, records } = this.memory;
    const wait = records[record + Field.Due] - registers[Register.Now];
    if (wait > 0 && (wait & this.mask) === 0) this.add(record, records[record + Field.Due]);
  }

  findEarliest(): void {
    const { registers, occupied, entries } = this.memory;
    if (registers[Register.FreeCount] === (entries.length >> 1) - 1) {
      registers[Register.Earliest] = Limits.Forever;
      return;
    }
    let tick = registers[Register.Now] + 1;
    let bits = occupied[(tick & this.mask) >> 5] & (-1 << tick);
    tick &= ~31;
    while (bits === 0) {
      tick += 32;
      bits = occupied[(tick & this.mask) >> 5];
    }
    registers[Register.Earliest] = tick + 31 - Math.clz32(bits & -bits);
  }
}
