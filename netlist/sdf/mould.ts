import type { Location } from '../../base/diagnostic';
import { fitsCell } from '../gates';
import { Char } from './characters';
import type { Entry, EntryBody } from './entries';
import { findRepeats, takesLeast, valuesOf } from './repeats';
import type { Scanner } from './scanner';
import { NOT_PLAIN, type TimeReader } from './times';

/** What the parser noted of a CELL, after its INSTANCE. */
export interface Specimen {
  /** Through the CELL's closing parenthesis. */
  readonly text: string;
  readonly at: Location;
  readonly entries: readonly Entry[];
  /** Where in `text` each plain value that has a number starts and ends. */
  readonly marks: readonly number[];
}

/** No line or column within a mould reaches this, which a Recipe needs. */
const LONGEST_MOULD = 1 << 14;

/** In place of the text before a fall delay that may be left out, and is then the rise delay. */
const FALL = null;

/**
 * The CELLs of one type differ in nothing but their instance and their numbers. A mould checks that of the next one,
 * and reads only the numbers.
 */
export class Mould {
  /** Of the CELL that was read last: its ticks in order, and then its first line. */
  readonly numbers: Int32Array;
  /** Places in `numbers` that set the same thing. A Recipe can only copy, so each is given the worst. */
  private readonly repeats: readonly { readonly places: readonly number[]; readonly model: Entry }[];

  private constructor(
    private readonly at: Location,
    readonly models: readonly Entry[],
    /** The text before each number, and then the rest. */
    private readonly pieces: readonly (string | typeof FALL)[],
    private readonly newlines: number,
  ) {
    this.numbers = new Int32Array(pieces.length);
    let count = 0;
    const placesOf = models.map(({ body }) =>
      valuesOf(body).map((value) => (value === undefined ? undefined : count++)),
    );
    this.repeats = findRepeats(models).flatMap((some) =>
      placesOf[some[0]].map((_, column) => ({
        places: some.flatMap((one) => placesOf[one][column] ?? []),
        model: models[some[0]],
      })),
    );
  }

  /** Undefined unless all the entries are paths or checks with plain numbers, and none follows a number on its line. */
  static of({ text, at, entries, marks }: Specimen): Mould | undefined {
    if (at.column + text.length >= LONGEST_MOULD) return undefined;
    const pieces: (string | typeof FALL)[] = [];
    const models: Entry[] = [];
    let [mark, offset, line, lineOfNumber] = [0, 0, at.line, -1];
    const nextPiece = (end = marks[mark++]): string => {
      const piece = text.slice(offset, end);
      offset = marks[mark++];
      lineOfNumber = line += piece.split('\n').length - 1;
      return piece;
    };
    for (const entry of entries) {
      const { body, shortfall } = entry;
      if (shortfall || entry.at.line === lineOfNumber) return undefined;
      if (body.kind !== 'path' && body.kind !== 'limits') return undefined;
      const values = body.kind === 'path' ? body.values : body.limits.map(({ limit }) => limit);
      const count = values.filter((value) => value !== undefined).length;
      if (mark + 2 * count > marks.length) return undefined;
      const own = Array.from({ length: count }, () => nextPiece());
      const isPair = body.kind === 'path' && count === values.length && count <= 2;
      if (isPair && /^ ?$/.test(own[1] ?? '')) {
        pieces.push(own[0], FALL);
        models.push({ ...entry, body: { ...body, values: [0, 0] } });
      } else {
        pieces.push(...own);
        models.push(entry);
      }
    }
    if (mark !== marks.length) return undefined;
    pieces.push(nextPiece(text.length));
    return new Mould(at, models, pieces, line - at.line);
  }

  /** Reads the rest of a CELL into `numbers` if it fits, and otherwise does not move. */
  cast(scanner: Scanner, times: TimeReader): boolean {
    const { pieces, numbers } = this;
    const { text } = scanner;
    const last = pieces.length - 1;
    let { offset } = scanner;
    if (scanner.column !== this.at.column) return false;
    for (let place = 0; place < last; place++) {
      const piece = pieces[place];
      if (piece === FALL) {
        const next = text.charCodeAt(offset) === Char.Space ? offset + 1 : offset;
        if (text.charCodeAt(next) === Char.Open) offset = times.readPlain(text, next);
      } else if (text.startsWith(piece, offset)) offset = times.readPlain(text, offset + piece.length);
      else return false;
      if (offset === NOT_PLAIN || !fitsCell(times.ticks)) return false;
      numbers[place] = times.ticks;
    }
    const rest = pieces[last]!;
    if (!text.startsWith(rest, offset)) return false;
    numbers[last] = scanner.line;
    if (this.repeats.length > 0) this.mergeRepeats(times.isFastCorner);
    scanner.jumpTo(offset + rest.length, this.newlines);
    return true;
  }

  private mergeRepeats(isFastCorner: boolean): void {
    const { numbers } = this;
    for (const { places, model } of this.repeats) {
      const choose = takesLeast(model, isFastCorner) ? Math.min : Math.max;
      let worst = numbers[places[0]];
      for (const place of places) worst = choose(worst, numbers[place]);
      for (const place of places) numbers[place] = worst;
    }
  }

  entries(numbers = this.numbers): Entry[] {
    const lineShift = numbers[numbers.length - 1] - this.at.line;
    let place = 0;
    const next = (model?: number): number | undefined => (model === undefined ? undefined : numbers[place++]);
    const filled = (body: EntryBody): EntryBody => {
      if (body.kind === 'path') return { ...body, values: body.values.map(next) };
      if (body.kind !== 'limits') return body;
      return { ...body, limits: body.limits.map((spec) => ({ ...spec, limit: next(spec.limit) })) };
    };
    return this.models.map(({ keyword, at: { file, line, column }, body }) => ({
      keyword,
      at: { file, line: line + lineShift, column },
      body: filled(body),
      shortfall: undefined,
    }));
  }
}

const MOST_SPECIMENS = 12;

/** A CELLTYPE, with the moulds of its CELLs. */
export class MouldedType {
  private readonly moulds: Mould[] = [];
  private specimenCount = 0;

  constructor(readonly name: string) {}

  /** The mould that has read the rest of the CELL, if one fits. */
  cast(scanner: Scanner, times: TimeReader): Mould | undefined {
    const { moulds } = this;
    for (let place = 0; place < moulds.length; place++) if (moulds[place].cast(scanner, times)) return moulds[place];
    return undefined;
  }

  get wantsSpecimen(): boolean {
    return this.specimenCount < MOST_SPECIMENS;
  }

  learn(specimen: Specimen): void {
    this.specimenCount++;
    const mould = Mould.of(specimen);
    if (mould) this.moulds.push(mould);
  }
}
