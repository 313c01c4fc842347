import { join, resolve } from 'node:path';

/** The benchmark runs from the build folder, one level below the project. */
export const PROJECT = resolve(__dirname, '../..');
export const TUTTI = resolve(__dirname, '../host/start.js');

export function publicCircuit(path: string): string {
  return join(PROJECT, '../shared/circuits', path);
}
