import type { LoadRequest } from '../../backplane/contract';
import { readBench } from '../../netlist/bench';
import { inputError } from '../../netlist/diagnostic';
import type { GateCircuit } from '../../netlist/gates';
import { type FileRequest, formatOf, readText } from '../../netlist/text';
import { readVerilog } from '../../netlist/verilog';
import type { GateOptions } from './declaration';

export type NetlistFormat = 'verilog' | 'bench';

const FORMATS = new Map<string, NetlistFormat>([
  ['.v', 'verilog'],
  ['.vh', 'verilog'],
  ['.vg', 'verilog'],
  ['.gv', 'verilog'],
  ['.sv', 'verilog'],
  ['.svh', 'verilog'],
  ['.bench', 'bench'],
]);

/** Reads a block's files into one circuit, or throws an InputError. */
export function readCircuit(request: LoadRequest<GateOptions>): { circuit: GateCircuit; format: NetlistFormat } {
  const { files, options, diagnostics, femtosecondsPerTick } = request;
  const format = netlistFormatOf(request);
  const { top, defines, corner } = options;
  const topAt = request.locate('top');
  const circuit =
    format === 'verilog'
      ? readVerilog(files, { top, topAt, defines, corner, femtosecondsPerTick }, diagnostics)
      : readBench(readText(files[0]), diagnostics);
  diagnostics.throwIfErrors();
  return { circuit, format };
}

function netlistFormatOf(request: LoadRequest<GateOptions>): NetlistFormat {
  const { block, files, diagnostics } = request;
  const extensions = [...FORMATS.keys()].join(', ');
  if (files.length === 0) {
    throw inputError(
      'no-netlist',
      `block "${block}" has no netlist`,
      request.locate('files'),
      'list one under "files"',
    );
  }
  const formatOfFile = ({ path }: FileRequest): NetlistFormat | undefined => FORMATS.get(formatOf(path));
  const format = files.map(formatOfFile).find((known) => known !== undefined);
  let seen = 0;
  for (const file of files) {
    const { path, at } = file;
    if (formatOfFile(file) === undefined) {
      const hint = `it goes by the extension, one of ${extensions}`;
      diagnostics.error('unknown-format', `the gate adapter cannot read "${path}"`, at, hint);
    } else if (seen++ > 0 && (format !== 'verilog' || formatOfFile(file) !== format)) {
      const message = `"${path}" cannot share a block with the netlist before it`;
      diagnostics.error('too-many-netlists', message, at, 'only Verilog files can be combined; give it its own block');
    }
  }
  diagnostics.throwIfErrors();
  return format as NetlistFormat;
}
