import { inspect, types } from 'node:util';
import { formatBitName } from '../../netlist/names';
import { BLOCK_KEYS } from '../config/schema';
import type { AdapterDefinition, LoadedBlock, PortDefinition } from './define';

// Each fault completes a sentence that starts with the adapter's name.

const SHOWN_PORT_FAULTS = 10;
const COPYABLE_CLASSES = ['Object', 'Array', 'Map', 'Set', 'Date', 'RegExp', 'ArrayBuffer', 'DataView'];

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

export function faultsOfDefinition(definition: AdapterDefinition): string[] {
  if (!isObject(definition))
    return ['must export an object with "load" and "start", as its default export or as module.exports'];
  const faults = (['load', 'start'] as const).flatMap((method) => {
    if (typeof definition[method] !== 'function') return `exports no function "${method}"`;
    return types.isAsyncFunction(Reflect.get(definition, method))
      ? `has an async "${method}", but adapters are synchronous`
      : [];
  });
  const { options = {} } = definition;
  if (!isObject(options) || Array.isArray(options))
    return [...faults, 'must declare "options" as a JSON Schema for each name'];
  for (const [name, schema] of Object.entries(options)) {
    const fault = Object.hasOwn(BLOCK_KEYS, name) ? 'every block has that key already' : faultOfSchema(schema);
    if (fault) faults.push(`cannot declare the option "${name}": ${fault}`);
  }
  return faults;
}

function faultOfSchema(schema: unknown): string | undefined {
  if (!isObject(schema) || Array.isArray(schema)) return 'it needs a JSON Schema, such as { type: "integer" }';
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Worker threads have no other use for it.
  const { Ajv } = require('ajv') as typeof import('ajv');
  try {
    new Ajv({ meta: false, validateSchema: false, validateFormats: false, strict: false, strictSchema: true })
      .addKeyword('verbatim')
      .addKeyword({
        keyword: 'quantity',
        code: ({ schema: quantity }) => {
          if (quantity !== 'time' && quantity !== 'voltage') throw new Error('a quantity is "time" or "voltage"');
        },
      })
      .compile(schema);
    return undefined;
  } catch (error) {
    return (error as Error).message.replace('strict mode: ', '');
  }
}

export function faultsOfBlock(block: LoadedBlock): string[] {
  if (!isObject(block) || !Array.isArray(block.ports)) return ['must return { design, ports } from "load"'];
  const { cost = 0, blindStep = 1 } = block;
  const uncopyable = findUncopyable(block.design);
  return [
    ...faultsOfPorts(block.ports).slice(0, SHOWN_PORT_FAULTS),
    ...(uncopyable
      ? [
          `returns a design that cannot be copied to a thread: ${uncopyable}; keep plain data there, and build the rest in "start"`,
        ]
      : []),
    ...(Number.isFinite(cost) && cost >= 0
      ? []
      : [`gives the cost ${inspect(cost)}, which is no number of nanoseconds`]),
    ...(Number.isSafeInteger(blindStep) && blindStep > 0
      ? []
      : [`gives the blindStep ${inspect(blindStep)}, which is no whole number of ticks above 0`]),
    ...(['nodes', 'leastDelays', 'passesThrough'] as const).flatMap((method) =>
      block[method] === undefined || typeof block[method] === 'function'
        ? []
        : `gives a "${method}" that is not a function`,
    ),
  ];
}

function faultsOfPorts(ports: readonly PortDefinition[]): string[] {
  const seen = new Set<string>();
  return Array.from(ports).flatMap((port, place) => {
    if (!isObject(port) || typeof port.name !== 'string' || port.name === '') return `gives port ${place} no name`;
    const name = formatBitName(port);
    const { direction, kind = 'logic', index = 0 } = port;
    if (!['input', 'output', 'inout'].includes(direction))
      return `gives port "${name}" the direction ${inspect(direction)}, not input, output or inout`;
    if (!['logic', 'voltage'].includes(kind))
      return `gives port "${name}" the kind ${inspect(kind)}, not logic or voltage`;
    if (!Number.isInteger(index)) return `gives port "${name}" an index that is not a whole number`;
    return seen.size === seen.add(name).size ? `lists port "${name}" twice` : [];
  });
}

/** A class instance counts too, since its copy would lose its methods. */
function findUncopyable(design: unknown): string | undefined {
  const paths = new Map<unknown, string>([[design, 'design']]);
  for (const [value, path] of paths) {
    if (typeof value === 'function' || typeof value === 'symbol') return `${path} is a ${typeof value}`;
    if (!isObject(value) || types.isTypedArray(value)) continue;
    const className = (Object.getPrototypeOf(value) as object | null)?.constructor.name ?? 'Object';
    if (!COPYABLE_CLASSES.includes(className)) return `${path} is an instance of ${className}`;
    for (const [key, part] of Object.entries(types.isMap(value) || types.isSet(value) ? [...value] : value)) {
      const isPlain = !isObject(part) && typeof part !== 'function' && typeof part !== 'symbol';
      if (!isPlain && !paths.has(part)) paths.set(part, `${path}.${key}`);
    }
  }
  return undefined;
}
