import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cacheFolder } from '../programs/cache';
import type { Specimen } from './specimen';
import { chargeGrid, currentGrid, type DeviceTable, MATRIX_SIZE, pointCount } from './table';

/** Raise it with any change to the layout (docs/reference/device-tables.md), the grids or the way of measuring. */
const FORMAT = 1;
const SIGNATURE = `tutti-device-table ${FORMAT}`;

type Header = Omit<DeviceTable, 'amperes' | 'farads'> & { readonly key: string };

function digestOf(content: string | Buffer): string {
  return createHash('sha256').update(content).digest('hex');
}

/** The order in which a deck states its parameters is kept, since of two names for one the later counts. */
export function keyOf({ polarity, model, instance, options, celsius, spanVolts }: Specimen): string {
  return digestOf(JSON.stringify([FORMAT, polarity, model, instance, options, celsius, spanVolts])).slice(0, 32);
}

function pathOf(key: string): string {
  return join(cacheFolder(), 'device-tables', `${key}.table`);
}

/** Nothing if the file is missing, damaged, of another format or of another device. */
export function loadTable(key: string): DeviceTable | undefined {
  try {
    const file = readFileSync(pathOf(key));
    const content = file.subarray(file.indexOf('\n') + 1);
    if (file.toString('latin1', 0, file.length - content.length) !== firstLineOf(content)) return undefined;
    const numbers = content.subarray(content.indexOf('\n') + 1);
    const { key: ownKey, ...facts } = JSON.parse(content.toString('utf8', 0, content.indexOf('\n'))) as Header;
    const currentCount = pointCount(currentGrid(facts.spanVolts));
    const count = currentCount + pointCount(chargeGrid(facts.spanVolts)) * MATRIX_SIZE;
    if (ownKey !== key || numbers.length !== 4 * count) return undefined;
    const view = new DataView(numbers.buffer, numbers.byteOffset, numbers.length);
    const values = new Float32Array(count);
    for (let index = 0; index < count; index++) values[index] = view.getFloat32(4 * index, true);
    return { ...facts, amperes: values.subarray(0, currentCount), farads: values.subarray(currentCount) };
  } catch {
    return undefined;
  }
}

/** The file appears whole, so runs that share the cache need no locks. Throws what the file system does. */
export function saveTable(key: string, { amperes, farads, ...facts }: DeviceTable): void {
  const numbers = Buffer.alloc(4 * (amperes.length + farads.length));
  amperes.forEach((value, index) => numbers.writeFloatLE(value, 4 * index));
  farads.forEach((value, index) => numbers.writeFloatLE(value, 4 * (amperes.length + index)));
  const content = Buffer.concat([Buffer.from(`${JSON.stringify({ key, ...facts } satisfies Header)}\n`), numbers]);
  const path = pathOf(key);
  const draft = `${path}.${randomUUID()}`;
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(draft, Buffer.concat([Buffer.from(firstLineOf(content)), content]));
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

function firstLineOf(content: Buffer): string {
  return `${SIGNATURE} ${digestOf(content)}\n`;
}
