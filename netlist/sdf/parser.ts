import { didYouMean, InputError, type Location } from '../../base/diagnostic';
import { detached, type FileRequest, readTextOnce } from '../../base/text';
import type { Guard } from '../annotation/guards';
import { Edge, Level, type TimingCheck, transition } from '../gates';
import { Char } from './characters';
import type { Entry, EntryBody, LimitSpec } from './entries';
import { type Mould, MouldedType } from './mould';
import { type PortSpec, PortTable } from './ports';
import { Scanner } from './scanner';
import { NOT_PLAIN, type SdfOptions, TimeReader } from './times';

/** A CELL or, where one has very many entries, a run of them. */
export interface SdfCell {
  readonly type: string;
  /** As written: empty for the design itself, and ending in `*` for every instance of the type. */
  readonly instance: string;
  /** A mould holds them only until the next CELL is read. */
  readonly entries: readonly Entry[] | Mould;
}

const EDGES = new Map<string, Edge>([
  ['POSEDGE', Edge.Rising],
  ['NEGEDGE', Edge.Falling],
  ['01', Edge.Rising],
  ['10', Edge.Falling],
  ['0Z', transition(Level.Zero, Level.Z)],
  ['Z1', transition(Level.Z, Level.One)],
  ['1Z', transition(Level.One, Level.Z)],
  ['Z0', transition(Level.Z, Level.Zero)],
]);
const CHECKS = new Map<string, readonly TimingCheck['kind'][]>([
  ['SETUP', ['setup']],
  ['HOLD', ['hold']],
  ['SETUPHOLD', ['setup', 'hold']],
  ['RECOVERY', ['recovery']],
  ['REMOVAL', ['removal']],
  ['RECREM', ['recovery', 'removal']],
  ['WIDTH', ['width']],
  ['PERIOD', ['period']],
]);
const UNSUPPORTED_CHECKS = ['SKEW', 'BIDIRECTSKEW', 'NOCHANGE'];
const DELAYS = ['IOPATH', 'COND', 'CONDELSE', 'INTERCONNECT', 'PORT', 'DEVICE', 'NETDELAY'];
const REMARKS = ['SDFVERSION', 'DATE', 'VENDOR', 'PROGRAM', 'VERSION', 'VOLTAGE', 'PROCESS', 'TEMPERATURE'];
const FILE_PARTS = ['CELL', 'DESIGN', 'DIVIDER', 'TIMESCALE', ...REMARKS];
const CELL_PARTS = ['DELAY', 'TIMINGCHECK', 'TIMINGENV', 'LABEL'];
const DELAY_GROUPS = ['ABSOLUTE', 'INCREMENT', 'PATHPULSE', 'PATHPULSEPERCENT', 'GLOBALPATHPULSE'];
const CHECK_KEYWORDS = [...CHECKS.keys(), ...UNSUPPORTED_CHECKS];
const EDGE_KEYWORDS = [...EDGES.keys()];
const KEYWORDS = new Set([
  ...FILE_PARTS,
  ...CELL_PARTS,
  ...DELAY_GROUPS,
  ...DELAYS,
  ...CHECK_KEYWORDS,
  ...EDGE_KEYWORDS,
  'CELLTYPE',
  'INSTANCE',
  'DELAYFILE',
]);
const UNSUPPORTED: EntryBody = { kind: 'unsupported' };
/**
 * The CELL of a flat design lists every wire, so entries are handed over in runs. With a hundred or more alive at once,
 * V8 may take them all for long-lived, and let gigabytes of them pile up.
 */
const MOST_ENTRIES = 64;
const MOST_IN_SPECIMEN = 256;
/** Paths and checks may repeat each other, which is seen only within one run. */
const MOST_IN_CELL = 1 << 16;

// How the heads of most CELLs and wires are written. Any other spelling is read word by word.
const PLAIN = String.raw`[!#-'*-.0-[\]-~]`;
const PATH = String.raw`(?=[^ )])${PLAIN}*(?:(?:\\[!-~]|/(?![/*]))${PLAIN}*){0,999}`;
const CELL_HEAD = new RegExp(
  String.raw`\(CELL\s+\(CELLTYPE ("[\w$]+")\)\s+\(INSTANCE (${PATH})\)(?=\s+\((?:DELAY|TIMINGCHECK))`,
  'y',
);
const WIRE_HEAD = new RegExp(String.raw`\(INTERCONNECT (${PATH}) (${PATH}) `, 'y');

/** The list of a CELL that the parser is in. */
type Place = 'outside' | 'CELL' | 'DELAY' | 'TIMINGCHECK' | 'ABSOLUTE' | 'INCREMENT';

/** Reads an SDF file a cell at a time, with the times of one corner in ticks. */
export class SdfParser {
  /** From the header, once the first cell has been read. */
  design?: string = undefined;
  divider = '.';

  private readonly chunks: Generator<string, void>;
  private readonly scanner: Scanner;
  private readonly times: TimeReader;
  private readonly ports = new PortTable();
  /** By how each is written. */
  private readonly types = new Map<string, MouldedType>();
  private place: Place = 'outside';

  /** The file stays open until `read` ends. */
  constructor(file: FileRequest, options: SdfOptions, chunks = readTextOnce(file)) {
    this.chunks = chunks;
    this.scanner = new Scanner(file.path, chunks);
    this.times = new TimeReader(this.scanner, options);
  }

  read(take: (cell: SdfCell) => void): void {
    const { scanner, chunks } = this;
    try {
      this.openOneOf(['DELAYFILE']);
      while (!scanner.closes()) this.part(take);
      if (!scanner.isAtEnd) throw scanner.unexpected('the end of the file');
    } catch (error) {
      // If the rest shows the file to be damaged or binary, that is the cause to report.
      if (error instanceof InputError) while (!chunks.next().done);
      throw error;
    } finally {
      chunks.return();
    }
  }

  private part(take: (cell: SdfCell) => void): void {
    const { scanner } = this;
    scanner.release();
    const head = scanner.match(CELL_HEAD);
    if (!head && !this.opensCell(take)) return;
    const type = this.typeOf(head ? head[1] : this.cellType());
    const instance = head ? head[2] : this.instance();
    take({ type: type.name, instance, entries: type.cast(scanner, this.times) ?? this.firstEntries(type) });
    while (this.place !== 'outside') take({ type: type.name, instance, entries: this.entries() });
  }

  /** Reads a line of the header, or the keyword of a CELL. */
  private opensCell(take: (cell: SdfCell) => void): boolean {
    const at = this.scanner.location();
    const keyword = this.openEntry(FILE_PARTS);
    if (!KEYWORDS.has(keyword)) take({ type: '', instance: '', entries: [this.unsupported(keyword, at)] });
    else if (keyword !== 'CELL') this.header(keyword, this.scanner.skipRest().join(''), at);
    return keyword === 'CELL';
  }

  private header(keyword: string, text: string, at: Location): void {
    if (keyword === 'DESIGN') this.design = detached(unquoted(text));
    else if (keyword === 'DIVIDER') {
      if (text !== '.' && text !== '/') throw this.scanner.fault('the divider must be "." or "/"', at);
      this.divider = text;
    } else if (keyword === 'TIMESCALE') this.times.setTimescale(text, at);
  }

  private cellType(): string {
    this.open('CELLTYPE');
    return this.scanner.words('a cell type').join('');
  }

  private typeOf(written: string): MouldedType {
    let type = this.types.get(written);
    if (!type) this.types.set(detached(written), (type = new MouldedType(detached(unquoted(written)))));
    return type;
  }

  private instance(): string {
    const { scanner } = this;
    let path = '';
    do {
      this.open('INSTANCE');
      while (!scanner.closes()) path += (path && this.divider) + scanner.word('an instance');
    } while (scanner.peekKeyword() === 'INSTANCE');
    return path;
  }

  private firstEntries(type: MouldedType): Entry[] {
    const { scanner, times } = this;
    this.place = 'CELL';
    if (!type.wantsSpecimen) return this.entries();
    const [start, at] = [scanner.offset, scanner.location()];
    const marks: number[] = (times.marks = []);
    const entries = this.entries();
    times.marks = undefined;
    // The last mark is the CELL's end, if that was reached.
    if ((this.place as Place) === 'outside' && entries.length <= MOST_IN_SPECIMEN) {
      const text = detached(scanner.text.slice(start, marks.pop()));
      type.learn({ text, at, entries, marks: marks.map((mark) => mark - start) });
    }
    return entries;
  }

  /** Reads on to the end of the CELL, or until there are enough. */
  private entries(): Entry[] {
    const { scanner } = this;
    const { marks } = this.times;
    const entries: Entry[] = [];
    while (this.place !== 'outside') {
      const { place } = this;
      const { offset } = scanner;
      if (scanner.closes()) {
        if (place === 'CELL') marks?.push(offset + 1);
        this.place = place === 'CELL' ? 'outside' : place === 'DELAY' || place === 'TIMINGCHECK' ? 'CELL' : 'DELAY';
      } else if (entries.length >= (marks ? MOST_IN_SPECIMEN : MOST_ENTRIES) && this.endsRun(entries)) break;
      else if (place === 'CELL' || place === 'DELAY') {
        const at = scanner.location();
        const keyword = this.openEntry(place === 'CELL' ? CELL_PARTS : DELAY_GROUPS);
        if (holdsEntries(keyword)) this.place = keyword;
        else entries.push(this.unsupported(keyword, at));
      } else {
        if (!marks) scanner.release();
        const isIncrement = place === 'INCREMENT';
        if (place === 'TIMINGCHECK') entries.push(this.check(scanner.location()));
        else if (!this.addPlainWires(entries, isIncrement)) entries.push(this.delay(scanner.location(), isIncrement));
      }
    }
    return entries;
  }

  private endsRun(entries: readonly Entry[]): boolean {
    return entries.length >= MOST_IN_CELL || entries[entries.length - 1].body.kind === 'wire';
  }

  /** Reads on while there are wires with one or two plain delays. Returns whether there were any. */
  private addPlainWires(entries: Entry[], isIncrement: boolean): boolean {
    const { scanner, times } = this;
    const before = entries.length;
    while (entries.length < MOST_ENTRIES) {
      const { text } = scanner;
      WIRE_HEAD.lastIndex = scanner.offset;
      const head = WIRE_HEAD.exec(text);
      let end = head ? times.readPlain(text, WIRE_HEAD.lastIndex) : NOT_PLAIN;
      if (!head || end === NOT_PLAIN) break;
      const rise = times.ticks;
      const hasFall = text.charCodeAt(end) === Char.Space;
      if (hasFall) end = times.readPlain(text, end + 1);
      if (end === NOT_PLAIN || text.charCodeAt(end) !== Char.Close) break;
      const values = hasFall ? [rise, times.ticks] : [rise];
      const body = { kind: 'wire', from: head[1], to: head[2], values, isIncrement } as const;
      entries.push({ keyword: 'INTERCONNECT', at: scanner.location(), body, shortfall: undefined });
      scanner.moveTo(end + 1);
    }
    return entries.length > before;
  }

  private delay(at: Location, isIncrement: boolean): Entry {
    const { scanner, times } = this;
    const keyword = this.openEntry(DELAYS);
    if (keyword === 'INTERCONNECT' || keyword === 'PORT') {
      const from = keyword === 'PORT' ? undefined : scanner.word('a port');
      const to = scanner.word('a port');
      return this.entry(keyword, at, { kind: 'wire', from, to, values: times.delays(), isIncrement });
    }
    if (keyword === 'NETDELAY' || !DELAYS.includes(keyword)) return this.unsupported(keyword, at);
    if (keyword === 'DEVICE') {
      const to = scanner.isAtList ? undefined : scanner.commonWord('a port');
      return this.entry(keyword, at, { kind: 'device', to, values: times.delays(), isIncrement });
    }
    const guard = keyword === 'IOPATH' ? undefined : keyword === 'CONDELSE' ? 'else' : this.pathGuard();
    if (guard) this.open('IOPATH');
    const from = this.port();
    const to = scanner.commonWord('a port');
    const values = times.delays();
    if (guard) scanner.take(')');
    return this.entry(keyword, at, { kind: 'path', from, to, guard, values, isIncrement });
  }

  private pathGuard(): Guard {
    const { scanner } = this;
    const tokens: string[] = [];
    while (scanner.peekKeyword() !== 'IOPATH') {
      if (scanner.isAtList) {
        scanner.take('(');
        tokens.push(`(${scanner.skipRest().join(' ')})`);
      } else tokens.push(scanner.word('"(IOPATH"'));
    }
    return this.ports.guard(tokens);
  }

  private check(at: Location): Entry {
    const { scanner, times } = this;
    const keyword = this.openEntry(CHECK_KEYWORDS);
    const kinds = CHECKS.get(keyword);
    if (!kinds) return this.unsupported(keyword, at);
    const data = keyword === 'WIDTH' || keyword === 'PERIOD' ? undefined : this.checkPort();
    const clock = this.checkPort();
    const limits =
      kinds.length === 1
        ? [{ kind: kinds[0], clock, data, limit: times.value() }]
        : this.limitPair(kinds, clock, data!);
    scanner.take(')');
    return this.entry(keyword, at, { kind: 'limits', limits });
  }

  private limitPair(kinds: readonly TimingCheck['kind'][], clock: PortSpec, data: PortSpec): LimitSpec[] {
    const { scanner, times, ports } = this;
    const before = times.value();
    const after = times.value();
    // SCOND is for whichever event comes first, and CCOND for the other.
    let earlier: Guard | undefined;
    let later: Guard | undefined;
    while (scanner.isAtList) {
      if (this.openOneOf(['SCOND', 'CCOND']) === 'SCOND') earlier = ports.guard(scanner.skipRest());
      else later = ports.guard(scanner.skipRest());
    }
    return [
      { kind: kinds[0], clock: ports.under(later, clock), data: ports.under(earlier, data), limit: before },
      { kind: kinds[1], clock: ports.under(earlier, clock), data: ports.under(later, data), limit: after },
    ];
  }

  private checkPort(): PortSpec {
    const { scanner, ports } = this;
    const keyword = scanner.peekKeyword();
    if (keyword !== 'COND') return this.port(keyword);
    const { offset } = scanner;
    scanner.enter();
    // Only its place at the end tells the port from the condition.
    const tokens = scanner.skipRest();
    const port = tokens.splice(tokens.at(-1) === ')' ? -4 : -1);
    const edge = port.length === 1 ? Edge.Any : EDGES.get(port[1]?.toUpperCase());
    if (edge === undefined || tokens.length === 0) throw scanner.fault('COND takes a condition and a port', offset);
    return ports.port(port[2] ?? port[0], edge, ports.guard(tokens));
  }

  private port(keyword = this.scanner.peekKeyword()): PortSpec {
    const { scanner, ports } = this;
    if (!scanner.isAtList) return ports.port(scanner.commonWord('a port'), Edge.Any);
    const edge = EDGES.get(keyword ?? '');
    if (edge === undefined) throw this.misplaced(keyword, EDGE_KEYWORDS);
    scanner.enter();
    const path = scanner.commonWord('a port');
    scanner.take(')');
    return ports.port(path, edge);
  }

  private entry(keyword: string, at: Location, body: EntryBody): Entry {
    const { shortfall } = this.times;
    this.times.shortfall = undefined;
    return { keyword, at, body, shortfall };
  }

  private unsupported(keyword: string, at: Location): Entry {
    this.scanner.skipEntry();
    return this.entry(keyword, at, UNSUPPORTED);
  }

  private open(expected: string): void {
    const keyword = this.scanner.peekKeyword();
    if (keyword !== expected) throw this.misplaced(keyword, [expected]);
    this.scanner.enter();
  }

  private openOneOf(keywords: readonly string[]): string {
    const keyword = this.scanner.peekKeyword();
    if (keyword === undefined || !keywords.includes(keyword)) throw this.misplaced(keyword, keywords);
    this.scanner.enter();
    return keyword;
  }

  /** A keyword that is neither SDF's nor like one of these is some writer's own. */
  private openEntry(keywords: readonly string[]): string {
    const keyword = this.scanner.peekKeyword();
    if (!keyword || KEYWORDS.has(keyword) || !/^[A-Z]\w*$/.test(keyword) || didYouMean(keyword, keywords))
      return this.openOneOf(keywords);
    this.scanner.enter();
    return detached(keyword);
  }

  private misplaced(keyword: string | undefined, keywords: readonly string[]): InputError {
    const { scanner } = this;
    if (keyword === undefined) return scanner.unexpected(`"(${keywords[0]}"`);
    const hint = didYouMean(keyword, keywords) ?? `expected ${keywords.join(', ')}; is a parenthesis missing?`;
    return scanner.fault(`${keyword} does not belong here`, scanner.offset, hint);
  }
}

function holdsEntries(keyword: string): keyword is Place {
  return keyword === 'DELAY' || keyword === 'ABSOLUTE' || keyword === 'TIMINGCHECK' || keyword === 'INCREMENT';
}

function unquoted(text: string): string {
  return text.replace(/^"|"$/g, '').replace(/\\(.)/g, '$1');
}
