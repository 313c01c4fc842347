import { readFileSync, writeFileSync } from 'node:fs';
import { basename, isAbsolute, join, resolve } from 'node:path';
import type { LoadRequest } from '../../backplane/contract';
import { type Diagnostic, type DiagnosticCode, InputError, inputError, type Location } from '../../base/diagnostic';
import { noteFilesQuoted } from '../../base/files-read';
import { displayPath, formatOf, readText } from '../../base/text';
import { cached, fileDigest } from '../programs/cache';
import { type Ran, runProgram } from '../programs/programs';
import { timeoutMilliseconds } from '../programs/timeout';
import type { BridgeDesign } from './design';
import type { HdlOptions } from './options';

export interface Source {
  /** As the user gave it. */
  readonly path: string;
  /** What the compiler reads: the same file, or a copy in plain UTF-8. */
  readonly plainPath: string;
  readonly text: string;
}

/** A line of a compiler's output. It is in no file of the user's if it has no `file`. */
export interface CompilerMessage {
  readonly severity: Diagnostic['severity'];
  readonly text: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

export interface Compiler {
  readonly name: string;
  readonly path: string;
  readonly messageIn: (line: string) => CompilerMessage | undefined;
}

const OTHER_FORMATS = ['.lib', '.sdf', '.sp', '.cir', '.sim', '.blif', '.bench'];
/** A literal with a z in Verilog or VHDL, a primitive that can let go, or a file that is not at hand. */
const THREE_STATES =
  /'s?[bodh]\s*[\da-fx_]*z|'z|"[01xlhuw_]*z[01xzlhuw_]*"|\b((buf|not)if[01]|r?[npc]mos|r?tran(if[01])?|highz[01])\b|`include/i;
const QUOTED_LINES = 12;

/** A block's files, and the runs of a compiler on them. */
export class Sources {
  readonly all: readonly Source[];
  /** Where the compiler and the simulator run. */
  readonly folder: string;
  readonly timeoutMilliseconds: number;

  constructor(
    private readonly request: LoadRequest<HdlOptions>,
    language: 'Verilog' | 'VHDL',
  ) {
    this.folder = resolve(request.folder);
    this.timeoutMilliseconds = timeoutMilliseconds(request.options.timeout);
    const foreign = [...OTHER_FORMATS, ...(language === 'VHDL' ? ['.v', '.sv'] : ['.vhd', '.vhdl'])];
    this.all = request.files.map((file) => {
      if (foreign.includes(formatOf(file.path))) {
        const message = `"${displayPath(file.path)}" is not ${language}, which is all that this adapter reads`;
        throw inputError('unknown-format', message, file.at, 'give it to a block on another adapter');
      }
      const { text } = readText(file);
      noteFilesQuoted(text, [this.folder], file.at);
      const path = resolve(file.path);
      // GHDL cannot keep a path with other letters in its library.
      const isUsable = isPlain(path) && (language === 'Verilog' || /^[ -~]*$/.test(path));
      const copyName = basename(path)
        .replace(/\.gz$/i, '')
        .replace(/[^ -~]/g, '_');
      return { path, text, plainPath: isUsable ? path : storeText(copyName, text) };
    });
  }

  /** Goes by the words of the files alone, so it errs towards true. */
  mayFloat(): boolean {
    return this.all.some(({ text }) => THREE_STATES.test(text.replace(/\/\/.*|\/\*[^]*?\*\//g, '')));
  }

  get paths(): string[] {
    return this.all.map(({ plainPath }) => plainPath);
  }

  get settings(): Pick<BridgeDesign, 'block' | 'folder' | 'timeoutMilliseconds' | 'femtosecondsPerTick' | 'stepVolts'> {
    const { folder, timeoutMilliseconds } = this;
    const { block, femtosecondsPerTick, options } = this.request;
    return { block, femtosecondsPerTick, folder, timeoutMilliseconds, stepVolts: options.voltageStep };
  }

  /** Changes with anything that the user gives, other than included files. */
  get key(): unknown {
    const { options, femtosecondsPerTick } = this.request;
    const built = { ...options, timeout: undefined, runArguments: undefined, voltageStep: undefined };
    return [this.folder, built, femtosecondsPerTick, this.paths.map((path) => [path, fileDigest(path)])];
  }

  run(program: string, args: readonly string[], env?: NodeJS.ProcessEnv): Ran {
    return runProgram(program, args, { cwd: this.folder, env, timeoutMilliseconds: this.timeoutMilliseconds });
  }

  /** Returns its warnings, or throws its errors as an InputError. */
  compile(compiler: Compiler, args: readonly string[], hint?: string): Diagnostic[] {
    return this.judge(compiler, this.run(compiler.path, args), hint);
  }

  judge({ name, messageIn }: Compiler, { succeeded, isLate, stdout, stderr }: Ran, hint?: string): Diagnostic[] {
    if (isLate) hint = 'if it is only slow, raise the "timeout" of the block';
    const lines = `${stdout}${stderr}`.split('\n').filter((line) => line.trim() !== '');
    const found = lines.flatMap((line) => messageIn(line) ?? []).map((message) => this.toDiagnostic(name, message));
    const warnings = found.filter(({ severity }) => severity === 'warning');
    if (succeeded) return warnings;
    const errors = found.filter(({ severity }) => severity === 'error');
    if (errors.length > 0) throw new InputError([...warnings, { ...errors[0], hint }, ...errors.slice(1)]);
    const quoted = lines.slice(-QUOTED_LINES).map((line) => `\n  ${line}`);
    throw inputError('compile-error', `${name} failed:${quoted.join('')}`, this.request.locate('files'), hint);
  }

  /** Passes on a build's warnings. One without a place belongs to the block, wherever that stands now. */
  report(warnings: readonly Diagnostic[]): void {
    for (const { code, message, at = this.request.locate('files'), hint } of warnings) {
      this.request.diagnostics.all.push({ severity: 'warning', code, message, at, hint });
    }
  }

  locate(file: string, line: number, column = 1): Location {
    const path = isAbsolute(file) ? file : resolve(this.folder, file);
    return { file: this.all.find(({ plainPath }) => plainPath === path)?.path ?? path, line, column };
  }

  private toDiagnostic(name: string, { severity, text, file, line, column }: CompilerMessage): Diagnostic {
    const stated = file && line ? this.locate(file, line, column) : undefined;
    const at = severity === 'error' ? (stated ?? this.request.locate('files')) : stated;
    const code: DiagnosticCode = severity === 'error' ? 'compile-error' : 'compile-warning';
    return { severity, code, message: `${name}: ${text}`, at };
  }
}

/** Compilers take no gzip, byte-order mark or UTF-16, and no bare carriage return for a line end. */
export function isPlain(path: string): boolean {
  const bytes = readFileSync(path, 'latin1');
  return !/^[\x80-\xff]|\r(?!\n)/.test(bytes) && !bytes.includes('\0');
}

/** Keeps a text in the cache, and returns a path that stays the same for the same text. */
export function storeText(name: string, text: string): string {
  const { folder } = cached('texts', [name, text], (draft) => ({ facts: writeFileSync(join(draft, name), text) }));
  return join(folder, name);
}
