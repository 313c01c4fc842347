import { dirname, extname, resolve } from 'node:path';
import { inspect } from 'node:util';
import { deserialize, serialize } from 'node:v8';
import { Diagnostics, InputError, inputError, type Location } from '../../base/diagnostic';
import { displayPath } from '../../base/text';
import type { FoundAdapter } from '../config/types';
import type { AnyAdapter, Host, LoadRequest, Model, Simulation } from '../contract';
import type { AdapterDefinition } from './define';
import { findFile, findPackage, isPath, loadModule, MODULE_EXTENSIONS, type OwnEntries } from './modules';
import { faultsOfBlock, faultsOfDefinition } from './shape';
import { messageOf, placeOf } from './user-faults';

/** Interpreted code of unknown size, in nanoseconds a cycle. */
const ASSUMED_COST = 2000;

/** The adapters that users bring, as one thread has loaded them. */
export class OutsideAdapters {
  /** By path. */
  private readonly loaded = new Map<string, AnyAdapter>();

  constructor(private readonly ownEntries: OwnEntries) {}

  /**
   * Loads the adapter that `name` means in the file `from`, as its source now stands. Its id is its path. Undefined if
   * the name can only be a misspelt built-in one.
   */
  find(name: string, from: string, at?: Location): FoundAdapter | undefined {
    const path = resolveOutside(name, from, at);
    if (path === undefined) return undefined;
    const definition = this.definitionAt(path, at);
    refuse(path, faultsOfDefinition(definition), at);
    this.loaded.set(path, adapt(path, definition));
    const { summary = '', options = {}, filesAreOptional } = definition;
    return { id: path, declaration: { summary, options, filesAreOptional } };
  }

  adapterAt(path: string): AnyAdapter {
    if (!this.loaded.has(path)) this.loaded.set(path, adapt(path, this.definitionAt(path)));
    return this.loaded.get(path)!;
  }

  private definitionAt(path: string, at?: Location): AdapterDefinition {
    const exported = loadModule(path, this.ownEntries, at) as { default?: unknown } | undefined;
    return (exported?.default ?? exported) as AdapterDefinition;
  }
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

function refuse(path: string, faults: readonly string[], at?: Location): void {
  const diagnostics = new Diagnostics();
  for (const fault of faults) diagnostics.error('bad-adapter', `adapter ${displayPath(path)} ${fault}`, at);
  diagnostics.throwIfErrors();
}

/** Fills in what a definition leaves out, and checks what it returns. */
function adapt(path: string, definition: AdapterDefinition): AnyAdapter {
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
      facts,
      nodes: () => attempt(() => block.nodes?.() ?? []),
      naming: { ignoresCase, declaresBuses: true },
      lookahead: {
        blindStep: abilities.nextActivity ? undefined : blindStep,
        // Types cannot hold an outside adapter to the rule of `Adapter`.
        leastDelays: block.leastDelays && abilities.settle ? leastDelays : undefined,
      },
      registerAnalysis: block.passesThrough && {
        passesThrough: (inputs) => attempt(() => block.passesThrough!(inputs)),
      },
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
