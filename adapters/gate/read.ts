import type { LoadRequest } from '../../backplane/contract';
import { readBench } from '../../netlist/bench';
import { readBlif } from '../../netlist/blif';
import type { GateCircuit } from '../../netlist/gates';
import { formatOf, readText } from '../../netlist/text';
import { readVerilog } from '../../netlist/verilog';
import type { GateOptions } from './declaration';

export type NetlistFormat = 'verilog' | 'blif' | 'bench';

const FORMATS = new Map<string, NetlistFormat>([
  ...['.v', '.vh', '.vg', '.gv', '.sv', '.svh'].map((extension) => [extension, 'verilog'] as const),
  ['.blif', 'blif'],
  ['.eblif', 'blif'],
  ['.bench', 'bench'],
]);

/** Reads a block's files into one circuit, or throws an InputError. */
export function readCircuit(request: LoadRequest<GateOptions>): { circuit: GateCircuit; format: NetlistFormat } {
  const { files, options, diagnostics, femtosecondsPerTick } = request;
  const format = netlistFormatOf(request);
  const { top, defines, corner } = options;
  const settings = { top, topAt: request.locate('top'), defines, corner, femtosecondsPerTick };
  const circuit =
    format === 'bench'
      ? readBench(readText(files[0]), diagnostics)
      : (format === 'blif' ? readBlif : readVerilog)(files, settings, diagnostics);
  diagnostics.throwIfErrors();
  return { circuit, format };
}

/** The format of the top module. Verilog files beside a BLIF file supply its cells. */
function netlistFormatOf(request: LoadRequest<GateOptions>): NetlistFormat {
  const { block, files, diagnostics } = request;
  if (files.length === 0) {
    diagnostics.error(
      'no-netlist',
      `block "${block}" has no netlist`,
      request.locate('files'),
      'list one under "files"',
    );
  }
  const formats = files.map(({ path }) => FORMATS.get(formatOf(path)));
  files.forEach(({ path, at }, index) => {
    if (formats[index] === undefined) {
      const hint = `it goes by the extension, one of ${[...FORMATS.keys()].join(', ')}`;
      diagnostics.error('unknown-format', `the gate adapter cannot read "${path}"`, at, hint);
    } else if (formats[index] === 'bench' && files.length > 1) {
      diagnostics.error('bench-not-alone', `"${path}" must be the only file of its block`, at, 'give it its own block');
    }
  });
  diagnostics.throwIfErrors();
  return formats.find((format) => format !== 'verilog') ?? 'verilog';
}
