import { types } from 'node:util';
import { type Adapter, EngineSimulation, SimulationError } from '../../backplane/contract';
import { didYouMean, InputError, inputError, type Location } from '../../base/diagnostic';
import { displayPath, readText } from '../../base/text';
import { describe } from './analysis';
import type { ModelBuilder } from './api';
import { inSettlingOrder } from './assignment';
import { Builder, NOT_ASYNC } from './builder';
import type { ModelOptions } from './declaration';
import { Kernel } from './kernel';
import type { Services } from './services';

interface Recipe extends ModelOptions {
  readonly path: string;
  readonly femtosecondsPerTick: number;
  readonly supplyVolts: number;
}

interface ModelDesign extends Recipe {
  /** To tell whether the function builds the same block each time. */
  readonly outline: string;
}

type Locate = (...path: (string | number)[]) => Location | undefined;

export function createModelAdapter(services: Services): Adapter<ModelDesign, ModelOptions> {
  return {
    load(request) {
      const { files, options, femtosecondsPerTick, supplyVolts, diagnostics } = request;
      if (files.length !== 1) {
        const hint = 'name one module, which may import others';
        throw inputError('model-files', `a model has one file, not ${files.length}`, request.locate('files'), hint);
      }
      const recipe = { ...options, path: files[0].path, femtosecondsPerTick, supplyVolts };
      const { kernel, parametersRead } = build(recipe, services, (...path) => request.locate(...path));
      for (const name of Object.keys(options.parameters ?? {}).filter((given) => !parametersRead.has(given))) {
        const hint = didYouMean(name, parametersRead) ?? `it reads ${[...parametersRead].join(', ') || 'none'}`;
        diagnostics.error(
          'unknown-parameter',
          `the model has no parameter "${name}"`,
          request.locate('parameters', name),
          hint,
        );
      }
      const mayFloat = (): boolean => /(['"`])[01x]*z[01xz]*\1/i.test(readText(files[0]).text);
      return { ...describe(kernel), mayFloat, design: { ...recipe, outline: outlineOf(kernel) } };
    },

    start(design, host) {
      const { kernel } = build(design, services, () => undefined);
      if (outlineOf(kernel) !== design.outline) {
        throw new SimulationError(`${displayPath(design.path)} declares other signals than it did when it was loaded`);
      }
      const portCount = kernel.signals.reduce((count, { role, width }) => count + (role === 'inner' ? 0 : width), 0);
      return new EngineSimulation(portCount, host.output, (output) => kernel.connect(host, output, portCount));
    },
  };
}

/** The module is run afresh too, so that not even its top-level variables are shared between copies. */
function build(recipe: Recipe, services: Services, locate: Locate): { kernel: Kernel; parametersRead: Set<string> } {
  const model = findFunction(services.loadModule(recipe.path, locate('files', 0)), recipe, locate);
  const kernel = new Kernel(services, recipe.femtosecondsPerTick, recipe.supplyVolts);
  const builder = new Builder(kernel, structuredClone(recipe.parameters ?? {}), (name) => locate('parameters', name));
  try {
    if (types.isAsyncFunction(model)) throw new Error(NOT_ASYNC);
    if (types.isGeneratorFunction(model))
      throw new Error('a model is a plain function; pass generator functions to its "process"');
    model(builder);
  } catch (thrown) {
    if (thrown instanceof InputError) throw thrown;
    throw inputError('bad-model', services.messageOf(thrown), services.placeOf(thrown) ?? locate('files', 0));
  }
  const ordered = new Set(inSettlingOrder(kernel.assignments));
  const looped = kernel.assignments.filter((assignment) => assignment.target.delay === 0 && !ordered.has(assignment));
  if (looped.length > 0) {
    const names = looped.map(({ target }) => `"${target.name}"`).join(', ');
    throw inputError(
      'assign-loop',
      `the assigns of ${names} depend on a loop with no delay`,
      looped[0].at,
      'give a signal on the loop a delay, or keep the state with "on"',
    );
  }
  return { kernel, parametersRead: builder.parametersRead };
}

function findFunction(exported: unknown, { top, path }: Recipe, locate: Locate): (builder: ModelBuilder) => void {
  const entries = [['default', exported], ...Object.entries(exported ?? {})];
  const functions = new Map(entries.filter(([, value]) => typeof value === 'function') as [string, () => void][]);
  const names = [...functions.keys()];
  const found = functions.get(top ?? (names.length === 1 ? names[0] : 'default'));
  if (found) return found;
  const file = displayPath(path);
  if (names.length === 0) {
    throw inputError(
      'bad-model',
      `${file} exports no function`,
      locate('files', 0),
      'write "export default function (m) { ... }"',
    );
  }
  const choice = `name one of ${names.join(', ')} as "top"`;
  if (top === undefined)
    throw inputError('ambiguous-top', `${file} exports several functions`, locate('files', 0), choice);
  throw inputError(
    'unknown-top',
    `${file} exports no function "${top}"`,
    locate('top'),
    didYouMean(top, names) ?? choice,
  );
}

function outlineOf({ signals }: Kernel): string {
  return signals.map(({ name, role, kind, width, delay }) => [name, role, kind, width, delay].join()).join(' ');
}
