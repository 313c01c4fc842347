import { basename, join } from 'node:path';
import { Diagnostics } from '../../../base/diagnostic';
import { pathOf, readSpice } from '../../../netlist/spice';
import { scratch } from '../../harness/outside';

export const MODELS = '.model nch nmos vto=0.6\n.model pch pmos vto=-0.7\n';

export function describeFault({ at, message, hint }) {
  return `${at ? `${basename(at.file)}:${at.line}:${at.column} ` : ''}${message}${hint ? ` (${hint})` : ''}`;
}

/** Reads `deck.sp`, which may include the other files. */
export function read(deck, options = {}, otherFiles = {}) {
  const folder = scratch({ 'deck.sp': deck, ...otherFiles });
  const diagnostics = new Diagnostics();
  const circuit = diagnostics.attempt(() => readSpice([{ path: join(folder, 'deck.sp') }], diagnostics, options));
  const faults = diagnostics.all.map((fault) => describeFault(fault).replaceAll(folder + '/', ''));
  return { ...circuit, faults, names: (...nodes) => nodes.map((node) => pathOf(circuit.nodes[node])).join(' ') };
}
