import { type Adapter, type Division, EngineSimulation, type Model } from '../../backplane/contract';
import { resolvePins } from '../../netlist/pins';
import { boundaryOf, readSpice } from '../../netlist/spice';
import { flattenCells } from '../../netlist/spice/cell-deck';
import { attach } from './circuit/attach';
import { buildModel } from './circuit/build';
import type { Design } from './circuit/design';
import { mergeModels } from './circuit/merge';
import type { SwecOptions } from './declaration';
import { SwecEngine } from './engine';

export { buildModel, type BuildSettings } from './circuit/build';

export const swecAdapter: Adapter<Design, SwecOptions> = {
  load(request) {
    const { files, options, diagnostics, supplyVolts, femtosecondsPerTick } = request;
    const circuit = readSpice(files, diagnostics, { top: options.top, topAt: request.locate('top') });
    const pins = resolvePins(boundaryOf(circuit), request);
    const accuracy = options.accuracy ?? 'normal';
    return divisible(buildModel(circuit, pins, { supplyVolts, femtosecondsPerTick, accuracy, diagnostics }));
  },

  isSavable: true,

  start(design, host) {
    return new EngineSimulation(design.ports.length, host.output, (output) => new SwecEngine(design, host, output));
  },

  circuits: {
    load(deck, { options, diagnostics, supplyVolts, femtosecondsPerTick }) {
      const { circuit, blockPins } = flattenCells(deck, diagnostics);
      const accuracy = options.accuracy ?? 'normal';
      return divisible(buildModel(circuit, blockPins, { supplyVolts, femtosecondsPerTick, accuracy, diagnostics }));
    },
    merge: mergeModels,
    attach,
  },
};

function divisible(whole: Model<Design>): Model<Design> {
  const division: Division = {
    size: whole.design.transistors.length,
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most runs have no use for it.
    open: (sharedPorts) => (require('./partition') as typeof import('./partition')).openDesign(whole, sharedPorts),
  };
  return { ...whole, splitting: { division } };
}
