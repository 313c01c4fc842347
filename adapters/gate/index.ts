import { type Adapter, EngineSimulation, Logic } from '../../backplane/contract';
import type { GateOptions } from './declaration';
import type { GateDesign } from './design';
import { modelOf } from './model';
import { readCircuit } from './read';
import { GateEngine } from './run/engine';

const INITIAL_VALUES = { 0: Logic.Zero, 1: Logic.One, x: Logic.X };

export const gateAdapter: Adapter<GateDesign, GateOptions> = {
  load(request) {
    const { delay = 0, initial = 'x', violatedGoesToX = false } = request.options;
    const settings = { delay, initial: INITIAL_VALUES[initial], violatedGoesToX };
    const { circuit, format } = readCircuit(request);
    return { ...modelOf(circuit, settings, request.diagnostics), declaresBuses: format === 'verilog' };
  },

  start(design, host) {
    return new EngineSimulation(design.ports.length, host.output, (output) => new GateEngine(design, host, output));
  },
};
