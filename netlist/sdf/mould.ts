import type { Entry, EntryBody, LimitSpec } from './entries';
import type { Gap, Scanner } from './scanner';
import type { TimeReader } from './times';

/** What the parser noted of a CELL, after its INSTANCE. Offsets count from the start of `text`. */
export interface Specimen {
  /** Through the CELL's closing parenthesis. */
  readonly text: string;
  readonly entries: readonly Entry[];
  /** For each entry: its start, then the start and the end of its delays or of each of its limits. */
  readonly marks: readonly number[];
}

const LONGEST_TEXT = 1 << 14;

/**
 * The CELLs of one type differ in nothing but their instance and their numbers. A mould checks that of the next one
 * with a single pattern, and then reads only the numbers.
 */
export class Mould {
  private constructor(
    private readonly pattern: RegExp,
    private readonly entries: readonly Entry[],
    /** The text before each entry and before each of its holes for numbers, in order, and then the rest. */
    private readonly gaps: readonly Gap[],
  ) {}

  /** Undefined unless all the entries are paths or checks, with numbers that are written plainly. */
  static of({ text, entries, marks }: Specimen, times: TimeReader): Mould | undefined {
    if (text.length > LONGEST_TEXT) return undefined;
    const gaps: Gap[] = [];
    let source = '';
    let [mark, offset] = [0, 0];
    const passTo = (end: number): void => {
      const lines = text.slice(offset, end).split('\n');
      gaps.push({ length: end - offset, newlines: lines.length - 1, lastLineLength: lines.at(-1)!.length });
      source += literally(text.slice(offset, end));
      offset = end;
    };
    for (const { body, shortfall } of entries) {
      if (shortfall || (body.kind !== 'path' && body.kind !== 'limits')) return undefined;
      passTo(marks[mark++]);
      const hole = body.kind === 'path' ? times.plainDelays : times.plainValue;
      for (let count = body.kind === 'path' ? 1 : body.limits.length; count > 0; count--) {
        passTo(marks[mark++]);
        const written = text.slice(offset, (offset = marks[mark++]));
        const numbers = written.trimEnd();
        if (!hole.whole.test(numbers)) return undefined;
        source += hole.source + literally(written.slice(numbers.length));
      }
    }
    passTo(text.length);
    return new Mould(new RegExp(source, 'y'), entries, gaps);
  }

  /** Reads the rest of a CELL if it fits, and otherwise does not move. */
  cast(scanner: Scanner, times: TimeReader): Entry[] | undefined {
    const { pattern, entries, gaps } = this;
    pattern.lastIndex = scanner.offset;
    if (!pattern.test(scanner.text)) return undefined;
    const cast = new Array<Entry>(entries.length);
    let gap = 0;
    for (let place = 0; place < entries.length; place++) {
      const { keyword, body: model } = entries[place];
      scanner.jump(gaps[gap++]);
      const at = scanner.location();
      let body: EntryBody = model;
      if (model.kind === 'path') {
        const { from, to, guard, isIncrement } = model;
        scanner.jump(gaps[gap++]);
        body = { kind: 'path', from, to, guard, values: times.delays(), isIncrement };
      } else if (model.kind === 'limits') {
        const first = castLimit(model.limits[0], gaps[gap++], scanner, times);
        const limits =
          model.limits.length === 1 ? [first] : [first, castLimit(model.limits[1], gaps[gap++], scanner, times)];
        body = { kind: 'limits', limits };
      }
      cast[place] = { keyword, at, body, shortfall: undefined };
    }
    scanner.jump(gaps[gap]);
    scanner.moveTo(scanner.offset);
    return cast;
  }
}

/** Making a mould takes as long as reading many cells, so one is made only for every so many that fit none. */
const MISFITS_PER_MOULD = 8;
const MOST_TRIES = 6;

/** A CELLTYPE, with the moulds of its CELLs. */
export class CellType {
  private readonly moulds: Mould[] = [];
  private misfits = 0;

  constructor(readonly name: string) {}

  cast(scanner: Scanner, times: TimeReader): Entry[] | undefined {
    for (let place = 0; place < this.moulds.length; place++) {
      const entries = this.moulds[place].cast(scanner, times);
      if (entries) return entries;
    }
    this.misfits++;
    return undefined;
  }

  /** Whether to learn from the CELL that has just failed to fit. */
  get wantsSpecimen(): boolean {
    return this.misfits % MISFITS_PER_MOULD === 0 && this.misfits <= MISFITS_PER_MOULD * MOST_TRIES;
  }

  learn(specimen: Specimen, times: TimeReader): void {
    const mould = Mould.of(specimen, times);
    if (mould) this.moulds.push(mould);
  }
}

function castLimit({ kind, clock, data }: LimitSpec, before: Gap, scanner: Scanner, times: TimeReader): LimitSpec {
  scanner.jump(before);
  return { kind, clock, data, limit: times.value() };
}

function literally(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
