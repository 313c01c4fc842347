import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { type Diagnostic, InputError, inputError, type Location } from '../../base/diagnostic';
import { noteFileRead } from '../../base/files-read';
import { type FileRequest, readText } from '../../base/text';
import { isPlain, storeText } from '../hdl/sources';
import { cached } from '../programs/cache';
import { type Program, programStamp, requireProgram, runProgram } from '../programs/programs';
import { withoutSpecify } from './macro';
import { asBytes, FlatSource, pathFrom } from './source';
import { typesIn } from './words';

export const IVERILOG: Program = { name: 'iverilog', debianPackage: 'iverilog gcc libc6-dev' };

/** What decides the text of a design. Relative paths start from `folder`. */
export interface SourceSettings {
  readonly folder: string;
  readonly files: readonly FileRequest[];
  readonly defines: Readonly<Record<string, string>>;
  readonly includes: readonly string[];
  /** Files and folders whose modules count only where they are used. */
  readonly libraries: readonly string[];
  /** Of the files in such folders. */
  readonly extensions: readonly string[];
  /** Whether an included file is first sought beside the one that includes it. */
  readonly includesBeside: boolean;
  readonly timescale: string;
  readonly keepsSpecify: boolean;
  readonly keepsAttributes: boolean;
  readonly at?: Location;
}

export interface Preprocessed {
  readonly source: FlatSource;
  readonly libraryFiles: ReadonlySet<string>;
  readonly warnings: readonly Diagnostic[];
}

/** Runs Icarus's own preprocessor, so that both simulators read the same text. Throws an InputError. */
export function preprocess(settings: SourceSettings): Preprocessed {
  const { folder, timescale, keepsAttributes, at } = settings;
  const { libraryFiles, shelved } = listLibraries(settings);
  for (;;) {
    const { text, warnings } = expand(
      [...settings.files, ...[...libraryFiles].map((path) => ({ path, at }))],
      settings,
    );
    let source = new FlatSource(text, folder, timescale, keepsAttributes);
    if (!settings.keepsSpecify)
      source = new FlatSource(withoutSpecify(source.code, true), folder, timescale, keepsAttributes);
    for (const { name } of source.modules) shelved.delete(name);
    const wanted = shelved.size > 0 ? [...typesIn(source.code)].filter((type) => shelved.has(type)) : [];
    if (wanted.length === 0) return { source, libraryFiles, warnings };
    for (const type of wanted) {
      libraryFiles.add(shelved.get(type)!);
      shelved.delete(type);
    }
  }
}

/** `shelved` has the file that would define each module. */
function listLibraries(settings: SourceSettings): { libraryFiles: Set<string>; shelved: Map<string, string> } {
  const [libraryFiles, shelved] = [new Set<string>(), new Map<string, string>()];
  for (const library of settings.libraries.map((name) => resolve(settings.folder, name))) {
    let names: string[];
    try {
      names = readdirSync(library);
    } catch {
      libraryFiles.add(library);
      continue;
    }
    for (const extension of settings.extensions) {
      for (const name of names.filter((each) => each.endsWith(extension))) {
        const type = name.slice(0, -extension.length);
        if (!shelved.has(type)) shelved.set(type, join(library, name));
      }
    }
  }
  return { libraryFiles, shelved };
}

function expand(files: readonly FileRequest[], settings: SourceSettings): { text: string; warnings: Diagnostic[] } {
  const { folder, defines, includes, includesBeside, at } = settings;
  const program = findPreprocessor(at);
  const copies = new Map<string, string>();
  const names = files.map((file) => {
    const { text } = readText(file);
    const inside = relative(folder, file.path);
    const name = inside.startsWith('..') ? file.path : inside;
    if (isPlain(file.path)) return name;
    const copy = storeText(basename(file.path).replace(/\.gz$/i, ''), text);
    copies.set(copy, name);
    return copy;
  });
  const folders = [...includes, ...new Set(files.map(({ path }) => dirname(path))), join(dirname(program), 'include')];
  const work = mkdtempSync(join(tmpdir(), 'tutti-'));
  try {
    const [flags, list, output] = ['flags', 'list', 'output'].map((name) => join(work, name));
    const lines = [
      ...Object.entries({ __ICARUS__: '1', ...defines }).map(([name, text]) => `D:${name}=${text}`),
      ...folders.map((each) => `I:${each}`),
      `relative include:${includesBeside}`,
    ];
    writeFileSync(flags, `${lines.join('\n')}\n`);
    writeFileSync(list, `${names.join('\n')}\n`);
    const { succeeded, stderr } = runProgram(program, ['-L', `-F${flags}`, `-f${list}`, `-o${output}`], {
      cwd: folder,
    });
    const told = stderr.split('\n').flatMap((line) => diagnosticOf(line, settings) ?? []);
    if (!succeeded || told.some(({ severity }) => severity === 'error'))
      throw told.length > 0 ? new InputError(told) : inputError('compile-error', 'the preprocessor failed', at);
    const bytes = readFileSync(output, 'latin1').replaceAll('\r\n', '\n');
    const text = bytes.replace(/^(`line \d+ ")(.*)"/gm, (_, start: string, written: string) => {
      const path = pathFrom(folder, written);
      noteFileRead({ path });
      return `${start}${copies.has(path) ? asBytes(copies.get(path)!) : written}"`;
    });
    return { text, warnings: told };
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

function diagnosticOf(printed: string, { folder, at }: SourceSettings): Diagnostic | undefined {
  const [, file, line, kind, text] = /^(?:(.*?):(\d+): ?)?(?:(error|warning): )?(.*)/i.exec(printed)!;
  if (text.trim() === '') return undefined;
  const place = file ? { file: resolve(folder, file), line: Number(line), column: 1 } : at;
  const message = `iverilog: ${text}`;
  if (/warning/i.test(kind)) return { severity: 'warning', code: 'compile-warning', message, at: place };
  const hint = text.startsWith('Include file') ? 'name its folder with -I' : undefined;
  return { severity: 'error', code: 'compile-error', message, at: place, hint };
}

/** `iverilog -E` drops the places of lines, so its helper is run directly. */
function findPreprocessor(at?: Location): string {
  const iverilog = requireProgram(IVERILOG, at);
  return cached('ivlpp', programStamp(iverilog), (draft) => {
    writeFileSync(join(draft, 'empty.v'), '');
    const { stdout, stderr } = runProgram(iverilog, ['-v', '-E', '-o', 'empty.out', 'empty.v'], { cwd: draft });
    const path = /^preprocess: "?(.*?ivlpp)\b/m.exec(stdout + stderr)?.[1];
    if (path) return { facts: path };
    const hint = '"tutti doctor" names the versions tested';
    throw inputError('unknown-version', 'this version of iverilog does not say where its preprocessor is', at, hint);
  }).facts;
}
