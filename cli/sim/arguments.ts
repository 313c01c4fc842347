import { dirname, resolve } from 'node:path';
import { inputError, type Location } from '../../base/diagnostic';
import { readText } from '../../base/text';

/** What `iverilog` and `vvp` are told. Paths are as they were written, and start from `folder`. */
export class BenchArguments {
  readonly files: { readonly name: string; readonly at?: Location }[] = [];
  readonly tops: string[] = [];
  readonly defines: Record<string, string> = {};
  readonly includes: string[] = [];
  readonly libraries: string[] = [];
  readonly libraryExtensions: string[] = [];
  readonly compilerArguments: string[] = [];
  readonly simulatorArguments: string[] = [];
  readonly runArguments: string[] = [];
  corner?: string;
  timescale?: string;
  relativeInclude?: boolean;
  /** The file that `-o` names. */
  output?: string;

  private depth = 0;

  constructor(readonly folder: string) {}

  /** Takes the arguments of `iverilog`, with plusargs and the dump formats of `vvp` among them. */
  addCompilerWords(words: readonly string[]): this {
    for (const rest = [...words]; rest.length > 0;) {
      const word = rest.shift()!;
      if (word.startsWith('+')) this.addPlusWord(word);
      else if (!word.startsWith('-')) this.files.push({ name: word });
      else if (RUN_FLAG.test(word)) this.runArguments.push(word);
      else if (/^-[nNiu]$/.test(word)) this.addSwitch(word);
      else if (word[1] === 'v') this.libraries.push(valueOf(word, rest));
      else if (FLAGS_WITH_VALUES.includes(word[1] ?? ' ')) this.addFlag(word[1], valueOf(word, rest));
      else throw unknownFlag(word);
    }
    return this;
  }

  /** Takes the arguments of `vvp` before its file. */
  addSimulatorWords(words: readonly string[]): this {
    for (const rest = [...words]; rest.length > 0;) {
      const word = rest.shift()!;
      if (/^-[Mml]/.test(word)) this.simulatorArguments.push(word.slice(0, 2) + valueOf(word, rest));
      else if (/^-[nNi]$/.test(word)) this.addSwitch(word);
      else throw unknownFlag(word);
    }
    return this;
  }

  private addSwitch(word: string): void {
    if (word === '-N') this.simulatorArguments.push(word);
    else if (word === '-u')
      throw inputError(
        'unknown-flag',
        'with -u each file has macros of its own, which Tutti cannot do',
        undefined,
        'leave it out',
      );
  }

  private addFlag(letter: string, value: string, at?: Location): void {
    switch (letter) {
      case 's':
        return void this.tops.push(value);
      case 'D':
        return this.define(value);
      case 'I':
        return void this.includes.push(value);
      case 'y':
      case 'l':
      case 'v':
        return void this.libraries.push(value);
      case 'Y':
        return void this.libraryExtensions.push(value);
      case 'c':
      case 'f':
      case 'F':
        return this.readList(value, letter === 'F', at);
      case 'o':
        return void (this.output = value);
      case 'T':
        if (!/^(min|typ|max)$/.test(value))
          throw inputError('unknown-flag', `-T takes min, typ or max, not "${value}"`, at);
        return void (this.corner = value);
      case 't':
        if (value !== 'vvp')
          throw inputError('unknown-flag', `-t${value} is no target that simulates`, at, 'leave it out');
        return;
      case 'M':
        return void this.simulatorArguments.push(`-M${value}`);
    }
    if (letter === 'g' && value.endsWith('relative-include')) this.relativeInclude = !value.startsWith('no-');
    else if (letter === 'm') this.simulatorArguments.push(`-m${value}`);
    else this.compilerArguments.push(`-${letter}${value}`);
    if (letter === 'L') this.simulatorArguments.push(`-M${value}`);
  }

  private define(text: string): void {
    const [name, ...value] = text.split('=');
    this.defines[name] = value.length > 0 ? value.join('=') : '1';
  }

  private addPlusWord(word: string, base = ''): void {
    const [, key, ...values] = word.split('+');
    const given = values.filter(Boolean);
    if (given.length === 0) this.runArguments.push(word);
    else if (key === 'define') given.forEach((one) => this.define(one));
    else if (key === 'incdir') this.includes.push(...given.map((one) => from(base, one)));
    else if (key === 'libdir' || key === 'libdir-nocase') this.libraries.push(...given.map((one) => from(base, one)));
    else if (key === 'libext') this.libraryExtensions.push(...given);
    else if (key === 'parameter') this.compilerArguments.push(...given.map((one) => `-P${one}`));
    else if (key === 'timescale') this.timescale = given[0];
    else this.runArguments.push(word);
  }

  /** A command file has a file on each line, or flags. With `isRelative`, its paths start from its own folder. */
  private readList(name: string, isRelative: boolean, askedAt?: Location): void {
    const source = readText({ path: resolve(this.folder, name), at: askedAt });
    if (++this.depth > DEEPEST_LISTS)
      throw inputError('unknown-flag', `the command file "${name}" names itself`, askedAt);
    const base = isRelative ? dirname(name) : '';
    const lines = source.text
      .replace(/(?<=^|\s)\/\/.*|\/\*[^]*?\*\/|^#.*/gm, (comment) => comment.replace(/[^\n]/g, ''))
      .split('\n');
    lines.forEach((written, index) => {
      const at = { file: source.path, line: index + 1, column: 1 };
      const line = written
        .trim()
        .replace(/\$(?:\((\w+)\)|\{(\w+)\})/g, (_, one?: string, other?: string) => variable((one ?? other)!, at));
      if (line === '') return;
      if (!/^[-+]/.test(line)) return void this.files.push({ name: from(base, line), at });
      for (const rest = line.split(/\s+/); rest.length > 0;) {
        const word = rest.shift()!;
        if (/^\+(integer-width|width-cap)\+/.test(word)) throw unknownFlag(word, at);
        if (word.startsWith('+')) this.addPlusWord(word, base);
        else if (!word.startsWith('-')) this.files.push({ name: from(base, word), at });
        else if (/^-[cfFlvyI]/.test(word)) this.addFlag(word[1], from(base, valueOf(word, rest, at)), at);
        else if (FLAGS_WITH_VALUES.includes(word[1] ?? ' ')) this.addFlag(word[1], valueOf(word, rest, at), at);
        else throw unknownFlag(word, at);
      }
    });
    this.depth--;
  }
}

const FLAGS_WITH_VALUES = 'sDIylYcfFoTtgPWpmML';
/** Those that `vvp` takes after its file. */
const RUN_FLAG = /^-(none|(vcd|fst|lxt2?|lx2)(-[a-z-]+)?|sdf-(warn|info|verbose)|compatible)$/;
const DEEPEST_LISTS = 20;

const from = (base: string, name: string): string => (base === '' || name.startsWith('/') ? name : `${base}/${name}`);

function valueOf(word: string, rest: string[], at?: Location): string {
  const value = word.length > 2 ? word.slice(2) : rest.shift();
  if (value === undefined) throw inputError('unknown-flag', `${word} needs a value`, at);
  return value;
}

function variable(name: string, at: Location): string {
  const value = process.env[name];
  if (value === undefined) throw inputError('unknown-flag', `the environment has no variable ${name}`, at);
  return value;
}

function unknownFlag(word: string, at?: Location): Error {
  return inputError(
    'unknown-flag',
    `"${word}" is no argument that tutti sim knows`,
    at,
    '"tutti sim --help" lists them',
  );
}
