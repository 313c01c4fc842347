import { dirname, extname, resolve } from 'node:path';
import { inspect } from 'node:util';
import { deserialize, serialize } from 'node:v8';
import { Diagnostics, InputError, inputError, type Location } from '../../base/diagnostic';
import { displayPath } from '../../base/text';
import type { FoundAdapter } from '../config/types';
import type { Adapter, Host, LoadRequest, Model, Simulation } from '../contract';
import type { AdapterDefinition } from './define';
import { findFile, findPackage, isPath, loadModule, MODULE_EXTENSIONS } from './modules';
import { faultsOfBlock, faultsOfDefinition } from './shape';
import { messageOf, placeOf } from './user-faults';

/** Interpreted code of unknown size, in nanoseconds a cycle. */
const ASSUMED_COST = 2000;

/** This thread's adapters, by path. */
const loaded = new Map<string, Adapter>();

/**
 * Loads the adapter that `name` means in the file `from`, as its source now stands. Its id is its path. Undefined if
 * the name can only be a misspelt built-in one.
 */
export function findOutside(name: string, from: string, at?: Location): FoundAdapter | undefined {
  const path = resolveOutside(name, from, at);
  if (path === undefined) return undefined;
  const definition = definitionAt(path, at);
  refuse(path, faultsOfDefinition(definition), at);
  loaded.set(path, adapt(path, definition));
  const { summary = '', options = {}, filesAreOptional } = definition;
  return { id: path, declaration: { summary, options, filesAreOptional } };
}

export function outsideAdapter(path: string): Adapter {
  if (!loaded.has(path)) loaded.set(path, adapt(path, definitionAt(path)));
  return loaded.get(path)!;
}

function resolveOutside(name: string, from: string, at?: Location): string | undefined {
  const installed = isPath(name) ? undefined : findPackage(name, from);
  if (installed) return installed;
  if (isPath(name) || MODULE_EXTENSIONS.includes(extname(name))) {
    const path = resolve(dirname(from), name.replaceAll('\\', '/'));
    const file = findFile(path);
    if (file) return file;
    throw inputError(
      'missing-adapter',
      `there is no file ${displayPath(path)}`,
      at,
      'a path starts from the folder of the configuration',
    );
  }
  if (!/[-@/]/.test(name)) return undefined;
  const hint = `install it with "npm install ${name}" beside the configuration, or write a path such as ./${name}.js`;
  throw inputError('missing-adapter', `there is no adapter or installed package "${name}"`, at, hint);
}

function definitionAt(path: string, at?: Location): AdapterDefinition {
  const exported = loadModule(path, at) as { default?: unknown } | undefined;
  return (exported?.default ?? exported) as AdapterDefinition;
}

function refuse(path: string, faults: readonly string[], at?: Location): void {
  const diagnostics = new Diagnostics();
  for (const fault of faults) diagnostics.error('bad-adapter', `adapter ${displayPath(path)} ${fault}`, at);
  diagnostics.throwIfErrors();
}

/** Fills in what a definition leaves out, and checks what it returns. */
function adapt(path: string, definition: AdapterDefinition): Adapter {
  // Each instance gets a copy of its own, so that it runs the same on this thread as on any other.
  const start = (design: unknown, host: Host): Simulation =>
    definition.start(deserialize(Buffer.from(design as Uint8Array)), host);
  const load = (request: LoadRequest): Model => {
    const place = request.locate('adapter');
    const attempt = <Result>(step: () => Result): Result => {
      try {
        return step();
      } catch (error) {
        if (error instanceof InputError) throw error;
        const message = `the adapter of block "${request.block}" threw: ${messageOf(error)}`;
        throw inputError('adapter-threw', message, placeOf(error) ?? place);
      }
    };
    const faultsBefore = request.diagnostics.all.length;
    const block = attempt(() => definition.load(request));
    // Having reported a fault of the input, it need not return a usable block.
    if (request.diagnostics.all.slice(faultsBefore).some(({ severity }) => severity === 'error'))
      throw new InputError([]);
    refuse(
      path,
      attempt(() => faultsOfBlock(block)),
      place,
    );
    const { cost = ASSUMED_COST, blindStep = 1, ignoresCase, facts } = block;
    const design = serialize(block.design);
    const abilities = abilitiesOf((host) => start(design, host));
    const ports = block.ports.map((port) => ({ ...port, kind: port.kind ?? 'logic' }));
    const leastDelays = (inputs: readonly number[]): number[] => {
      const delays = attempt(() => Array.from(block.leastDelays!(inputs)));
      if (delays.length === ports.length && delays.every((delay) => typeof delay === 'number' && delay >= 0))
        return delays;
      refuse(
        path,
        [
          `gives the leastDelays ${inspect(delays)}; it must give each of its ${ports.length} ports a delay of 0 or more`,
        ],
        place,
      );
      return [];
    };
    return {
      design,
      ports,
      cost,
      blindStep: abilities.nextActivity ? undefined : blindStep,
      ignoresCase,
      facts,
      declaresBuses: true,
      nodes: () => attempt(() => block.nodes?.() ?? []),
      // Lookahead has an instant settled before all its inputs are in. Completing it instead would put those a delta late.
      leastDelays: block.leastDelays && abilities.settle ? leastDelays : undefined,
      passesThrough: block.passesThrough && ((inputs) => attempt(() => block.passesThrough!(inputs))),
    };
  };
  return { load, start };
}

/** Which optional methods an adapter's simulations have. The plan depends on it, so one is started to find out. */
function abilitiesOf(start: (host: Host) => Simulation): { settle: boolean; nextActivity: boolean } {
  const ignore = (): void => {};
  const voice = { output: ignore, violation: ignore, slack: ignore, warn: ignore, print: ignore, expectation: ignore };
  const abilities = { settle: false, nextActivity: false };
  try {
    const simulation = start({ ...voice, watchedNodes: [], sharedPorts: [] });
    abilities.settle = simulation.settle !== undefined;
    abilities.nextActivity = simulation.nextActivity !== undefined;
    simulation.finish?.();
  } catch {
    // The run meets the same fault, and reports it as the simulator's.
  }
  return abilities;
}
