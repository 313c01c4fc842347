import { join } from 'node:path';
import { Diagnostics } from '../../../base/diagnostic';
import { readText } from '../../../base/text';
import { TimingEditor } from '../../../netlist/annotation/editor';
import { LibertyCells } from '../../../netlist/liberty';
import { readSpef } from '../../../netlist/spef';
import { readVerilog } from '../../../netlist/verilog';
import { loadFiles } from '../../adapters/gate/harness';
import { scratch } from '../../harness/outside';

/** Loads a gate block from texts, by file name. */
export function loadTexts(files, options = {}) {
  const folder = scratch(files);
  return loadFiles(
    Object.keys(files).map((name) => join(folder, name)),
    options,
  );
}

/** The first error with which the files are refused, as `line: message`. */
export function refusal(files) {
  try {
    loadTexts(files);
  } catch (error) {
    return `${error.diagnostics[0].at.line}: ${error.diagnostics[0].message}`;
  }
}

/** A library in picoseconds and femtofarads, whose body starts on line 2. */
export const library = (body) => `library (test) { time_unit : "1ps"; capacitive_load_unit (1, ff);\n${body}\n}\n`;
export const inputs = (...names) => `pin (${names}) { direction : input; }`;
export const output = (name, formula, more = '') =>
  `pin (${name}) { direction : output; function : "${formula}"; ${more} }`;

/** A timing group with scalar tables. */
export function timing(relatedPin, attributes, tables) {
  const groups = Object.entries(tables).map(([kind, value]) => `${kind} (scalar) { values ("${value}"); }`);
  return `timing () { related_pin : "${relatedPin}"; ${attributes} ${groups.join(' ')} }`;
}

/** A block that is one cell. */
export const loadCell = (body, options = {}) =>
  loadTexts({ 'top.v': '', 'cells.lib': library(`cell (CELL) { ${body} }`) }, { top: 'CELL', ...options });

export const summaries = (violations) => violations.map(({ kind, tick, slack }) => `${kind} ${tick} ${slack}`);

/** The module `top` with open cells, timed in femtoseconds. */
export function timedCircuit(netlists, libraries, spefFiles = [], surroundings, corner = 'max') {
  const diagnostics = new Diagnostics();
  const requests = (paths) => paths.map((path) => ({ path }));
  const cells = new LibertyCells(diagnostics);
  for (const file of requests(libraries)) cells.add(readText(file));
  const settings = { top: 'top', corner, femtosecondsPerTick: 1, cells, surroundings };
  const editor = new TimingEditor(readVerilog(requests(netlists), settings, diagnostics));
  const spef = spefFiles.length > 0 ? readSpef(requests(spefFiles), editor, corner, diagnostics) : undefined;
  cells.annotate(editor, { ...settings, parasitics: spef?.parasitics });
  return editor.circuit;
}
