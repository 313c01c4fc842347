import type { LoadRequest } from '../../backplane/contract';
import { type FileRequest, formatOf, readText, type SourceText } from '../../base/text';
import { TimingEditor } from '../../netlist/annotation/editor';
import { readBench } from '../../netlist/bench';
import { readBlif } from '../../netlist/blif';
import { type GateCircuit, type Scope, TOP_SCOPE } from '../../netlist/gates';
import { LibertyCells, looksLikeLiberty } from '../../netlist/liberty';
import { SupplyNames } from '../../netlist/names';
import type { Constraints } from '../../netlist/sdc/constraints';
import { annotateFromSdf } from '../../netlist/sdf';
import { readSpef } from '../../netlist/spef';
import { type Corner, readVerilog, type VerilogOptions } from '../../netlist/verilog';
import type { GateOptions } from './declaration';

export type NetlistFormat = 'verilog' | 'blif' | 'bench';

/** Transistor-level files are for the instances that run at another level, and are not read here. */
type Format = NetlistFormat | 'liberty' | 'sdf' | 'spef' | 'sdc' | 'transistors';

export type ReadRequest = Pick<
  LoadRequest<GateOptions>,
  'block' | 'files' | 'options' | 'diagnostics' | 'femtosecondsPerTick' | 'locate'
>;

export interface ReadCircuit {
  readonly circuit: GateCircuit;
  /** Of the top module. */
  readonly format: NetlistFormat;
  /** What Liberty, SPEF and SDF files annotated, for the report. */
  readonly facts: Readonly<Record<string, unknown>>;
  readonly cells?: LibertyCells;
  /** Absent if the block has no SDC file. */
  readonly constraints?: Constraints;
}

const EXTENSIONS: Record<Format, readonly string[]> = {
  verilog: ['.v', '.vh', '.vg', '.gv', '.sv', '.svh'],
  blif: ['.blif', '.eblif'],
  bench: ['.bench'],
  liberty: ['.lib', '.liberty'],
  sdf: ['.sdf'],
  spef: ['.spef', '.dspef', '.rspef'],
  sdc: ['.sdc'],
  transistors: ['.sp', '.spi', '.spice', '.cir', '.ckt', '.cdl', '.mod', '.model', '.pm', '.inc', '.prm'],
};
const FORMATS = new Map(
  Object.entries(EXTENSIONS).flatMap(([format, extensions]) => extensions.map((one) => [one, format as Format])),
);
const SPICE_CARD = /^[ \t]*\.(model|subckt|lib|inc|include|param)\s/im;

const sdcReader = (): typeof import('../../netlist/sdc') =>
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most runs need no Tcl.
  require('../../netlist/sdc') as typeof import('../../netlist/sdc');

const formatOfFile = ({ path }: FileRequest): Format | undefined => FORMATS.get(formatOf(path));
const isNetlist = (format?: Format): format is NetlistFormat =>
  format === 'verilog' || format === 'blif' || format === 'bench';

export const isGateNetlist = (file: FileRequest): boolean => isNetlist(formatOfFile(file));

/** Whatever is of no other format that the adapter knows. */
export const mayBeVerilog = (file: FileRequest): boolean => (formatOfFile(file) ?? 'verilog') === 'verilog';

export type ReadSettings = VerilogOptions & {
  readonly corner: Corner;
  readonly cells?: LibertyCells;
  readonly supplies: SupplyNames;
};

export interface DelayFile {
  readonly file: FileRequest;
  /** The instance that it is for. By default, those of the module that it names. */
  readonly scope?: Scope;
  readonly corner?: Corner;
}

export const delayFilesOf = ({ files }: ReadRequest): DelayFile[] =>
  files.filter((file) => formatOfFile(file) === 'sdf').map((file) => ({ file }));

/** Reads the block's Liberty files. Its library cells are closed only on request. */
export function readSettings(request: ReadRequest, closesCells: boolean): ReadSettings {
  const { top, defines, supplies, corner = 'typ' } = request.options;
  const cells = readLibraries(request);
  const isAnnotated = cells !== undefined || delayFilesOf(request).length > 0;
  return {
    supplies: new SupplyNames(supplies, cells?.supplies),
    top,
    topAt: request.locate('top'),
    defines,
    corner,
    femtosecondsPerTick: request.femtosecondsPerTick,
    cells,
    closedCells: !closesCells ? undefined : isAnnotated ? 'all' : 'timed',
  };
}

/** Reads a block's files into one circuit, or throws an InputError. */
export function readCircuit(request: ReadRequest, closesCells = false): ReadCircuit {
  const { files, diagnostics } = request;
  const format = netlistFormatOf(request);
  const settings = readSettings(request, closesCells);
  const netlists = files.filter(isGateNetlist);
  const circuit =
    format === 'bench'
      ? readBench(readText(netlists[0]), diagnostics)
      : (format === 'blif' ? readBlif : readVerilog)(netlists, settings, diagnostics);
  diagnostics.throwIfErrors();
  return { format, ...annotate(circuit, request, settings, delayFilesOf(request)) };
}

/** Applies the block's other files to its circuit. `design` is the instance that its SDC files are written for. */
export function annotate(
  circuit: GateCircuit,
  { files, options, diagnostics }: ReadRequest,
  settings: ReadSettings,
  delayFiles: readonly DelayFile[],
  design = TOP_SCOPE,
): Omit<ReadCircuit, 'format'> {
  const { cells, corner } = settings;
  const sdcFiles = files.filter((file) => formatOfFile(file) === 'sdc');
  const sdc = sdcFiles.length > 0 ? sdcReader().readSdc(sdcFiles, circuit, settings, diagnostics, design) : undefined;
  const constraints = sdc?.constraints;
  const spefFiles = files.filter((file) => formatOfFile(file) === 'spef');
  if (spefFiles.length > 0 && !cells) {
    const message = 'parasitics have no effect without a Liberty file';
    diagnostics.warn('spef-ignored', message, spefFiles[0].at, 'add the library of the cells to "files"');
  }
  if (!cells && delayFiles.length === 0) return { circuit, constraints, facts: {} };
  // Each source of timing overrides the one before: specify blocks, Liberty, and then SDF files in their order.
  const editor = new TimingEditor(circuit);
  const spef = cells && spefFiles.length > 0 ? readSpef(spefFiles, editor, corner, diagnostics) : undefined;
  const liberty = cells?.annotate(editor, {
    ...settings,
    inputSlew: options.inputSlew,
    surroundings: sdc?.surroundings,
    parasitics: spef?.parasitics,
    hasDelayFile: delayFiles.length > 0,
  });
  const sdf = delayFiles.map(({ file, scope, corner: own = corner }) =>
    diagnostics.attempt(() => annotateFromSdf(file, editor, { ...settings, corner: own }, diagnostics, scope)),
  );
  diagnostics.throwIfErrors();
  return {
    circuit,
    cells,
    constraints,
    facts: { ...(liberty && { liberty }), ...(spef && { spef: spef.summaries }), ...(sdf.length > 0 && { sdf }) },
  };
}

export function spiceFilesOf({ files }: ReadRequest): FileRequest[] {
  return files.filter((file) => {
    const format = formatOfFile(file);
    return format === 'liberty' ? isSpice(readText(file)) : format === 'transistors' && formatOf(file.path) !== '.prm';
  });
}

function isSpice(source: SourceText): boolean {
  return !looksLikeLiberty(source) && SPICE_CARD.test(source.text);
}

/** SPICE model libraries have the same extension as Liberty files. */
function readLibraries({ files, diagnostics }: ReadRequest): LibertyCells | undefined {
  let cells: LibertyCells | undefined;
  for (const file of files.filter((one) => formatOfFile(one) === 'liberty')) {
    diagnostics.attempt(() => {
      const source = readText(file);
      if (!isSpice(source)) (cells ??= new LibertyCells(diagnostics)).add(source);
    });
  }
  diagnostics.throwIfErrors();
  return cells;
}

/** The format of the top module. Verilog files beside a BLIF file supply its cells. */
function netlistFormatOf(request: ReadRequest): NetlistFormat {
  const { block, files, diagnostics } = request;
  const formats = files.map(formatOfFile);
  if (formats.every((format) => format !== undefined && !isNetlist(format))) {
    diagnostics.error(
      'no-netlist',
      `block "${block}" has no netlist`,
      request.locate('files'),
      'list one under "files"',
    );
  }
  files.forEach(({ path, at }, index) => {
    if (formats[index] === undefined) {
      const hint = `it goes by the extension, one of ${[...FORMATS.keys()].join(', ')}`;
      diagnostics.error('unknown-format', `the gate adapter cannot read "${path}"`, at, hint);
    } else if (formats[index] === 'bench' && formats.filter((format) => format !== 'sdc').length > 1) {
      diagnostics.error('bench-not-alone', `"${path}" must be the only file of its block`, at, 'give it its own block');
    }
  });
  diagnostics.throwIfErrors();
  return formats.filter(isNetlist).find((format) => format !== 'verilog') ?? 'verilog';
}
