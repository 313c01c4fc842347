import { dirname } from 'node:path';
import { Diagnostics, formatLocation, InputError, type Location } from '../diagnostic';
import { GateCircuit, TOP_SCOPE } from '../gates';
import { type FileRequest, readText } from '../text';
import type { Corner } from './context';
import type { CellSource } from './external-cells';
import { Lexer } from './lexer';
import { DesignLibrary } from './library';
import { parseFile } from './parser';
import { Preprocessor } from './preprocessor';
import { Sources } from './sources';

export type { Corner } from './context';
export type { CellSource, ExternalCell, ExternalPort } from './external-cells';

export interface VerilogOptions {
  /** May be left out where only one module can be meant. */
  readonly top?: string;
  /** Where a fault in the choice of the top module is reported. */
  readonly topAt?: Location;
  readonly defines?: Readonly<Record<string, string>>;
  /** Of `min:typ:max`; `typ` by default. */
  readonly corner?: Corner;
  readonly femtosecondsPerTick: number;
  /** Supplies the cells that the Verilog files leave undefined or empty. */
  readonly cells?: CellSource;
}

/** Reads the files in order, as one design. Warnings go to `diagnostics`; all errors are thrown in one InputError. */
export function readVerilog(
  files: readonly FileRequest[],
  options: VerilogOptions,
  diagnostics: Diagnostics,
): GateCircuit {
  const found = new Diagnostics();
  const circuit = found.attempt(() => elaborate(files, options, found));
  // A module that is compiled for several sets of parameters would repeat its faults.
  const distinct = new Map(
    found.all.map((entry) => [`${entry.at && formatLocation(entry.at)} ${entry.message}`, entry]),
  );
  const errors = [...distinct.values()].filter(({ severity }) => severity === 'error');
  for (const entry of distinct.values()) if (entry.severity === 'warning') diagnostics.all.push(entry);
  if (!circuit) throw new InputError(errors);
  return circuit;
}

function elaborate(
  files: readonly FileRequest[],
  options: VerilogOptions,
  diagnostics: Diagnostics,
): GateCircuit | undefined {
  const { top, topAt, defines = {}, corner = 'typ', femtosecondsPerTick, cells } = options;
  const sources = new Sources();
  const library = new DesignLibrary(
    { sources, diagnostics, corner, femtosecondsPerTick, warningCounts: new Map() },
    cells,
  );
  const preprocessor = new Preprocessor(sources, defines, [...new Set(files.map(({ path }) => dirname(path)))]);
  for (const file of files) {
    diagnostics.attempt(() => {
      preprocessor.open(readText(file));
      for (const definition of parseFile(new Lexer(preprocessor, sources), diagnostics)) library.add(definition);
    });
  }
  if (diagnostics.hasErrors) return undefined;
  const { template, at } = library.compileTop(top, topAt ?? files[0]?.at);
  if (!template || diagnostics.hasErrors) return undefined;
  const circuit = new GateCircuit(template.name, at);
  template.stamp(circuit, TOP_SCOPE, []);
  return circuit;
}
