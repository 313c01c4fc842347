import type { Diagnostics } from '../../base/diagnostic';
import type { FileRequest } from '../../base/text';
import type { GateCircuit } from '../gates';
import { readDesign, type VerilogOptions } from './design';

export type { Corner } from './context';
export type { VerilogOptions } from './design';
export type { CellSource, ExternalCell, ExternalPort } from './external-cells';

/** Reads the files in order, as one design. Warnings go to `diagnostics`; all errors are thrown in one InputError. */
export function readVerilog(
  files: readonly FileRequest[],
  options: VerilogOptions,
  diagnostics: Diagnostics,
): GateCircuit {
  return readDesign(files, options, diagnostics);
}
