import { resolve } from 'node:path';
import type { LoadRequest } from '../../../backplane/contract';
import { type Preprocessed, preprocess } from '../../../support/bench/preprocess';
import { DEFAULT_TIMESCALE } from '../../../support/hdl/verilog';
import type { GateOptions } from '../declaration';
import { mayBeVerilog } from '../read';

export type SourceRequest = Pick<LoadRequest<Pick<GateOptions, 'bench' | 'defines'>>, 'folder' | 'files' | 'options'> &
  Partial<Pick<LoadRequest, 'locate'>>;

/** Where a block's simulator runs, and its relative paths start. */
export const folderOf = ({ folder, options }: SourceRequest): string => resolve(folder, options.bench?.folder ?? '');

/** A bench is read as Icarus reads it, and a netlist with macros as the gate adapter does. Throws an InputError. */
export function readSources(request: SourceRequest): Preprocessed {
  const { bench, defines = {} } = request.options;
  return preprocess({
    folder: folderOf(request),
    files: request.files.filter(mayBeVerilog),
    defines,
    includes: bench?.includes ?? [],
    libraries: bench?.libraries ?? [],
    extensions: ['.v', ...(bench?.libraryExtensions ?? [])],
    includesBeside: bench?.relativeInclude ?? !bench,
    timescale: bench ? (bench.timescale ?? '1s/1s') : DEFAULT_TIMESCALE,
    keepsSpecify: bench?.specify ?? true,
    keepsAttributes: !bench,
    at: request.locate?.('files'),
  });
}
