import {
  type Adapter,
  type Division,
  EngineSimulation,
  type LoadRequest,
  type Model,
  type Port,
} from '../../backplane/contract';
import { inputError } from '../../base/diagnostic';
import { type FileRequest, formatOf } from '../../base/text';
import { readProcess } from '../../netlist/irsim/prm';
import { flattenCells } from '../../netlist/spice/cell-deck';
import { findComponents } from './components';
import type { SwitchOptions } from './declaration';
import { SwitchEngine } from './engine';
import { findPresetNodes } from './initial-state';
import { loadSim } from './load-sim';
import { loadFlatCircuit, loadSpice } from './load-spice';
import { knownDevices, type LoadedNetlist, type Loading } from './loading';
import { modelOfDesign } from './model';
import type { SwitchDesign } from './network';
import { BUILT_IN_PROCESS } from './process';
import { warnOfBiasNodes, warnOfUndrivenNodes } from './undriven';

/** SPICE files go by many extensions, so any that is not known as something else is taken for one. */
const FOREIGN_FORMATS = /^\.(v|sv|vh|vhd|vhdl|bench|blif|sdf|vcd|yaml|yml|json|cmd|ext|mag)$/;

export const switchAdapter: Adapter<SwitchDesign, SwitchOptions> = {
  load: (request) => modelOf(loadNetlist(request), request),

  isSavable: true,

  start(design, host): EngineSimulation {
    return new EngineSimulation(design.ports.length, host.output, (output) => new SwitchEngine(design, host, output));
  },

  circuits: {
    load(deck, request): Model<SwitchDesign> {
      const loading = { ...processOf(request), netlists: deck.library.files };
      const { capga, cappa, subparea } = loading.process.parameters;
      const { circuit, blockPins } = flattenCells(deck, request.diagnostics, {
        ...knownDevices(loading.process, request.options.devices),
        // A picofarad to the square micron is a farad to the square metre.
        gateFaradsPerSquareMetre: subparea ? capga - cappa : capga,
      });
      return modelOf(loadFlatCircuit(circuit, blockPins, loading), request);
    },
  },
};

function modelOf(netlist: LoadedNetlist, request: LoadRequest<SwitchOptions>): Model<SwitchDesign> {
  const { builder, pins, transistorCount, namedNodes, names } = netlist;
  request.diagnostics.throwIfErrors();
  const network = builder.finish();
  warnOfUndrivenNodes(network, netlist, request);
  warnOfBiasNodes(network, netlist, request);
  const design: SwitchDesign = {
    network,
    components: findComponents(network),
    ports: pins.map(({ node, direction }) => ({ node, isInput: direction === 'input' })),
    namedNodes,
  };
  // Every output stores charge, so it has to know what the other drivers of its net do.
  const ports = pins.map(({ name, index, direction, at }): Port => ({
    name,
    index,
    direction,
    kind: 'logic',
    readsBack: direction === 'output',
    at,
  }));
  const model = modelOfDesign(design, ports, transistorCount, names);
  return { ...model, splitting: { division: divisionOf(model, transistorCount) } };
}

function divisionOf(whole: Model<SwitchDesign>, transistorCount: number): Division {
  const isPreset = findPresetNodes(whole.design.network).length > 0;
  return {
    size: transistorCount,
    obstacle: isPreset ? 'its initial voltages must settle through all of it at once' : undefined,
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most runs have no use for it.
    open: (sharedPorts) => (require('./partition') as typeof import('./partition')).openNetwork(whole, sharedPorts),
  };
}

function loadNetlist(request: LoadRequest<SwitchOptions>): LoadedNetlist {
  const { files, diagnostics } = request;
  const ofFormat = (pattern: RegExp): FileRequest[] => files.filter(({ path }) => pattern.test(formatOf(path)));
  const sims = ofFormat(/^\.(sim|al)$/);
  const decks = ofFormat(/^(?!\.(sim|al|prm)$)/);
  const hint = 'give it .sim files or SPICE files, and at most one .prm file';
  for (const { path, at } of ofFormat(FOREIGN_FORMATS)) {
    diagnostics.error(
      'unknown-format',
      `the switch engine does not read ${formatOf(path)} files`,
      at,
      formatOf(path) === '.cmd' ? 'a script goes under "stimulus", as in { cmd: test.cmd }' : hint,
    );
  }
  diagnostics.throwIfErrors();
  if (sims.length > 0 === decks.length > 0) {
    const message = sims.length > 0 ? 'a block cannot mix .sim and SPICE files' : 'the block has no netlist';
    throw inputError('unknown-format', message, decks[0]?.at ?? request.locate('files'), hint);
  }
  const loading = processOf(request);
  return sims.length > 0 ? loadSim({ ...loading, netlists: sims }) : loadSpice({ ...loading, netlists: decks });
}

function processOf(request: LoadRequest<SwitchOptions>): Omit<Loading, 'netlists'> {
  const { files, diagnostics } = request;
  const [processFile, secondProcess] = files.filter(({ path }) => formatOf(path) === '.prm');
  if (secondProcess)
    throw inputError('unknown-format', 'a block has only one process', secondProcess.at, 'keep one .prm file');
  const process = processFile ? readProcess(processFile, diagnostics) : BUILT_IN_PROCESS;
  return { request, process, processAt: processFile && (processFile.at ?? request.locate('files')) };
}
