import { didYouMean, inputError, type Location } from '../../base/diagnostic';
import type { OptionSchema, Ticks } from '../contract';
import type { Checker } from './checker';
import { fileAt } from './paths';
import { COMPARE_KEYS } from './schema';
import type { AdapterCatalog, BlockConfig, CompareConfig, FoundAdapter, Peer } from './types';
import { isBlank, type Path } from './yaml-tree';

interface CompareData extends Record<string, unknown> {
  readonly files?: readonly string[];
  readonly clock?: string;
  readonly edge?: CompareConfig['edge'];
  readonly tolerance?: Ticks;
}

/** Throws an InputError. */
export function findAdapter(name: string, adapters: AdapterCatalog, at: Location): FoundAdapter {
  if (Object.hasOwn(adapters.builtIn, name)) return { id: name, declaration: adapters.builtIn[name] };
  const found = adapters.findOutside?.(name, at);
  if (found) return found;
  const known = Object.keys(adapters.builtIn);
  const message = `there is no adapter "${name}"; the adapters are ${known.join(', ')}`;
  throw inputError('unknown-adapter', message, at, didYouMean(name, known));
}

function closed(properties: Readonly<Record<string, OptionSchema>>): OptionSchema {
  return { type: 'object', properties, additionalProperties: false };
}

/** Reads a block's `levelOptions`. An adapter that they do not name has its defaults. */
export function readPeers(blockPath: Path, adapters: AdapterCatalog, checker: Checker): BlockConfig['peer'] {
  const peers = new Map<string, Peer>();
  const read = (name: string, at: Location, isStated: boolean): Peer => {
    const path = [...blockPath, 'levelOptions', name];
    const { id, declaration } = findAdapter(name, adapters, at);
    const schema = closed(declaration.options);
    const options = (isStated ? checker.check(path, schema) : checker.defaultsOf(schema)) as Peer['options'];
    const locate: Peer['locate'] = (...steps) => (isStated ? checker.locate([...path, ...steps]) : at);
    return peers.set(name, { adapter: id, options, locate }).get(name)!;
  };
  const block = checker.tree.nearest(blockPath);
  const stated = block.kind === 'map' ? block.entries.get('levelOptions')?.value : undefined;
  for (const name of stated?.kind === 'map' ? stated.entries.keys() : []) {
    checker.diagnostics.attempt(() => read(name, checker.tree.locateKey([...blockPath, 'levelOptions', name]), true));
  }
  return (name, at) => peers.get(name) ?? read(name, at, false);
}

/** Reads a block's `compare`: the name of an adapter, or a mapping. Undefined after a fault. */
export function readCompare(path: Path, adapters: AdapterCatalog, checker: Checker): CompareConfig | undefined {
  const node = checker.tree.nearest(path);
  const named = node.kind === 'map' ? node.entries.get('adapter')?.value : node;
  if (named?.kind !== 'scalar' || isBlank(named)) {
    const hint = 'write "compare: swec", or "compare: { adapter: swec, tolerance: 500ps }"';
    checker.error('missing-key', '"compare" needs the name of an adapter', path, hint);
    return undefined;
  }
  const name = checker.name(named.text, [...path, 'adapter']);
  const found = checker.diagnostics.attempt(() => findAdapter(name.text, adapters, name.at));
  if (!found) return undefined;
  const schema = closed({ ...found.declaration.options, ...COMPARE_KEYS });
  const data = (node.kind === 'map' ? checker.check(path, schema) : checker.defaultsOf(schema)) as CompareData;
  if (!checker.isSound(path)) return undefined;
  const isOption = (key: string): boolean => !Object.hasOwn(COMPARE_KEYS, key);
  return {
    name,
    adapter: found.id,
    files: data.files?.map((file, index) => fileAt(file, [...path, 'files', index], checker)),
    options: Object.fromEntries(Object.entries(data).filter(([key]) => isOption(key))),
    statedOptions: node.kind === 'map' ? [...node.entries.keys()].filter(isOption) : [],
    clock: data.clock === undefined ? undefined : checker.name(data.clock, [...path, 'clock']),
    edge: data.edge,
    tolerance: data.tolerance,
    locate: (...steps) => checker.locate([...path, ...steps]),
  };
}
