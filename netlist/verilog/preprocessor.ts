import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { didYouMean, type InputError } from '../../base/diagnostic';
import { MAX_EXPANDED_CHARACTERS, MAX_MACRO_DEPTH } from '../../base/limits';
import { readText, type SourceText } from '../../base/text';
import { Level } from '../gates';
import { Char, endOfLine, endOfWord, stepOver } from './characters';
import type { Position, Sources } from './sources';
import type { Ignored, Timescale } from './syntax';

/** A file, or the expansion of a macro, that is being read. */
export interface Input {
  readonly text: string;
  offset: number;
  /** Of a file's first character, or of the macro's use. */
  readonly start: Position;
  readonly isFile: boolean;
}

interface Macro {
  readonly parameters?: readonly { readonly name: string; readonly fallback?: string }[];
  readonly body: string;
}

/** What an expansion or an include counts for at the least, so that many small ones meet the limit too. */
const LEAST_EXPANSION = 20;
const LEAST_INCLUDE = 5000;
export const DEFAULT_TIMESCALE: Timescale = { unitFs: 1e6, precisionFs: 1e3 };
const FEMTOSECONDS: Record<string, number> = { s: 1e15, ms: 1e12, us: 1e9, ns: 1e6, ps: 1e3, fs: 1 };

/** What may start a directive, a comment, a string or an escaped name. */
const NOTABLE = /[`/"\\]/g;

/** Directives that change nothing in a logic simulation. */
const WITHOUT_EFFECT = new Set(
  `end_keywords protect endprotect suppress_faults nosuppress_faults enable_portfaults
  disable_portfaults accelerate noaccelerate expand_vectornets noexpand_vectornets autoexpand_vectornets
  remove_gatenames noremove_gatenames remove_netnames noremove_netnames`.split(/\s+/),
);
const LINES_WITHOUT_EFFECT = new Set(['line', 'pragma', 'begin_keywords', 'default_trireg_strength']);

/** Carries out compiler directives for the lexer. Its state passes from each file to the next. */
export class Preprocessor {
  input!: Input;
  timescale = DEFAULT_TIMESCALE;
  defaultNetType = 'wire';
  /** What `unconnected_drive pulls open inputs to. */
  openInputLevel?: Level;
  isCell = false;
  delayMode?: Ignored;
  private readonly suspended: Input[] = [];
  private readonly macros = new Map<string, Macro>();
  /** Where each `ifdef that is still open stands. */
  private readonly conditions: Position[] = [];
  private expandedCharacters = 0;

  constructor(
    private readonly sources: Sources,
    defines: Readonly<Record<string, string>>,
    private readonly includeFolders: readonly string[],
  ) {
    for (const [name, body] of Object.entries(defines)) this.macros.set(name, { body: String(body) });
  }

  open(file: SourceText): void {
    this.suspended.length = this.conditions.length = 0;
    this.input = this.inputOf(file);
  }

  positionOf(offset: number): Position {
    return this.input.isFile ? this.input.start + offset : this.input.start;
  }

  /** Goes back to whatever included or used the input that has ended. False at the end of the outermost file. */
  resume(): boolean {
    const outer = this.suspended.pop();
    if (outer) this.input = outer;
    else if (this.conditions.length > 0) throw this.unclosedCondition();
    return outer !== undefined;
  }

  /** Carries out the directive or macro whose backtick is at the input's offset, and moves past it. */
  directive(): void {
    const at = this.positionOf(this.input.offset++);
    const name = this.word();
    switch (name) {
      case 'define':
        return this.define(at);
      case 'undef':
        return void this.macros.delete(this.macroName(at));
      case 'ifdef':
      case 'ifndef':
        this.conditions.push(at);
        if (this.macros.has(this.macroName(at)) !== (name === 'ifdef')) this.skipBranches(true);
        return;
      case 'else':
      case 'elsif':
      case 'endif':
        if (this.conditions.length === 0) throw this.fault(`\`${name} has no \`ifdef`, at, 'remove it');
        return name === 'endif' ? void this.conditions.pop() : this.skipBranches(false);
      case 'include':
        return this.include(at);
      case 'timescale':
        return this.readTimescale(at);
      case 'default_nettype':
        this.defaultNetType = this.match(/\s*(none|u?wire|tri(?:0|1|and|or|reg)?|wand|wor)\b/y, at, 'a net type')[1];
        return;
      case 'unconnected_drive':
        this.openInputLevel = this.match(/\s*pull([01])/y, at, 'pull0 or pull1')[1] === '1' ? Level.One : Level.Zero;
        return;
      case 'nounconnected_drive':
        return (this.openInputLevel = undefined);
      case 'celldefine':
      case 'endcelldefine':
        this.isCell = name === 'celldefine';
        return;
      case 'resetall':
        [this.timescale, this.defaultNetType, this.openInputLevel] = [DEFAULT_TIMESCALE, 'wire', undefined];
        this.delayMode = undefined;
        return;
    }
    if (name.startsWith('delay_mode_')) this.delayMode = { kind: 'ignored', at, what: `\`${name}` };
    else if (LINES_WITHOUT_EFFECT.has(name)) this.input.offset = endOfLine(this.input.text, this.input.offset);
    else if (!WITHOUT_EFFECT.has(name)) this.expand(name, at);
  }

  private inputOf(source: SourceText): Input {
    return { text: source.text, offset: 0, start: this.sources.add(source), isFile: true };
  }

  private fault(message: string, at: Position, hint?: string): InputError {
    return this.sources.error('bad-directive', message, at, hint);
  }

  private unclosedCondition(): InputError {
    return this.fault('this condition is never closed', this.conditions.splice(0).at(-1)!, 'add `endif');
  }

  private word(): string {
    const { input } = this;
    return input.text.slice(input.offset, (input.offset = endOfWord(input.text, input.offset)));
  }

  private match(pattern: RegExp, at: Position, expected: string): RegExpExecArray {
    pattern.lastIndex = this.input.offset;
    const found = pattern.exec(this.input.text);
    if (!found) throw this.fault(`expected ${expected} after this directive`, at);
    this.input.offset = pattern.lastIndex;
    return found;
  }

  private macroName(at: Position): string {
    return this.match(/\s*([A-Za-z_][\w$]*)/y, at, 'the name of a macro')[1];
  }

  /** Skips to the `endif of the innermost condition or, if `seeking`, to the first of its branches that holds. */
  private skipBranches(seeking: boolean): void {
    const { input } = this;
    let depth = 0;
    for (;;) {
      NOTABLE.lastIndex = input.offset;
      if (!NOTABLE.test(input.text)) break;
      input.offset = NOTABLE.lastIndex - 1;
      if (input.text.charCodeAt(input.offset) !== Char.Backtick) {
        input.offset = stepOver(input.text, input.offset);
        continue;
      }
      const at = this.positionOf(input.offset++);
      const name = this.word();
      if (name === 'ifdef' || name === 'ifndef') depth++;
      else if (name === 'endif' && depth-- === 0) return void this.conditions.pop();
      else if (depth > 0 || !seeking) continue;
      else if (name === 'else' || (name === 'elsif' && this.macros.has(this.macroName(at)))) return;
    }
    input.offset = input.text.length;
    throw this.unclosedCondition();
  }

  private define(at: Position): void {
    const name = this.macroName(at);
    const { input } = this;
    const parameters =
      input.text[input.offset] === '('
        ? this.readArguments(at).flatMap((text) => {
            const [parameter, ...fallback] = text.replaceAll('\\\n', '').split('=');
            if (parameter === '') return [];
            return { name: parameter.trim(), fallback: fallback.length > 0 ? fallback.join('=') : undefined };
          })
        : undefined;
    let body = '';
    while (input.offset < input.text.length && input.text[input.offset] !== '\n') {
      const continues = input.text.startsWith('\\\n', input.offset);
      const piece = input.text.slice(input.offset, continues ? input.offset + 2 : stepOver(input.text, input.offset));
      input.offset += piece.length;
      body += continues ? '\n' : /^\/[/*]/.test(piece) ? ' ' : piece;
      if (piece.startsWith('//') && piece.endsWith('\\')) input.offset++;
    }
    this.macros.set(name, { parameters, body: body.trim() });
  }

  /** Reads `(a, f(b, c))` from its opening parenthesis. */
  private readArguments(at: Position): string[] {
    const { input } = this;
    const found: string[] = [];
    let start = input.offset + 1;
    for (let depth = 0; input.offset < input.text.length; input.offset = stepOver(input.text, input.offset)) {
      const char = input.text[input.offset];
      if ('([{'.includes(char)) depth++;
      else if (')]}'.includes(char)) depth--;
      if (depth > 1 || (depth === 1 && char !== ',')) continue;
      const text = input.text.slice(start, input.offset);
      // White space ends an escaped name, and a new line ends a comment.
      found.push(/\\|\/\//.test(text) ? text : text.trim());
      start = input.offset + 1;
      if (depth === 0) {
        input.offset++;
        return found;
      }
    }
    throw this.fault("this macro's parenthesis is never closed", at);
  }

  private expand(name: string, at: Position): void {
    const macro = this.macros.get(name);
    if (!macro) {
      if (name === 'default_decay_time') throw this.sources.refuse(`\`${name}`, at);
      const hint = didYouMean(name, [...this.macros.keys(), 'timescale', 'include', 'define']);
      const fix = `define it, for instance with \`defines: { ${name}: "" }\` on the block`;
      throw this.sources.error('unknown-macro', `the macro \`${name} is not defined`, at, hint ?? fix);
    }
    const text = macro.parameters ? this.substitute(name, macro, at) : macro.body;
    this.enter({ text, offset: 0, start: at, isFile: false }, at);
  }

  private substitute(name: string, { parameters = [], body }: Macro, at: Position): string {
    this.match(/\s*(?=\()/y, at, 'arguments in parentheses');
    const given = this.readArguments(at);
    const values = new Map(
      parameters.map(({ name, fallback }, index) => [name, given[index] || (fallback ?? given[index])]),
    );
    if (given.length > Math.max(parameters.length, 1) || [...values.values()].some((value) => value === undefined)) {
      throw this.fault(`the macro \`${name} takes ${parameters.length} arguments, not ${given.length}`, at);
    }
    let length = 0;
    return body.replace(/``|"(?:[^"\\\n]|\\.)*"|\\\S+|[`']?[\w$]+/g, (word) => {
      const value = word === '``' ? '' : (values.get(word) ?? word);
      if ((length += value.length) > MAX_EXPANDED_CHARACTERS) throw this.runaway(at);
      return value;
    });
  }

  private include(at: Position): void {
    const quoted = this.match(/\s*(?:"([^"\n]+)"|`([\w$]+))/y, at, 'a file name in double quotes');
    const name = quoted[1] ?? this.macros.get(quoted[2])?.body.replaceAll('"', '') ?? quoted[0].trim();
    const from = this.sources.locate(at);
    const folders = [dirname(from.file), ...this.includeFolders];
    const path = (isAbsolute(name) ? [name] : folders.map((folder) => join(folder, name))).find(existsSync);
    if (path === undefined) {
      const hint = 'it is sought beside the file that includes it, then beside each file of the block';
      throw this.sources.error('unreadable-file', `cannot find the included file "${name}"`, at, hint);
    }
    this.enter(this.inputOf(readText({ path, at: from })), at);
  }

  private enter(input: Input, at: Position): void {
    this.expandedCharacters += input.isFile ? LEAST_INCLUDE : input.text.length + LEAST_EXPANSION;
    if (this.suspended.length >= MAX_MACRO_DEPTH || this.expandedCharacters > MAX_EXPANDED_CHARACTERS) {
      throw this.runaway(at);
    }
    this.suspended.push(this.input);
    this.input = input;
  }

  /** Gives up all that is being expanded, so that reading can go on after the outermost use. */
  private runaway(at: Position): InputError {
    this.input = this.suspended.splice(0)[0] ?? this.input;
    const message = 'macros or includes nest too deeply, or expand to too much text';
    return this.fault(message, at, 'look for one that uses itself');
  }

  private readTimescale(at: Position): void {
    const pattern = /\s*(10{0,2})\s*([munpf]?s)\s*\/\s*(10{0,2})\s*([munpf]?s)\b/iy;
    const [, units, unit, steps, step] = this.match(pattern, at, 'a unit and a precision, such as 1ns/1ps,');
    const unitFs = Number(units) * FEMTOSECONDS[unit.toLowerCase()];
    const precisionFs = Number(steps) * FEMTOSECONDS[step.toLowerCase()];
    if (precisionFs > unitFs) throw this.fault('the precision is coarser than the unit', at, 'swap the two');
    this.timescale = { unitFs, precisionFs };
  }
}
