import { type Diagnostics, inputError } from '../../base/diagnostic';
import { formatBitName, supplyOf } from '../../netlist/names';
import type { CompareConfig } from '../config/types';
import type { Port } from '../contract';
import { BitFinder } from './bit-finder';
import type { BlockLoader } from './block-loader';
import { type Block, blockOf, type Twin } from './blocks';

export const NO_COUNTERPART = -1;

/** Throws an InputError. */
export function loadTwin(first: Block, compare: CompareConfig, loader: BlockLoader, diagnostics: Diagnostics): Twin {
  const { config, model } = first;
  const { name, adapter, locate, statedOptions } = compare;
  const inout = model.ports.find(({ direction }) => direction === 'inout');
  if (inout) {
    const message = `block "${first.name}" cannot be compared, since its port "${inout.name}" is an inout`;
    throw inputError('compare-inout', message, name.at, 'make a block of the part that has only inputs and outputs');
  }
  const stated = Object.fromEntries(statedOptions.map((key) => [key, compare.options[key]]));
  const own = {
    ...config,
    name: { text: `${first.name}@${name.text}`, at: name.at },
    register: undefined,
    compare: undefined,
  };

  if (!compare.files && model.splitting?.asCircuit && loader.takesCircuits(adapter)) {
    const peer = config.peer(name.text, name.at);
    const bound = { ...own, peer: () => ({ adapter, options: { ...peer.options, ...stated }, locate }) };
    const split = model.splitting.asCircuit(name.text, name.at, loader.requestFor(bound).circuitLoader);
    return {
      block: blockOf(bound.name.text, bound, { ...model, splitting: { split } }),
      counterparts: [...model.ports.keys()],
    };
  }
  const isVariant = !compare.files && adapter === config.adapter;
  if (isVariant && statedOptions.length === 0) {
    const hint = 'name another adapter, or give the second copy "files" or options of its own';
    throw inputError('compare-same', `block "${first.name}" would be compared with itself`, name.at, hint);
  }
  const options = isVariant ? { ...config.options, ...stated } : withPins(compare, model.ports);
  const block = loader.load({ ...own, adapter, files: compare.files ?? config.files, options, locate });
  return { block, counterparts: matchPorts(first, block, compare, diagnostics) };
}

/** A format that states no directions takes them from the first copy. */
function withPins({ options, statedOptions }: CompareConfig, ports: readonly Port[]): Record<string, unknown> {
  const lists = (['input', 'output'] as const).flatMap((direction): [string, string[]][] => {
    const key = `${direction}s`;
    if (!(key in options) || statedOptions.includes(key)) return [];
    return [[key, ports.filter((port) => port.direction === direction && !supplyOf(port.name)).map(formatBitName)]];
  });
  return { ...options, ...Object.fromEntries(lists) };
}

function matchPorts(first: Block, twin: Block, { name: { at } }: CompareConfig, diagnostics: Diagnostics): number[] {
  const { ports, naming: { ignoresCase } = {} } = first.model;
  const finder = new BitFinder();
  ports.forEach((port, index) => finder.add(index, port, (ignoresCase ?? twin.model.naming?.ignoresCase) === true));
  const counterparts = twin.model.ports.map((port) => {
    const [found, ...more] = finder.find(formatBitName(port)) ?? [];
    if (found !== undefined && more.length === 0 && ports[found].direction === port.direction) return found;
    if (port.direction !== 'output' && !supplyOf(port.name)) {
      const message = `the second copy has the ${port.direction} "${formatBitName(port)}", which block "${first.name}" lacks`;
      diagnostics.error('compare-ports', message, at, finder.hint(formatBitName(port)));
    }
    return NO_COUNTERPART;
  });
  const outputs = [...ports.keys()].filter((port) => ports[port].direction === 'output');
  const unmatched = outputs.filter((port) => !counterparts.includes(port)).map((port) => formatBitName(ports[port]));
  const hint = 'outputs are matched by name';
  if (unmatched.length === outputs.length) {
    diagnostics.error('compare-ports', `the two copies of block "${first.name}" have no output in common`, at, hint);
  } else if (unmatched.length > 0) {
    diagnostics.warn(
      'compare-ports',
      `not compared, since the second copy lacks them: ${unmatched.join(', ')}`,
      at,
      hint,
    );
  }
  return counterparts;
}
