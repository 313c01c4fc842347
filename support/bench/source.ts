import { resolve } from 'node:path';
import type { Location } from '../../base/diagnostic';
import { SourceText } from '../../base/text';
import { blanked, STRING, unescaped } from './words';

const FEMTOSECONDS: Readonly<Record<string, number>> = { s: 1e15, ms: 1e12, us: 1e9, ns: 1e6, ps: 1e3, fs: 1 };
const TIME = String.raw`(10{0,2})\s*([munpf]?s)`;
const LINE_MARK = /^[ \t]*`line\s+(\d+)\s+"(.*)"\s+\d.*\n/gm;
const ATTRIBUTE = String.raw`\(\*(?!\s*\))(?:${STRING}|[^])*?\*\)`;
const NOTABLE = new RegExp(
  [
    String.raw`\x60line\b.*|${STRING}|\\\S+|\/\/.*|\/\*[^]*?\*\/|${ATTRIBUTE}`,
    String.raw`\x60(?:timescale\s*${TIME}\s*\/\s*${TIME}|(?:default_nettype|unconnected_drive)\s+\w+|\w+)`,
    String.raw`(?<![\w$])(?:timeprecision\s+${TIME}|timeunit\s+\w+\s*\/\s*${TIME}|(?:end|macro)?module|(?:end)?primitive)(?![\w$])`,
  ].join('|'),
  'g',
);
const MODULE_NAME = /^\w+\s+(?:(?:automatic|static)\s+)?(\\\S+|[\w$]+)/;

/** The finest time that a text names, such as the precision of `1ns/1ps`. */
export function precisionOf(timescale: string): number {
  const [, count, unit] = [...timescale.matchAll(new RegExp(TIME, 'g'))].at(-1)!;
  return Number(count) * FEMTOSECONDS[unit];
}

/** Preprocessed text has one character for each byte, so that the simulator gets its strings as they were written. */
export const asBytes = (text: string): string => Buffer.from(text).toString('latin1');
export const pathFrom = (folder: string, bytes: string): string =>
  resolve(folder, Buffer.from(bytes, 'latin1').toString());

/** A text whose `line directives say where its lines came from. */
export class LinedText extends SourceText {
  private marks?: { readonly ownLine: number; readonly line: number; readonly file: string }[];

  /** `folder` is where relative names start. */
  constructor(
    private readonly folder: string,
    text: string,
  ) {
    super(pathFrom(folder, /`line \d+ "(.*)"/.exec(text)?.[1] ?? ''), text);
  }

  override locate(offset: number): Location {
    const { line, column } = super.locate(offset);
    const marks = this.readMarks();
    let place = marks.length - 1;
    while (place > 0 && marks[place].ownLine > line) place--;
    return { file: marks[place].file, line: Math.max(1, marks[place].line + line - marks[place].ownLine), column };
  }

  holds({ file, line }: Location): boolean {
    const marks = this.readMarks();
    const end = super.locate(this.text.length).line + 1;
    return marks.some((mark, place) => {
      const count = (marks[place + 1]?.ownLine ?? end) - mark.ownLine;
      return mark.file === file && line >= mark.line && line < mark.line + count;
    });
  }

  private readMarks(): NonNullable<LinedText['marks']> {
    return (this.marks ??= Array.from(this.text.matchAll(LINE_MARK), ({ 1: line, 2: name, index }) => ({
      ownLine: super.locate(index).line + 1,
      line: Number(line),
      file: pathFrom(this.folder, name),
    })));
  }
}

/** A module or a primitive, from its keyword to the one that ends it. */
export interface ModuleText {
  readonly name: string;
  readonly text: string;
  /** The directives in force, and its place, as lines to go before it. */
  readonly heading: string;
  readonly at: Location;
  readonly precisionFs: number;
  readonly isPrimitive: boolean;
}

export interface PlacedModule extends ModuleText {
  readonly start: number;
  readonly end: number;
  /** The directive that takes up the count of lines after it. */
  readonly resumption: string;
}

/** A whole design after preprocessing, without its comments, and the modules in it. */
export class FlatSource {
  readonly code: string;
  readonly modules: PlacedModule[] = [];
  /** The finest precision that any of it states. */
  finestFs: number;

  private readonly directives = new Map<string, string>();
  private precisionFs: number;
  private place = { name: '', line: 1, offset: 0 };
  private open?: Omit<PlacedModule, 'name' | 'text' | 'end' | 'resumption'>;
  private depth = 0;
  private readonly found: Omit<PlacedModule, 'name' | 'text'>[] = [];

  /** `timescale` holds where none is stated. */
  constructor(
    private readonly text: string,
    readonly folder: string,
    readonly timescale: string,
    keepsAttributes: boolean,
  ) {
    this.precisionFs = precisionOf(timescale);
    this.finestFs = Infinity;
    this.code = text.replace(NOTABLE, (word: string, ...rest: unknown[]) => {
      const first = word[0];
      if (first === '\\' || first === '"') return word;
      if (first === '/' || first === '(') return first === '(' && keepsAttributes ? word : blanked(word);
      const offset = rest.at(-2) as number;
      if (first === '`') this.readDirective(word, offset);
      else this.readKeyword(word, offset);
      return word;
    });
    for (const module of this.found) {
      const own = this.code.slice(module.start, module.end);
      const name = MODULE_NAME.exec(own)?.[1];
      if (name) this.modules.push({ ...module, name: unescaped(name), text: own });
    }
    if (this.finestFs === Infinity) this.finestFs = this.precisionFs;
  }

  private readDirective(word: string, offset: number): void {
    const { directives } = this;
    const [name] = /\w+/.exec(word)!;
    if (name === 'line') {
      const [, line, file] = /(\d+)\s+"(.*)"/.exec(word) ?? [];
      if (line) this.place = { name: file, line: Number(line) - 1, offset };
    } else if (name === 'resetall') {
      directives.clear();
      this.precisionFs = precisionOf(this.timescale);
    } else if (name === 'endcelldefine') directives.delete('celldefine');
    else if (name === 'nounconnected_drive') directives.delete('unconnected_drive');
    else if (name.startsWith('delay_mode_')) directives.set('delay_mode', word);
    else if (name === 'celldefine' || word.length > name.length + 1) directives.set(name, word.replaceAll('\n', ' '));
    if (name === 'timescale' && word.includes('/')) this.precisionFs = precisionOf(word);
  }

  private readKeyword(word: string, offset: number): void {
    if (word.startsWith('time')) this.finestFs = Math.min(this.finestFs, precisionOf(word));
    else if (!word.startsWith('end')) {
      if (this.depth++ === 0) this.begin(word, offset);
    } else if (this.depth > 0 && --this.depth === 0) {
      const label = /^\s*:\s*[\w$]+/.exec(this.text.slice(offset + word.length, offset + word.length + 200));
      const end = offset + word.length + (label?.[0].length ?? 0);
      this.found.push({ ...this.open!, end, resumption: `\n${this.markAt(end)}` });
    }
  }

  private begin(keyword: string, start: number): void {
    const { precisionFs } = this;
    const directives = ['`resetall', '`endcelldefine', `\`timescale ${this.timescale}`, ...this.directives.values()];
    const heading = `\n${directives.join('\n')}\n${this.markAt(start)}`;
    const at = { file: pathFrom(this.folder, this.place.name), line: this.place.line, column: 1 };
    this.open = { start, heading, at, precisionFs, isPrimitive: keyword === 'primitive' };
    this.finestFs = Math.min(this.finestFs, precisionFs);
  }

  private markAt(offset: number): string {
    const { place, text } = this;
    for (let end = text.indexOf('\n', place.offset); end >= 0 && end < offset; end = text.indexOf('\n', end + 1))
      place.line++;
    place.offset = offset;
    return `\`line ${place.line} "${place.name}" 0\n`;
  }
}
