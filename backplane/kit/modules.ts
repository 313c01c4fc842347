/* eslint-disable @typescript-eslint/no-require-imports -- The transpiler is loaded only by a run that needs it. */
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, extname, isAbsolute, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { type InputError, inputError, type Location } from '../../base/diagnostic';
import { noteFilesQuoted } from '../../base/files-read';
import { displayPath, readText } from '../../base/text';
import { messageOf, noteUserFile, placeOf } from './user-faults';

/** Modules that answer to their names, whatever is or is not installed beside the user's file. */
export type OwnEntries = ReadonlyMap<string, () => unknown>;

type ModuleBody = (...parameters: unknown[]) => void;

const TYPESCRIPT = ['.ts', '.mts', '.cts'];
export const MODULE_EXTENSIONS = ['.js', '.mjs', '.cjs', ...TYPESCRIPT];
/** As long as `import.meta`, which it replaces. */
const IMPORT_META = '$importMeta';
/** What the transpiled imports call. */
const IMPORT = '_importModule';
const PARAMETERS = ['exports', 'require', 'module', '__filename', '__dirname', IMPORT_META, IMPORT];

const compiled = new Map<string, { readonly source: string; readonly body: ModuleBody }>();

/**
 * Runs a user's module, and the files that it imports by path, afresh, and returns its exports. Node's own loader
 * will not do: it cannot read TypeScript, load ES modules synchronously, or give each instance its own variables.
 */
export function loadModule(path: string, ownEntries: OwnEntries, at?: Location): unknown {
  try {
    return evaluate(path, ownEntries, new Map(), at);
  } catch (error) {
    if ((error as Error | undefined)?.name === 'InputError') throw error;
    throw inputError('module-threw', `loading ${displayPath(path)} failed: ${messageOf(error)}`, placeOf(error) ?? at);
  }
}

export function isPath(name: string): boolean {
  return /^\.\.?([\\/]|$)/.test(name) || isAbsolute(name);
}

/** The file that a path means, which may lack its extension or, as TypeScript has it, end in `.js` for `.ts`. */
export function findFile(path: string): string | undefined {
  const extended = (stem: string): string[] => [...MODULE_EXTENSIONS, '.json'].map((extension) => stem + extension);
  const candidates = [path, path.replace(/\.([cm]?)js$/, '.$1ts'), ...extended(path), ...extended(join(path, 'index'))];
  const found = candidates.find((candidate) => existsSync(candidate) && statSync(candidate).isFile());
  return found ?? (existsSync(join(path, 'package.json')) ? entryOf(path, '.') : undefined);
}

/** The entry of an installed package, as seen from a file. */
export function findPackage(name: string, from: string): string | undefined {
  const [, root, rest] = /^((?:@[^/]+\/)?[^/]*)(.*)$/s.exec(name)!;
  const folder = (createRequire(from).resolve.paths(root) ?? [])
    .map((modules) => join(modules, root))
    .find((candidate) => existsSync(join(candidate, 'package.json')));
  return folder && entryOf(realpathSync(folder), `.${rest}`);
}

function entryOf(folder: string, subpath: string): string | undefined {
  const { exports: exported } = require('resolve.exports') as typeof import('resolve.exports');
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as { name: string; main?: string };
  const entryFor = (isRequired: boolean): string | undefined => {
    try {
      return exported(manifest, subpath, { require: isRequired })?.[0];
    } catch {
      return undefined;
    }
  };
  const plain =
    subpath !== '.' ? subpath : manifest.main && resolve(folder, manifest.main) !== folder ? manifest.main : 'index';
  const entry = 'exports' in manifest ? (entryFor(true) ?? entryFor(false)) : plain;
  return entry && findFile(resolve(folder, entry));
}

function evaluate(
  path: string,
  ownEntries: OwnEntries,
  modules: Map<string, { exports: unknown }>,
  at?: Location,
): unknown {
  const known = modules.get(path);
  if (known) return known.exports;
  const module = { exports: {} as unknown };
  modules.set(path, module);
  const { text } = readText({ path, at });
  if (extname(path) === '.json') return (module.exports = JSON.parse(text));
  noteFilesQuoted(text, [dirname(path), process.cwd()], at);

  const nodeRequire = createRequire(path);
  const load = (name: string): unknown => {
    if (ownEntries.has(name)) return ownEntries.get(name)!();
    if (isBuiltin(name)) return nodeRequire(name);
    const file = isPath(name) ? findFile(resolve(dirname(path), name)) : findPackage(name, path);
    if (!file) throw new Error(`cannot find the module "${name}"`);
    const isNodes = extname(file) === '.node' || (!isPath(name) && isCommonJs(file));
    return isNodes ? nodeRequire(file) : evaluate(file, ownEntries, modules);
  };
  const meta = { url: pathToFileURL(path).href, filename: path, dirname: dirname(path) };
  const userRequire = Object.assign(load, { resolve: nodeRequire.resolve });
  if (compiled.get(path)?.source !== text) compiled.set(path, { source: text, body: compile(path, text) });
  compiled.get(path)!.body.call(module.exports, module.exports, userRequire, module, path, dirname(path), meta, load);
  return module.exports;
}

function isCommonJs(file: string): boolean {
  if (extname(file) !== '.js') return ['.cjs', '.json'].includes(extname(file));
  for (let folder = dirname(file); folder !== dirname(folder); folder = dirname(folder)) {
    const manifest = join(folder, 'package.json');
    if (existsSync(manifest))
      return (JSON.parse(readFileSync(manifest, 'utf8')) as { type?: string }).type !== 'module';
  }
  return true;
}

function compile(path: string, text: string): ModuleBody {
  const source = text.replace(/^#!/, '//');
  const isTypeScript = TYPESCRIPT.includes(extname(path));
  if (!isTypeScript && extname(path) !== '.mjs') {
    try {
      noteUserFile(path);
      return compileFunction(source, PARAMETERS, { filename: path }) as ModuleBody;
    } catch {
      // It is an ES module, or else the transpiler says where the fault lies.
    }
  }
  noteUserFile(path, source);
  try {
    // In a block, so that the module may declare its own `require` or `__dirname`.
    return compileFunction(`'use strict';{${transpile(source, isTypeScript)}\n}`, PARAMETERS, {
      filename: path,
    }) as ModuleBody;
  } catch (error) {
    throw syntaxError(error as Error, path);
  }
}

function transpile(source: string, isTypeScript: boolean): string {
  const { transform } = require('sucrase') as typeof import('sucrase');
  const { code } = transform(source.replace(/\bimport\.meta\b/g, IMPORT_META), {
    transforms: isTypeScript ? ['typescript', 'imports'] : ['imports'],
    disableESTransforms: true,
  });
  // Of `export const a = 1, b = 2`, sucrase declares and exports only the first.
  const several = /; exports\.([\w$]+) = \1\s*,/.exec(code);
  if (several) {
    const loc = { line: code.slice(0, several.index).split('\n').length, column: 1 };
    throw Object.assign(new Error('give each exported variable an "export" statement of its own'), { loc });
  }
  return code.replace(/\b(var _[\w$]+ = )require\(/g, `$1${IMPORT}(`);
}

function syntaxError(error: Error & { loc?: { line: number; column: number } }, file: string): InputError {
  const line = error.loc?.line ?? Number(/^.*:(\d+)\n/.exec(error.stack ?? '')?.[1] ?? 1);
  const hint = /\bawait\b/.test(error.message) ? 'a simulation is synchronous, so nothing can be awaited' : undefined;
  const message = error.message.replace(/ \(\d+:\d+\)$/, '');
  return inputError('syntax-error', message, { file, line, column: error.loc?.column ?? 1 }, hint);
}
