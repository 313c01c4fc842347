import { type Adapter, EngineSimulation, type LoadRequest, type Model } from '../../backplane/contract';
import { Diagnostics, InputError } from '../../base/diagnostic';
import type { BlockDesign } from './cell-design';
import type { GateOptions } from './declaration';
import { divisionOf } from './division';
import { modelOf } from './model';
import { readCircuit, type ReadCircuit } from './read';
import { GateEngine } from './run/engine';
import { settingsOf } from './settings';

// eslint-disable-next-line @typescript-eslint/no-require-imports -- Most runs need no SPICE reader.
const levels = (): typeof import('./levels') => require('./levels') as typeof import('./levels');

// eslint-disable-next-line @typescript-eslint/no-require-imports -- Most runs need no Icarus.
const withIcarus = (): typeof import('./bench') => require('./bench') as typeof import('./bench');

export const gateAdapter: Adapter<BlockDesign, GateOptions> = {
  load(request) {
    const { bench, levels: moves = {} } = request.options;
    if (bench || Object.values(moves).includes('icarus')) return withIcarus().loadWithIcarus(request, loadGates);
    const diagnostics = new Diagnostics();
    const read = diagnostics.attempt(() => readCircuit({ ...request, diagnostics }, true));
    const isBehavioural = diagnostics.all.some(({ code }) => code === 'unsupported-verilog');
    const withMacros = isBehavioural && withIcarus().tryWithMacros(request, loadGates);
    if (withMacros) return withMacros;
    request.diagnostics.all.push(...diagnostics.all);
    if (!read) throw new InputError(request.diagnostics.all);
    return loadGates(read, request);
  },

  isSavable: true,

  start(design, host) {
    return new EngineSimulation(design.ports.length, host.output, (output) => new GateEngine(design, host, output));
  },
};

function loadGates(
  { circuit, format, cells, facts, constraints }: ReadCircuit,
  request: LoadRequest<GateOptions>,
): Model<BlockDesign> {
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
}
