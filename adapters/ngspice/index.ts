import type { Adapter, LoadRequest, Model } from '../../backplane/contract';
import { Diagnostics } from '../../base/diagnostic';
import { resolvePins } from '../../netlist/pins';
import { boundaryOf, type Circuit, flatten, flattenInstances, readSpice } from '../../netlist/spice';
import { flattenCells } from '../../netlist/spice/cell-deck';
import { PinLoads } from '../../netlist/spice/pin-load';
import { readMeasures } from '../../netlist/spice/measure';
import { type Override, overridesOf } from '../../netlist/spice/variation';
import { attach } from './attach';
import { checkDesign } from './check';
import type { NgspiceOptions } from './declaration';
import type { Design } from './design';
import { loadsOf } from './loads';
import { mergeModels, sharedSettingsOf } from './merge';
import { modelOfBlock } from './model';
import { type Block, BlockWriter } from './read/block';
import { branchesOf } from './read/branches';
import { Outline } from './read/outline';
import { optionLines, setupOf } from './read/setup';
import { NgspiceSimulation } from './simulation';

export const ngspiceAdapter: Adapter<Design, NgspiceOptions> = {
  load(request) {
    const { files, options, diagnostics } = request;
    const outline = new Outline(files, diagnostics, overridesIn(request));
    const circuit = flatten(outline, diagnostics, { top: options.top, topAt: request.locate('top') });
    const boundary = boundaryOf(circuit);
    const pins = resolvePins(boundary, request);
    for (const { name, node, direction, at } of pins.pins) {
      if (direction !== 'input' || !boundary.drivenNodes.has(node)) continue;
      const hint = 'remove the source, or list the node under "outputs"';
      diagnostics.error('driven-input', `"${name}" is an input, but the deck also sets its voltage`, at, hint);
    }
    const clock =
      circuit.top === undefined && circuit.nodes.find(({ name, scope }) => scope.length === 0 && /^time$/i.test(name));
    if (clock)
      diagnostics.error(
        'reserved-name',
        'ngspice cannot tell a node called "time" from time itself',
        clock.at,
        'rename it',
      );
    return build({ outline, circuit, pins, isWholeDeck: circuit.top === undefined }, circuit, request, (faults) =>
      readSpice(files, faults, { top: options.top, overrides: overridesIn(request) }),
    );
  },

  start: (design, host) => new NgspiceSimulation(design, host),

  circuits: {
    load(deck, request) {
      // The block that cut the cells out has read these files, and warned of them.
      const outline = new Outline(deck.library.files, new Diagnostics(), overridesIn(request));
      const declared = deck.pins.map(({ net, at }) => ({ name: net, at }));
      const circuit = flattenInstances(outline, deck.instances, declared, new Diagnostics());
      const unloaded = deck.pins.map((pin) => ({ ...pin, drivenPins: [] }));
      const named = flattenCells({ ...deck, library: outline, pins: unloaded }, request.diagnostics);
      const loads = new PinLoads(deck.library, request.diagnostics, {});
      const loadFarads = deck.pins.map(({ drivenPins }, pin) =>
        drivenPins.reduce((farads, driven) => farads + loads.faradsOf(driven), named.loadFarads[pin]),
      );
      return build(
        { outline, circuit, pins: named.blockPins, loadFarads, isWholeDeck: false },
        named.circuit,
        request,
        (faults) => flattenCells(deck, faults).circuit,
      );
    },
    merge: mergeModels,
    attach,
  },
};

function overridesIn(request: LoadRequest<NgspiceOptions>): Override[] {
  return overridesOf(request.options.parameters, (...path) => request.locate(...path));
}

function build(
  parts: Omit<Block, 'supplyVolts' | 'options' | 'at'>,
  named: Circuit,
  request: LoadRequest<NgspiceOptions>,
  readFully: (diagnostics: Diagnostics) => Circuit,
): Model<Design> {
  const block = {
    ...parts,
    supplyVolts: request.supplyVolts,
    options: optionLines(request),
    at: request.locate('files'),
  };
  const setup = setupOf(block.outline, request);
  request.diagnostics.throwIfErrors();
  const model = modelOfBlock(block, setup, named, request.diagnostics);
  checkDesign(model.design, block.at, request.diagnostics);
  const { mosfets, resistors, capacitors, others } = block.circuit;
  const { measureCards, parameters } = block.outline;
  const analog = {
    size: mosfets.length + resistors.length + capacitors.length + others.length,
    sharedSettings: sharedSettingsOf(setup, new BlockWriter(block).settings()),
    ...loadsOf(block, named, readFully),
    currents: () => branchesOf(block, named).map(({ current }) => current),
    measures: readMeasures(measureCards, { parameters, startSeconds: setup.startSeconds }, request.diagnostics),
  };
  return { ...model, analog };
}
