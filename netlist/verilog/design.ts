import { dirname } from 'node:path';
import { Diagnostics, formatLocation, InputError, type Location } from '../../base/diagnostic';
import { RepeatedWarnings } from '../../base/repeated-warnings';
import { type FileRequest, formatOf, readText } from '../../base/text';
import { GateCircuit, TOP_SCOPE } from '../gates';
import { applyFirstValues } from '../gates/first-values';
import { SupplyNames } from '../names';
import { CellTypes, type ClosedCells } from './cell-types';
import type { Corner } from './context';
import type { CellSource } from './external-cells';
import { Lexer } from './lexer';
import { DesignLibrary } from './library';
import { parseFile } from './parse-file';
import { Preprocessor } from './preprocessor';
import { Sources } from './sources';
import type { Constant } from './symbols';
import type { Definition } from './syntax';
import type { StatedValue, Template } from './template';

export interface VerilogOptions {
  /** May be left out where only one module can be meant. */
  readonly top?: string;
  /** Where a fault in the choice of the top module is reported. */
  readonly topAt?: Location;
  /** New values for the parameters of the top module. */
  readonly parameters?: ReadonlyMap<string, Constant>;
  readonly defines?: Readonly<Record<string, string>>;
  /** Of `min:typ:max`; `typ` by default. */
  readonly corner?: Corner;
  readonly femtosecondsPerTick: number;
  /** Supplies the cells that the Verilog files leave undefined or empty. */
  readonly cells?: CellSource;
  /** The usual ones by default. */
  readonly supplies?: SupplyNames;
  /** Which library cells to leave closed: those whose models have timing, or all, since other files may time them. */
  readonly closedCells?: ClosedCells;
}

/** Modules that were read from another format, to be elaborated with the Verilog ones. */
export interface ForeignModules {
  readonly definitions: readonly Definition[];
  /** The top module, unless the options name one. */
  readonly top?: string;
}

/** Parses, chooses the top module, compiles it and stamps it into a circuit. */
export function readDesign(
  files: readonly FileRequest[],
  options: VerilogOptions,
  diagnostics: Diagnostics,
  readForeign?: (sources: Sources, diagnostics: Diagnostics) => ForeignModules,
): GateCircuit {
  const found = new Diagnostics();
  const sources = new Sources();
  const compiled = found.attempt(() => compile(files, options, sources, found, readForeign?.(sources, found)));
  // A module that is compiled for several sets of parameters would repeat its faults.
  const distinct = [
    ...new Map(found.all.map((one) => [`${one.at && formatLocation(one.at)} ${one.message}`, one])).values(),
  ];
  for (const one of distinct) if (one.severity === 'warning') diagnostics.all.push(one);
  if (!compiled) throw new InputError(distinct.filter(({ severity }) => severity === 'error'));
  const circuit = new GateCircuit(compiled.template.name, compiled.at);
  circuit.supplies = options.supplies ?? circuit.supplies;
  const types = options.closedCells && new CellTypes(options.closedCells, sources, circuit);
  const cellTypeOf = types && ((template: Template) => types.of(template));
  const firstValues: StatedValue[] = [];
  compiled.template.stamp({ circuit, sources, outerNets: [], firstValues, cellTypeOf }, TOP_SCOPE);
  const strays = new RepeatedWarnings();
  for (const at of new Set(applyFirstValues(circuit, firstValues).map((value) => value.at))) {
    const message = 'this init has no effect on a net that no flip-flop or latch drives';
    strays.add('init', () => ({ code: 'ignored-attribute', message, at: sources.locate(at) }));
  }
  strays.report(diagnostics);
  return circuit;
}

/** The syntax trees are garbage once this returns, before the circuit takes its memory. */
function compile(
  files: readonly FileRequest[],
  options: VerilogOptions,
  sources: Sources,
  diagnostics: Diagnostics,
  foreign?: ForeignModules,
): { template: Template; at?: Location } | undefined {
  const { top = foreign?.top, topAt, defines = {}, corner = 'typ', femtosecondsPerTick, cells } = options;
  const [supplies, repeated] = [options.supplies ?? new SupplyNames(), new RepeatedWarnings()];
  const library = new DesignLibrary(
    { sources, diagnostics, corner, femtosecondsPerTick, supplies, repeated, warningCounts: new Map() },
    cells,
  );
  for (const definition of foreign?.definitions ?? []) library.add(definition);
  const preprocessor = new Preprocessor(sources, defines, [...new Set(files.map(({ path }) => dirname(path)))]);
  for (const file of files) {
    diagnostics.attempt(() => {
      preprocessor.open(readText(file));
      const lexer = new Lexer(preprocessor, sources, formatOf(file.path).startsWith('.sv'));
      for (const definition of parseFile(lexer, diagnostics)) library.add(definition);
    });
  }
  if (diagnostics.hasErrors) return undefined;
  const { template, at } = library.compileTop(top, topAt ?? files[0]?.at, options.parameters);
  repeated.report(diagnostics);
  return template && !diagnostics.hasErrors ? { template, at } : undefined;
}
