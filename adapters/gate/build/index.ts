import type { Diagnostics } from '../../../base/diagnostic';
import type { GateCircuit } from '../../../netlist/gates';
import { type BlockDesign, isPrompt } from '../cell-design';
import { isImmediate, listNames, nameOf, type Node, NONE, Op } from '../design';
import { orderNodes } from '../order';
import { MAX_UDP_INPUTS } from '../udp';
import { chooseForms } from './cell-shapes';
import type { CellForm } from './cells';
import { warnOfImplied } from './delayed-nets';
import { type BuildSettings, type Lowered, lowerCircuit, timingOf } from './lower';
import { drawCellStates, drawFirstValues } from './random-start';

export type { BuildSettings } from './lower';

/** Turns a circuit into what the engine runs. Opens the cells that cannot run whole, and draws random first values. */
export function buildDesign(
  circuit: GateCircuit,
  settings: BuildSettings,
  diagnostics: Diagnostics,
): Pick<Lowered, 'design' | 'ports' | 'owners'> {
  const forms = chooseForms(circuit, settings);
  refuseWideUdps(circuit, diagnostics);
  const lower = (): Lowered => {
    const { seed } = settings;
    drawFirstValues(circuit, seed);
    const result = lowerCircuit(circuit, settings, timingOf(circuit), forms);
    if (seed === undefined) return result;
    return { ...result, design: { ...result.design, drawnStates: drawCellStates(circuit, result.design, seed) } };
  };
  let lowered = lower();
  const looped = cellsOnLoops(lowered.design);
  if (looped.size > 0) {
    for (const cell of looped) {
      circuit.cells.open(cell, 'it lies on a loop without delay');
      forms[cell] = undefined;
    }
    lowered = lower();
  }
  warnOfImplied(circuit, impliedIn(circuit, lowered, forms), diagnostics);
  warnOfFloating(circuit, lowered.design, lowered.floating, diagnostics);
  return lowered;
}

/** Only the primitives' way of running can iterate a loop within the instant. */
function cellsOnLoops(design: BlockDesign): Set<number> {
  const { ops, details, closed } = design;
  if (closed.shapes.length === 0) return new Set();
  const members = ops.map((_, node) => (isImmediate(design, node) || isPrompt(design, node) ? 1 : 0));
  const { order, loops } = orderNodes(design, members);
  const nodes = loops.flatMap(({ start, end }) => [...order.subarray(start, end)]);
  return new Set(nodes.filter((node) => ops[node] === Op.CellOutput).map((node) => details[node]));
}

function refuseWideUdps({ udpTables }: GateCircuit, diagnostics: Diagnostics): void {
  for (const { name, inputCount, at } of udpTables) {
    if (inputCount <= MAX_UDP_INPUTS) continue;
    const message = `primitive "${name}" has ${inputCount} inputs, and the most is ${MAX_UDP_INPUTS}`;
    diagnostics.error('primitive-too-wide', message, at, 'split it into smaller primitives');
  }
  diagnostics.throwIfErrors();
}

/** The modules with implied delayed nets, each with its first instance. */
function impliedIn(
  { scopeCells, cells }: GateCircuit,
  { implied }: Lowered,
  forms: readonly (CellForm | undefined)[],
): Map<string, number> {
  const scopes = new Map<string, number>();
  const note = (name: string, scope: number): unknown => scopes.set(name, Math.min(scope, scopes.get(name) ?? scope));
  for (const { scope } of implied) note(scopeCells[scope], scope);
  forms.forEach((form, cell) => form?.impliedIn.forEach((name) => note(name, cells.scopes.get(cell))));
  return scopes;
}

function warnOfFloating(
  circuit: GateCircuit,
  design: BlockDesign,
  floating: readonly Node[],
  diagnostics: Diagnostics,
): void {
  const nodes = floating.filter((node) => design.nodeNames[node] !== NONE);
  if (nodes.length === 0) return;
  const list = listNames(
    nodes.slice(0, 10).flatMap((node) => nameOf(design, node) ?? []),
    nodes.length,
  );
  diagnostics.warn(
    'undriven-net',
    nodes.length === 1 ? `net ${list} is read but never driven` : `nets ${list} are read but never driven`,
    circuit.scopeLocations[design.names.scopes[design.nodeNames[nodes[0]]]],
    'gates read such a net as x; look for a misspelt name or an unconnected pin',
  );
}
