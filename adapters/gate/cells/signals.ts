// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import type { Logic } from '../../../backplane/contract';
import { Edge } from '../../../netlist/gates';
import { Bits } from '../signal';
import { type CellMemory, Cold, Field, Flag, Heard, Register, Stamp } from './memory';
import type { CellWheel } from './wheel';

/** Gives records their values, and tells their readers. */
export class Signals {
  constructor(
    private readonly memory: CellMemory,
    private readonly wheel: CellWheel,
  ) {}

  /** Lands the events of the present tick. */
  landDue(): void {
    const { registers, records, due } = this.memory;
    const now = registers[Register.Now];
    const count = this.wheel.take();
    for (let index = 0; index < count; index++) {
      const record = due[index];
      const value = records[record + Field.Projected];
      const change = value ^ records[record + Field.Value];
      if (change === 0) continue;
      if (records[record + Field.Due] !== now) {
        this.wheel.keepIfLater(record);
      } else if (
        ((records[record + Field.Flags] & (Flag.Exported | Flag.Prompt | Flag.FeedsPrompt)) |
          ((value | change) >> 1)) !==
        0
      ) {
        this.assign(record, value);
      } else {
        records[record + Field.Value] = value;
        records[record + value + Field.Fell] = now;
        this.tellReaders(record, 1, registers[Register.Mark]);
      }
    }
  }

  /** Changes a record that the instant may change again. Only its settled change will count as an edge. */
  assign(record: number, value: number): void {
    const { registers, records, touched } = this.memory;
    const old = records[record + Field.Value];
    if (old === value) return;
    const flags = records[record + Field.Flags];
    records[record + Field.Value] = value;
    if ((flags & Flag.Opening) === 0) {
      records[record + Field.Flags] = flags | 4 | (old & Bits.Logic);
      touched[registers[Register.TouchedCount]++] = record;
    }
    registers[Register.HasExports] |= flags & Flag.Exported;
    registers[Register.MustSettle] |= (flags & Flag.FeedsPrompt) | registers[Register.PromptEnd];
    const flipped = (old ^ value) & Bits.Logic;
    if (flipped !== 0) this.tellReaders(record, flipped, registers[Register.Mark] | ((flipped >> 1) * Heard.Unclear));
  }

  /** Notes when the records that were assigned made their edges. */
  stampTouched(): void {
    const { registers, records, touched, cold } = this.memory;
    const now = registers[Register.Now];
    for (let index = registers[Register.TouchedCount] - 1; index >= 0; index--) {
      const record = touched[index];
      const stamp = this.stampOfInstant(record);
      records[record + Field.Flags] &= ~Flag.Opening;
      if (stamp === Stamp.Blurred) cold[records[record + Field.Cold] + Cold.Blurred] = now;
      else if (stamp !== 0) records[record + (stamp >> 1) + Field.Fell] = now;
    }
    registers[Register.TouchedCount] = 0;
  }

  /** When a record last made one of these kinds of edge. */
  edgeTick(record: number, stamps: number): number {
    const { registers, records, cold } = this.memory;
    if ((records[record + Field.Flags] & Flag.Opening) !== 0 && (this.stampOfInstant(record) & stamps) !== 0) {
      return registers[Register.Now];
    }
    const fell = records[record + Field.Fell];
    const rose = records[record + Field.Rose];
    if (stamps < Stamp.Blurred) return stamps === Stamp.Fell ? fell : rose;
    const blurred = cold[records[record + Field.Cold] + Cold.Blurred];
    // The greater of two, without a branch that the processor could not predict.
    const later = fell - ((fell - rose) & ((fell - rose) >> 31));
    return blurred > later ? blurred : later;
  }

  /** The kind of edge that a change between two levels is, or 0. */
  stampOf(from: Logic, to: Logic): number {
    const transition = 4 * from + to;
    const stamp = ((Edge.Falling >> transition) & 1) | (((Edge.Rising >> transition) & 1) << 1);
    return stamp === 0 && from !== to ? Stamp.Blurred : stamp;
  }

  private stampOfInstant(record: number): number {
    const { records } = this.memory;
    return this.stampOf(records[record + Field.Flags] & Bits.Logic, records[record + Field.Value] & Bits.Logic);
  }

  private tellReaders(record: number, flipped: number, mark: number): void {
    const { registers, records, values, stale } = this.memory;
    const end = records[record + Field.End];
    let count = registers[Register.StaleCount];
    for (let at = record + Field.Readers; at < end; at++) {
      const entry = records[at];
      const reader = (entry >> 5) << 2;
      const word = records[reader + Field.Word] ^ (flipped << entry);
      const heard = records[reader + Field.Heard];
      records[reader + Field.Word] = word;
      stale[count] = reader;
      if ((heard ^ mark) >> Heard.Bits !== 0) {
        records[reader + Field.Heard] = mark | (entry & 31);
        // Lists it only if the two differ, without a branch that the processor could not predict.
        count += ((values[word] ^ records[reader + Field.Projected]) + 255) >> 8;
      } else if ((heard & Heard.Several) !== Heard.Several) {
        records[reader + Field.Heard] = mark | Heard.Several;
        count++;
      }
    }
    registers[Register.StaleCount] = count;
  }
}
