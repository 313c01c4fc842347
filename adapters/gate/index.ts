import { type Adapter, EngineSimulation } from '../../backplane/contract';
import type { BlockDesign } from './cell-design';
import type { GateOptions } from './declaration';
import { divisionOf } from './division';
import { modelOf } from './model';
import { readCircuit } from './read';
import { GateEngine } from './run/engine';
import { settingsOf } from './settings';

// eslint-disable-next-line @typescript-eslint/no-require-imports -- Most runs need no SPICE reader.
const levels = (): typeof import('./levels') => require('./levels') as typeof import('./levels');

export const gateAdapter: Adapter<BlockDesign, GateOptions> = {
  load(request) {
    const { circuit, format, cells, facts, constraints } = readCircuit(request, true);
    const settings = settingsOf(request, circuit, constraints);
    if (request.options.levels) levels().openMovedCells(circuit, Object.keys(request.options.levels));
    const model = modelOf(circuit, settings, request.diagnostics, constraints);
    const block = { circuit, cells, request, settings, facts };
    return {
      ...model,
      facts: { ...model.facts, ...facts },
      naming: { declaresBuses: format === 'verilog' },
      splitting: {
        division: divisionOf(circuit, settings, model.design),
        split: request.options.levels && levels().splitByLevel(block, levels().selectLevels(circuit, request)),
        asCircuit: (adapter, at, circuitLoader) => {
          circuit.cells.openAll('the block runs on another adapter');
          return levels().splitByLevel(
            { ...block, facts: {}, request: { ...request, circuitLoader } },
            levels().selectAll(circuit, adapter, at),
          )!;
        },
      },
    };
  },

  isSavable: true,

  start(design, host) {
    return new EngineSimulation(design.ports.length, host.output, (output) => new GateEngine(design, host, output));
  },
};
