import { inspect, types } from 'node:util';
import type { Location } from '../../base/diagnostic';
import { displayPath } from '../../base/text';

/** The files that were loaded for users, with the source of those that were transpiled. */
const userFiles = new Map<string, string | undefined>();

export function noteUserFile(path: string, transpiledSource?: string): void {
  userFiles.set(path, transpiledSource);
}

/** The innermost place in a user's file that an error came through. */
export function placeOf(error: unknown): Location | undefined {
  const stack = types.isNativeError(error) ? (error.stack ?? '') : '';
  for (const [, frame, line, column] of stack.matchAll(/^ +at (.+):(\d+):(\d+)\)?$/gm)) {
    const file = [...userFiles.keys()].find((path) => frame === path || frame.endsWith(`(${path}`));
    if (!file) continue;
    // Transpiling keeps lines, but not columns.
    const text = userFiles.get(file)?.split('\n')[Number(line) - 1];
    return {
      file,
      line: Number(line),
      column: text === undefined ? Number(column) : Math.max(0, text.search(/\S/)) + 1,
    };
  }
  return undefined;
}

export function messageOf(thrown: unknown): string {
  if (!types.isNativeError(thrown)) return typeof thrown === 'string' ? thrown : inspect(thrown);
  return ['Error', 'SimulationError'].includes(thrown.name) ? thrown.message : `${thrown.name}: ${thrown.message}`;
}

/** Such as "rom.ts:12: no such word". */
export function describeThrow(thrown: unknown, at = placeOf(thrown)): string {
  return at ? `${displayPath(at.file)}:${at.line}: ${messageOf(thrown)}` : messageOf(thrown);
}
