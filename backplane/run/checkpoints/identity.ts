import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import type { Diagnostics } from '../../../base/diagnostic';
import { mayBeResult } from '../../../base/files-read';
import { builtFile, packageFile } from '../../../base/package-files';
import type { FileRequest } from '../../../base/text';
import { forEachBlock, type Identity } from '../../checkpoint/file';
import { fingerprint } from '../../checkpoint/fingerprint';
import { isObject } from '../../checkpoint/objects';
import type { Config } from '../../config/types';
import type { Plan } from '../../plan/types';
import { isRegularFile } from '../../results/output-paths';

/** `filesRead` are those that loading the blocks has read. */
export function identify(config: Config, plan: Plan, filesRead: readonly FileRequest[]): Identity {
  const listed = config.blocks.flatMap(({ files, compare }) => [...files, ...(compare?.files ?? [])]);
  const paths = [...listed, ...filesRead.filter(({ path }) => !mayBeResult(path))].map(({ path }) => resolve(path));
  const digests = new Map([...new Set(paths)].filter(isRegularFile).map((path) => [path, digestOfFile(path)]));
  // A file counts by what it holds, so that a project may move.
  const digestOf = (setting: unknown): string =>
    fingerprint(setting, (value) =>
      isObject(value) && 'path' in value ? (digests.get(resolve(String(value.path))) ?? value) : value,
    ).digest;
  const settings: Record<string, string> = {
    'the supply or the converters': digestOf([config.supplyVolts, config.converters, config.drive]),
    'the seed': digestOf([config.seed]),
  };
  for (const block of config.blocks) {
    const adapter = digests.get(block.adapter) ?? block.adapter;
    settings[`block "${block.name.text}"`] = digestOf({ ...block, adapter });
  }
  // Which paths are traced, and how barriers work, is planned for one clock from start to end.
  for (const entry of config.stimulus)
    if (entry.kind === 'clock')
      for (const { text } of entry.nets) settings[`the clock "${text}"`] = digestOf({ ...entry, nets: [] });
  return {
    version: (JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string }).version,
    build: digestOfFile(builtFile('cli/entries.js')),
    femtosecondsPerTick: config.femtosecondsPerTick,
    files: Array.from(digests, ([path, sha256]) => ({ path: relative(dirname(config.path), path), sha256 })),
    settings,
    probes: fingerprint(plan.traces.map(({ scope, name, index, kind }) => [...scope, name, index, kind].join())).digest,
  };
}

/** Reports how the design differs from that of the checkpoint at `path`. */
export function compareDesigns(saved: Identity, own: Identity, path: string, diagnostics: Diagnostics): void {
  const digests = new Set(own.files.map(({ sha256 }) => sha256));
  const changes = saved.files.filter(({ sha256 }) => !digests.has(sha256)).map((file) => `the file "${file.path}"`);
  if (saved.femtosecondsPerTick !== own.femtosecondsPerTick) changes.push('the resolution');
  if (changes.length === 0 && saved.build === own.build) {
    const names = Object.keys({ ...saved.settings, ...own.settings });
    changes.push(...names.filter((name) => saved.settings[name] !== own.settings[name]));
  }
  for (const what of changes) refuseChange(what, path, diagnostics);
}

export function refuseChange(what: string, path: string, diagnostics: Diagnostics): void {
  const hint = 'put it back as it was, or run from the start';
  diagnostics.error('design-changed', `cannot resume from "${path}": ${what} has changed since`, undefined, hint);
}

function digestOfFile(path: string): string {
  const [hash, descriptor] = [createHash('sha256'), openSync(path, 'r')];
  try {
    forEachBlock(descriptor, fstatSync(descriptor).size, (block) => hash.update(block));
  } finally {
    closeSync(descriptor);
  }
  return hash.digest('hex');
}
