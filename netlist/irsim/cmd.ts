import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type Diagnostics, didYouMean, inputError, type Location } from '../../base/diagnostic';
import { matchesGlob } from '../../base/glob';
import { MAX_INCLUDE_DEPTH, MAX_SCRIPT_STEPS } from '../../base/limits';
import { RepeatedWarnings } from '../../base/repeated-warnings';
import { type FileRequest, readText } from '../../base/text';
import { bitsOf, iterate, membersOf } from './cmd-words';
import { type Line, linesOf } from './lines';

/** A node, where the script first names it. `*` in it stands for any text. */
export interface ScriptName {
  readonly text: string;
  readonly at: Location;
  /** For a pattern that has matched a vector, and so need match no node. */
  readonly mayMiss?: boolean;
}

/** Nodes take values at a tick. Of two settings at one tick, the later counts. */
export interface Setting {
  readonly tick: number;
  readonly nodes: readonly ScriptName[];
  /** A letter of `01xz` for each node, or `!` for the opposite of its value. */
  readonly bits: string;
}

/** What nodes must have been just before a tick. */
export interface Assertion extends Setting {
  /** The node or the vector. */
  readonly name: string;
  /** A letter of `01x` for each node, or `-` for any value. */
  readonly bits: string;
  readonly at: Location;
}

/** An IRSIM command file, with its vectors, clocks and steps worked out. */
export interface Script {
  readonly settings: readonly Setting[];
  readonly assertions: readonly Assertion[];
  /** The nodes that it displays or traces. */
  readonly watched: readonly ScriptName[];
  /** Where its last step ends. */
  readonly end: number;
}

interface Sequence {
  readonly nodes: readonly ScriptName[];
  readonly values: readonly string[];
}

const DEFAULT_STEP_NANOSECONDS = 10;
/** These only print, draw or write files. */
const WITHOUT_EFFECT = new Set(
  `? ! > activity changes clear clstats debug display dumph evstats flush has_coords help hist histev histflush inputs
  logfile path powhist powlogfile powquery powstep powtrace print printp printpx printx puts query querygate querysource
  report savestate setlog stats stop sumcap tcap vsupply wnet Xdisplay`.split(/\s+/),
);
/** These make the stimulus or the checks depend on the circuit, or change its state. */
const REFUSED = new Set(
  `< << alias assertWhen at back every faultsim ires isim readh relax restoreall restorestate setpath time until when
  whenever`.split(/\s+/),
);
const FOLLOWED = 'h l u x toggle vector set setvector clock V c p R s stepsize assert w t d ana power ground exit';

/** Faults go to `diagnostics`. */
export function readScript(file: FileRequest, femtosecondsPerTick: number, diagnostics: Diagnostics): Script {
  const reader = new ScriptReader(dirname(file.path), femtosecondsPerTick, diagnostics);
  diagnostics.attempt(() => reader.read(file));
  reader.warnings.report(diagnostics);
  const { settings, assertions, watched, now } = reader;
  // What is set after the last step never takes effect.
  return { settings: settings.filter(({ tick }) => tick < now), assertions, watched, end: now };
}

class ScriptReader {
  readonly settings: Setting[] = [];
  readonly assertions: Assertion[] = [];
  readonly watched: ScriptName[] = [];
  readonly warnings = new RepeatedWarnings();
  now = 0;
  private readonly names = new Map<string, ScriptName>();
  private readonly vectors = new Map<string, readonly ScriptName[]>();
  private readonly clocks = new Map<string, Sequence>();
  private readonly sequences = new Map<string, Sequence>();
  private readonly openFiles: string[] = [];
  private stepTicks: number;
  private phase = 0;
  private work = 0;
  private hasEnded = false;

  constructor(
    private readonly folder: string,
    private readonly femtosecondsPerTick: number,
    private readonly diagnostics: Diagnostics,
  ) {
    this.stepTicks = (DEFAULT_STEP_NANOSECONDS * 1e6) / femtosecondsPerTick;
  }

  read(file: FileRequest): void {
    if (this.openFiles.includes(file.path) || this.openFiles.length > MAX_INCLUDE_DEPTH) {
      throw inputError('circular-include', `"${file.path}" includes itself, or includes nest too deep`, file.at);
    }
    const source = readText(file);
    this.openFiles.push(file.path);
    for (const line of linesOf(source, undefined, true)) {
      if (this.hasEnded || line.words[0] === 'q') break;
      if (!/^[|#]/.test(line.words[0])) this.diagnostics.attempt(() => this.run(line));
    }
    this.openFiles.pop();
  }

  private run(line: Line): void {
    const { words } = line;
    const [command] = words;
    this.countWork(line);
    switch (command) {
      case 'h':
      case 'l':
      case 'u':
      case 'x':
      case 'toggle':
      case 'power':
      case 'ground': {
        const bit = { h: '1', l: '0', u: 'x', x: 'z', toggle: '!', power: '1', ground: '0' }[command];
        if (command.length === 1) line.expectWords(2, Infinity, `${command} nodes`);
        const nodes = this.listed(line);
        return this.set(nodes, bit.repeat(nodes.length));
      }
      case 'vector': {
        line.expectWords(3, Infinity, 'vector name nodes');
        const key = words[1].toLowerCase();
        const members = words
          .slice(2)
          .flatMap((_, place) => membersOf(line, place + 2).map((text) => this.nameOf(text, line, place + 2)));
        this.vectors.set(key, members);
        for (const list of [this.clocks, this.sequences]) list.delete(key);
        return;
      }
      case 'set':
      case 'setvector': {
        line.expectWords(3, 3, `${command} vector value`);
        const nodes = this.nodesOf(line);
        return this.set(nodes, bitsOf(line, 2, nodes.length));
      }
      case 'clock':
      case 'V':
        return this.defineSequence(line, command === 'V' ? this.sequences : this.clocks);
      case 'assert':
        return this.assert(line);
      case 'w':
      case 't':
      case 'd':
      case 'ana':
      case 'analyzer':
        for (const node of this.listed(line, /^-/)) this.watched.push(node);
        return;
      case '@':
      case 'source':
        line.expectWords(2, 2, `${command} file`);
        return this.read({ path: this.pathOf(words[1], line), at: line.locate(1) });
      case 'exit':
        this.hasEnded = true;
        return;
      default:
        return /^(s|stepsize|c|p|R)$/.test(command) ? this.advance(line) : this.runOther(line);
    }
  }

  private advance(line: Line): void {
    const [command, amount] = line.words;
    line.expectWords(1, command === 'p' ? 1 : 2, command === 'p' ? 'p' : `${command} [number]`);
    if (command === 's' || command === 'stepsize') {
      const ticks = amount === undefined ? this.stepTicks : this.ticksOf(line);
      if (command === 's') this.step(ticks, line);
      else this.stepTicks = ticks;
      return;
    }
    const lengthOf = (list: Map<string, Sequence>, definer: string): number => {
      if (list.size > 0) return Math.max(...Array.from(list.values(), ({ values }) => values.length));
      throw inputError('irsim-syntax', `"${command}" needs a "${definer}" command before it`, line.locate());
    };
    const phaseCount = lengthOf(this.clocks, 'clock');
    const vectorCount = command === 'R' ? lengthOf(this.sequences, 'V') : 1;
    const cycles = (amount === undefined ? 1 : Math.max(1, Math.floor(line.number(1)))) * vectorCount;
    for (let phase = 0; phase < (command === 'p' ? 1 : cycles * phaseCount); phase++) {
      if (command === 'R' && phase % phaseCount === 0) this.apply(this.sequences, (phase / phaseCount) % vectorCount);
      this.apply(this.clocks, this.phase);
      this.phase = (this.phase + 1) % phaseCount;
      this.step(this.stepTicks, line);
    }
  }

  private runOther(line: Line): void {
    const [command, value] = line.words;
    const at = line.locate();
    if (WITHOUT_EFFECT.has(command) || (command === 'alias' && line.words.length < 3)) return;
    if (/^(model|unitdelay|decay|settle)$/.test(command)) {
      if (value === undefined || Number(value) === 0 || value === 'linear') return;
      const message = `"${command}" is ignored: delays come from the linear model, and charge is kept for ever`;
      return this.warnings.warn('command-skipped', message, at);
    }
    if (REFUSED.has(command)) {
      const hint = 'Tutti follows the commands whose times and values the script itself fixes';
      throw inputError('unsupported', `the IRSIM command "${command}" is not supported`, at, hint);
    }
    const path = this.pathOf(`${command}.cmd`, line);
    if (value === undefined && existsSync(path)) return this.read({ path, at });
    const hint =
      command.length > 2
        ? didYouMean(
            command,
            FOLLOWED.split(' ').filter(({ length }) => length > 2),
          )
        : undefined;
    throw inputError('irsim-syntax', `there is no command "${command}"`, at, hint ?? 'start a comment with "|"');
  }

  private defineSequence(line: Line, list: Map<string, Sequence>): void {
    const { words } = line;
    if (words.length === 1) return list.clear();
    const key = words[1].toLowerCase();
    const nodes = this.nodesOf(line);
    const values = words.slice(2).map((_, place) => bitsOf(line, place + 2, nodes.length));
    list.delete(key);
    if (values.length > 0) list.set(key, { nodes, values });
  }

  /** IRSIM applies the latest first, so where two have a node in common the earlier counts. */
  private apply(list: Map<string, Sequence>, index: number): void {
    for (const { nodes, values } of [...list.values()].reverse()) this.set(nodes, values[index % values.length]);
    this.work += list.size;
  }

  /** Without a value it only prints. In a mask, 0 marks a bit that counts. */
  private assert(line: Line): void {
    const { words } = line;
    line.expectWords(2, 4, 'assert name [mask] value');
    if (words.length === 2 || /^%.$/.test(words[2])) return;
    const nodes = this.nodesOf(line);
    const mask = words.length === 4 ? words[2] : '0'.repeat(nodes.length);
    if (mask.length !== nodes.length)
      throw inputError(
        'bad-value',
        `this mask has ${mask.length} bits, where ${nodes.length} are needed`,
        line.locate(2),
      );
    const levels = bitsOf(line, words.length - 1, nodes.length, true).replaceAll('z', 'x');
    const bits = Array.from(levels, (level, bit) => (mask[bit] === '0' ? level : '-')).join('');
    this.assertions.push({ tick: this.now, name: words[1], nodes, bits, at: line.locate() });
  }

  private set(nodes: readonly ScriptName[], bits: string): void {
    this.settings.push({ tick: this.now, nodes, bits });
  }

  private step(ticks: number, line: Line): void {
    this.countWork(line);
    this.now += ticks;
    if (this.now > Number.MAX_SAFE_INTEGER) this.giveUp('the script runs for longer than time can be counted', line);
  }

  private countWork(line: Line): void {
    if (++this.work > MAX_SCRIPT_STEPS)
      this.giveUp(`the script has more than ${MAX_SCRIPT_STEPS} steps and settings`, line);
  }

  private giveUp(message: string, line: Line): never {
    this.hasEnded = true;
    throw inputError('too-large', message, line.locate());
  }

  private ticksOf(line: Line): number {
    const ticks = Math.round((line.positiveNumber(1, { '': 1, n: 1 }) * 1e6) / this.femtosecondsPerTick);
    if (ticks > 0) return ticks;
    throw inputError('bad-value', 'this step is shorter than one tick', line.locate(1), 'set a finer "resolution"');
  }

  /** The nodes of the vector that the line names first, or else that one node. */
  private nodesOf(line: Line): readonly ScriptName[] {
    return this.vectors.get(line.words[1].toLowerCase()) ?? [this.nameOf(line.words[1], line, 1)];
  }

  /** The nodes of all that follows the command. */
  private listed(line: Line, skipped?: RegExp): ScriptName[] {
    return line.words.flatMap((written, word) =>
      (word === 0 || skipped?.test(written) ? [] : iterate(line, word)).flatMap((text) => {
        const key = text.toLowerCase();
        if (!text.includes('*')) return this.vectors.get(key) ?? this.nameOf(text, line, word);
        const matched = [...this.vectors].flatMap(([name, nodes]) => (matchesGlob(key, name) ? nodes : []));
        return [...matched, { ...this.nameOf(text, line, word), ...(matched.length > 0 ? { mayMiss: true } : {}) }];
      }),
    );
  }

  private nameOf(text: string, line: Line, word: number): ScriptName {
    if (!this.names.has(text)) this.names.set(text, { text, at: line.locate(word) });
    return this.names.get(text)!;
  }

  /** IRSIM looks in the folder where it was started, which is taken to be that of the first script. */
  private pathOf(name: string, line: Line): string {
    const paths = [this.folder, dirname(line.source.path)].map((folder) => resolve(folder, name));
    return paths.find(existsSync) ?? paths[0];
  }
}
