// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import { Banks } from './banks';
import { CheckWatch } from './checks';
import { type CellMemory, Entry, Field, Heard, type Helpers, Kind, Packed, Register } from './memory';
import { Outputs } from './outputs';
import { Signals } from './signals';
import { CellWheel } from './wheel';

/** So that a long stretch without inputs or outputs still lets the scheduler look up. */
const enum Stretch {
  MostInstants = 4096,
  /** The engine counts deltas, and stops a loop that does not settle. */
  MostDeltas = 100,
}

/** Runs closed cells, an instant at a time. In a long run, `run` goes on in WebAssembly. */
export class CellLoop {
  readonly wheel: CellWheel;
  readonly signals: Signals;
  readonly outputs: Outputs;
  readonly banks: Banks;

  constructor(
    private readonly memory: CellMemory,
    private readonly helpers: Helpers,
  ) {
    this.wheel = new CellWheel(memory);
    this.signals = new Signals(memory, this.wheel);
    this.outputs = new Outputs(memory, this.signals, this.wheel, helpers);
    this.banks = new Banks(memory, this.outputs, new CheckWatch(memory, helpers), helpers);
  }

  /** Runs the instants before a tick, and returns their number. Leaves open the first in which an export changes. */
  run(limit: number): number {
    const { registers } = this.memory;
    let count = 0;
    while (count < Stretch.MostInstants) {
      const isNextDelta = registers[Register.NextDeltaCount] > 0;
      const now = isNextDelta ? registers[Register.Now] : registers[Register.Earliest];
      const delta = isNextDelta ? registers[Register.Delta] + 1 : 0;
      if (now >= limit || delta > Stretch.MostDeltas) break;
      this.open(now, delta);
      if (registers[Register.MustSettle] !== 0) this.outputs.settle();
      if (registers[Register.HasExports] !== 0) break;
      this.complete();
      count++;
    }
    return count;
  }

  open(now: number, delta: number): void {
    const { registers, records, nextDelta } = this.memory;
    registers[Register.Now] = now;
    registers[Register.Delta] = delta;
    registers[Register.IsOpen] = 1;
    // At a later delta, another input may have changed earlier in the tick.
    registers[Register.Mark] = (++registers[Register.Instant] << Heard.Bits) | (delta > 0 ? Heard.Unclear : 0);
    if (registers[Register.Earliest] === now) this.signals.landDue();
    for (let index = 0; index < registers[Register.NextDeltaCount]; index++) {
      this.signals.assign(nextDelta[index], records[nextDelta[index] + Field.Projected]);
    }
    registers[Register.NextDeltaCount] = 0;
  }

  complete(): void {
    const { registers, records, values, stale } = this.memory;
    const count = registers[Register.StaleCount];
    if (registers[Register.FreeCount] < count) this.helpers.dropCancelledEvents();
    if ((registers[Register.TouchedCount] | registers[Register.Searched]) !== 0) {
      this.signals.stampTouched();
      this.outputs.projectPrompts();
    }
    for (let index = 0; index < count; index++) {
      const record = stale[index];
      let value = values[records[record + Field.Word]];
      if (value === Entry.UnknownValue) {
        const kind: Kind = (records[record + Field.Flags] >> Packed.KindShift) & Packed.KindMask;
        if (kind > Kind.Lag) {
          this.banks.hear(record, kind);
          continue;
        }
        this.helpers.fillValue(record);
        value = values[records[record + Field.Word]];
      }
      if (value !== records[record + Field.Projected]) this.outputs.project(record, value);
    }
    registers[Register.StaleCount] = 0;
    registers[Register.IsOpen] = 0;
    if (registers[Register.HasFailures] !== 0) this.helpers.reportFailures();
    this.wheel.findEarliest();
  }
}
