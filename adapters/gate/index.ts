import { type Adapter, EngineSimulation, Logic } from '../../backplane/contract';
import type { GateOptions } from './declaration';
import type { GateDesign } from './design';
import { divisionOf } from './division';
import { modelOf } from './model';
import { readCircuit } from './read';
import { GateEngine } from './run/engine';

const INITIAL_VALUES = { 0: Logic.Zero, 1: Logic.One, x: Logic.X };

// eslint-disable-next-line @typescript-eslint/no-require-imports -- Most runs need no SPICE reader.
const levels = (): typeof import('./levels') => require('./levels') as typeof import('./levels');

export const gateAdapter: Adapter<GateDesign, GateOptions> = {
  load(request) {
    const { delay = 0, initial = 'x', violatedGoesToX = false } = request.options;
    const settings = { delay, initial: INITIAL_VALUES[initial], violatedGoesToX };
    const { circuit, format, cells, facts } = readCircuit(request);
    const model = modelOf(circuit, settings, request.diagnostics);
    const block = { circuit, cells, request, settings, facts };
    return {
      ...model,
      facts: { ...model.facts, ...facts },
      naming: { declaresBuses: format === 'verilog' },
      splitting: {
        division: divisionOf(circuit, settings, model.design),
        split: request.options.levels && levels().splitByLevel(block, levels().selectLevels(circuit, request)),
        asCircuit: (adapter, at, circuitLoader) =>
          levels().splitByLevel(
            { ...block, facts: {}, request: { ...request, circuitLoader } },
            levels().selectAll(circuit, adapter, at),
          )!,
      },
    };
  },

  start(design, host) {
    return new EngineSimulation(design.ports.length, host.output, (output) => new GateEngine(design, host, output));
  },
};
