import { type Adapter, type Division, EngineSimulation, type LoadRequest, type Model } from '../../backplane/contract';
import { resolvePins } from '../../netlist/pins';
import { boundaryOf, flatten, readLibrary } from '../../netlist/spice';
import type { Card } from '../../netlist/spice/cards';
import { type CellDeck, flattenCells } from '../../netlist/spice/cell-deck';
import { readMeasures } from '../../netlist/spice/measure';
import { ParameterScope } from '../../netlist/spice/parameters';
import { overridesOf } from '../../netlist/spice/variation';
import { attach } from './circuit/attach';
import { buildModel } from './circuit/build';
import type { Design } from './circuit/design';
import { mergeModels } from './circuit/merge';
import type { SwecOptions } from './declaration';
import { SwecEngine } from './engine';

export { buildModel, type BuildSettings } from './circuit/build';

function load(request: LoadRequest<SwecOptions>): Model<Design> {
  const { files, options, diagnostics, supplyVolts, femtosecondsPerTick } = request;
  const cards: Card[] = [];
  const overrides = overridesOf(options.parameters, (...path) => request.locate(...path));
  const library = readLibrary(files, diagnostics, { overrides, seed: request.seed, measures: cards });
  const circuit = flatten(library, diagnostics, { top: options.top, topAt: request.locate('top') });
  const startSeconds = circuit.transient?.startSeconds ?? 0;
  const measures = readMeasures(cards, { parameters: new ParameterScope(library.root), startSeconds }, diagnostics);
  const pins = resolvePins(boundaryOf(circuit), request);
  if (Object.keys(options.levels ?? {}).length > 0) {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most runs have no use for it.
    return (require('./levels') as typeof import('./levels')).splitDeck(
      { library, circuit, pins, measures },
      request,
      load,
    );
  }
  const accuracy = options.accuracy ?? 'normal';
  return divisible(buildModel(circuit, pins, { supplyVolts, femtosecondsPerTick, accuracy, diagnostics, measures }));
}

export const swecAdapter: Adapter<Design, SwecOptions> = {
  load,

  isSavable: true,

  start(design, host) {
    return new EngineSimulation(design.ports.length, host.output, (output) => new SwecEngine(design, host, output));
  },

  circuits: {
    load(deck, request) {
      const { options, diagnostics, supplyVolts, femtosecondsPerTick } = request;
      const { circuit, blockPins } = flattenCells(withVariations(deck, request), diagnostics);
      const accuracy = options.accuracy ?? 'normal';
      return divisible(buildModel(circuit, blockPins, { supplyVolts, femtosecondsPerTick, accuracy, diagnostics }));
    },
    merge: mergeModels,
    attach,
  },
};

function withVariations(deck: CellDeck, request: LoadRequest<SwecOptions>): CellDeck {
  const { options, seed, diagnostics } = request;
  if (!options.parameters) return { ...deck, library: { ...deck.library, seed } };
  const overrides = overridesOf(options.parameters, (...path) => request.locate(...path));
  return { ...deck, library: readLibrary(deck.library.files, diagnostics, { overrides, seed }) };
}

function divisible(whole: Model<Design>): Model<Design> {
  const division: Division = {
    size: whole.design.transistors.length,
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most runs have no use for it.
    open: (sharedPorts) => (require('./partition') as typeof import('./partition')).openDesign(whole, sharedPorts),
  };
  return { ...whole, splitting: { division } };
}
