import type { AdapterDeclaration, Ticks } from '../contract';
import type { Checker } from './checker';
import { fileAt } from './paths';
import { type ElectricalData, readConverters, readDrive } from './read-converters';
import { findAdapter, readCompare, readPeers } from './read-peers';
import { adapterSchema, BLOCK_KEYS } from './schema';
import type { AdapterCatalog, BlockConfig, Limit, RegisterConfig } from './types';
import type { Path } from './yaml-tree';

export interface BlockData extends ElectricalData {
  readonly adapter: string;
  readonly files?: readonly string[];
  readonly connect: Readonly<Record<string, string>>;
  readonly register?: RegisterData;
}

interface RegisterData extends Pick<RegisterConfig, 'trigger' | 'barrier' | 'shadow' | 'tolerance'> {
  readonly clock: string;
  readonly asynchronous: readonly string[];
  readonly setup?: Ticks;
  readonly hold?: Ticks;
}

/** Reads a block whose general keys have been through their schema. Undefined after a fault. */
export function readBlock(
  name: string,
  data: BlockData,
  top: ElectricalData,
  adapters: AdapterCatalog,
  checker: Checker,
): BlockConfig | undefined {
  const path = ['blocks', name];
  if (typeof data !== 'object' || data === null || Array.isArray(data)) return undefined;
  const at = checker.tree.locateKey(path);
  if (name === '') checker.diagnostics.error('missing-value', 'a block needs a name', at);
  const adapter = checker.isSound([...path, 'adapter'])
    ? checker.diagnostics.attempt(() => findAdapter(data.adapter, adapters, checker.locate([...path, 'adapter'])))
    : undefined;
  const options = adapter && readOptions(adapter.declaration, path, checker);
  if (adapter && !data.files && !adapter.declaration.filesAreOptional) {
    checker.diagnostics.error(
      'missing-key',
      `block "${name}" needs "files"`,
      at,
      'list its netlists, as in "files: [top.v]"',
    );
  }
  const converters = readConverters(top, data, path, checker);
  const registerPath = [...path, 'register'];
  const register =
    data.register && checker.isSound(registerPath) ? readRegister(data.register, registerPath, checker) : undefined;
  const compare = 'compare' in data ? readCompare([...path, 'compare'], adapters, checker) : undefined;
  const peer = readPeers(path, adapters, checker);
  if (!options || !converters || !checker.isSound(path)) return undefined;
  return {
    name: { text: name, at },
    adapter: adapter.id,
    files: (data.files ?? []).map((file, index) => fileAt(file, [...path, 'files', index], checker)),
    connect: Object.entries(data.connect).map(([port, net]) => ({
      port: { text: port, at: checker.tree.locateKey([...path, 'connect', port]) },
      net: checker.name(net, [...path, 'connect', port]),
    })),
    converters,
    drive: readDrive(top, data, path, checker),
    register,
    compare,
    peer,
    options,
    locate: (...steps) => checker.locate([...path, ...steps]),
  };
}

function readOptions(declaration: AdapterDeclaration, path: Path, checker: Checker): Record<string, unknown> {
  const data = checker.check(path, adapterSchema(declaration)) as Record<string, unknown>;
  return Object.fromEntries(Object.entries(data).filter(([key]) => !Object.hasOwn(BLOCK_KEYS, key)));
}

function readRegister(data: RegisterData, path: Path, checker: Checker): RegisterConfig {
  const limit = (key: 'setup' | 'hold'): Limit | undefined =>
    data[key] === undefined ? undefined : { ticks: data[key], at: checker.locate([...path, key]) };
  const clash = data.asynchronous.indexOf(data.clock);
  if (clash >= 0) {
    const message = `"${data.clock}" is the clock, and cannot also be an asynchronous pin`;
    checker.error('clock-is-asynchronous', message, [...path, 'asynchronous', clash], 'list only set and reset pins');
  }
  return {
    ...data,
    clock: checker.name(data.clock, [...path, 'clock']),
    asynchronous: checker.names(data.asynchronous, [...path, 'asynchronous']),
    setup: limit('setup'),
    hold: limit('hold'),
  };
}
