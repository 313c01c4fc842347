import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { inputError } from '../../base/diagnostic';
import { noteFileRead } from '../../base/files-read';
import { builtFile } from '../../base/package-files';

const MANIFEST = 'manifest.json';

export interface Built<Facts> {
  /** What the build found out, as JSON. */
  readonly facts: Facts;
  /** Files that the result depends on, such as included ones, or on whose absence it depends. */
  readonly dependencies?: readonly string[];
}

export interface CacheEntry<Facts> {
  /** Holds the build's files, and never changes. */
  readonly folder: string;
  readonly facts: Facts;
}

interface Manifest<Facts> {
  readonly facts: Facts;
  readonly digests: readonly (readonly [path: string, digest: string])[];
}

export function cacheFolder(): string {
  const { TUTTI_CACHE, XDG_CACHE_HOME = '' } = process.env;
  if (TUTTI_CACHE) return resolve(TUTTI_CACHE);
  return join(isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : join(homedir(), '.cache'), 'tutti');
}

/** What a build depends on is an input of the run, also when the build is found in the cache. */
export function fileDigest(path: string): string {
  noteFileRead({ path });
  try {
    return digestOf(readFileSync(path));
  } catch {
    return 'absent';
  }
}

/** For a key, so that a new version of Tutti builds afresh: a digest of an adapter's modules and the shared ones. */
export function codeStamp(adapter: string): string {
  const folders = [`adapters/${adapter}`, 'support/hdl'].map(builtFile);
  const files = folders.flatMap((each) => listFolder(each).map((name) => join(each, name)));
  return digestOf(files.map(fileDigest).join());
}

function digestOf(content: string | Buffer): string {
  return createHash('sha256').update(content).digest('hex').slice(0, 24);
}

/**
 * Builds something once for each `key` (any JSON: options, tool versions, digests) and each content of the files
 * that the build says it depends on. `build` fills an empty folder, which is then moved, so its files must not hold
 * their own paths. Entries appear whole and never change, so runs that share the cache need no locks.
 */
export function cached<Facts>(kind: string, key: unknown, build: (folder: string) => Built<Facts>): CacheEntry<Facts> {
  const shelf = join(cacheFolder(), kind, digestOf(JSON.stringify(key)));
  const found = findEntry<Facts>(shelf);
  if (found) return found;

  const draft = makeDraft(join(cacheFolder(), kind), shelf);
  try {
    const { facts, dependencies = [] } = build(draft);
    const digests = [...new Set(dependencies)].map((path) => [path, fileDigest(path)] as const);
    writeFileSync(join(draft, MANIFEST), JSON.stringify({ facts, digests } satisfies Manifest<Facts>));
    const folder = join(shelf, digestOf(JSON.stringify(digests)));
    try {
      renameSync(draft, folder);
    } catch {
      // Another run has built the same in the meantime, unless what is there is damaged.
      if (!readManifest(folder)) {
        rmSync(folder, { recursive: true, force: true });
        renameSync(draft, folder);
      }
    }
    return { folder, facts };
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

function makeDraft(parent: string, shelf: string): string {
  try {
    mkdirSync(shelf, { recursive: true });
    return mkdtempSync(join(parent, 'draft-'));
  } catch (error) {
    const message = `cannot write to the cache in ${cacheFolder()}: ${(error as Error).message}`;
    throw inputError('unwritable-cache', message, undefined, 'set TUTTI_CACHE to a folder that you can write to');
  }
}

function findEntry<Facts>(shelf: string): CacheEntry<Facts> | undefined {
  const current = new Map<string, string>();
  const isUnchanged = ([path, digest]: readonly [string, string]): boolean => {
    if (!current.has(path)) current.set(path, fileDigest(path));
    return current.get(path) === digest;
  };
  for (const name of listFolder(shelf)) {
    const folder = join(shelf, name);
    const manifest = readManifest<Facts>(folder);
    if (manifest?.digests.every(isUnchanged)) return { folder, facts: manifest.facts };
  }
  return undefined;
}

function listFolder(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

function readManifest<Facts>(folder: string): Manifest<Facts> | undefined {
  try {
    return JSON.parse(readFileSync(join(folder, MANIFEST), 'utf8')) as Manifest<Facts>;
  } catch {
    return undefined;
  }
}
