import type { Diagnostics } from '../diagnostic';
import type { GateCircuit } from '../gates';
import type { FileRequest } from '../text';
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
