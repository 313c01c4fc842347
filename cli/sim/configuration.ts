import { relative, resolve } from 'node:path';
import { stringify } from 'yaml';
import { readSources } from '../../adapters/gate/bench/sources';
import type { BenchOptions } from '../../adapters/gate/declaration';
import { mayBeVerilog } from '../../adapters/gate/read';
import { didYouMean, inputError } from '../../base/diagnostic';
import { formatTime } from '../../base/units';
import type { FlatSource } from '../../support/bench/source';
import { typesIn } from '../../support/bench/words';
import type { BenchArguments } from './arguments';

const PICOSECOND = 1000;
/** An SDF file is rounded to the precision of the Verilog, as in any simulator, unless that is coarser than this. */
const COARSEST_FOR_SDF = 10 * PICOSECOND;

export interface Extras {
  /** Where the bench runs. */
  readonly workFolder: string;
  readonly reach?: readonly string[];
  readonly traceAll?: boolean;
  readonly timeout?: string;
  /** Whether anything may run as transistors, which needs picoseconds. */
  readonly hasLevels: boolean;
}

/** The configuration that does what the arguments say, for a file in `home`. Throws an InputError. */
export function configurationOf(given: BenchArguments, extras: Extras, home: string): { text: string; block: string } {
  const { folder, defines, tops, timescale, relativeInclude, libraryExtensions } = given;
  const files = given.files.map(({ name, at }) => ({ path: resolve(folder, name), at }));
  if (!files.some(mayBeVerilog))
    throw inputError('no-netlist', 'no Verilog file is named', undefined, 'as in "tutti sim tb.v design.v cells.v"');
  const fromWork = (name: string): string => shortest(extras.workFolder, resolve(folder, name));
  const bench: BenchOptions = {
    folder: relative(home, extras.workFolder) || undefined,
    tops: tops.slice(1),
    includes: [...(folder === extras.workFolder ? [] : ['.']), ...given.includes].map(fromWork),
    libraries: given.libraries.map(fromWork),
    libraryExtensions,
    relativeInclude,
    timescale,
    reach: extras.reach,
    specify:
      given.compilerArguments.findLast((one) => /^-g(no-)?specify$/.test(one)) === '-gno-specify' ? false : undefined,
    traceAll: extras.traceAll,
  };
  const { source } = readSources({ folder: home, files, options: { bench, defines } });
  const names = source.modules.map(({ name }) => name);
  const unknown = tops.find((top) => !names.includes(top) && !/\bprogram\b/.test(source.code));
  if (unknown !== undefined)
    throw inputError('unknown-top', `there is no module "${unknown}"`, undefined, didYouMean(unknown, names));
  const block = tops[0] ?? likelyTop(source);
  const { compilerArguments, simulatorArguments, runArguments } = given;
  const isFromSdf = (path: string): boolean => /\.sdf(\.gz)?$/i.test(path);
  const needsPicoseconds =
    extras.hasLevels ||
    files.some((file) => !mayBeVerilog(file) && !isFromSdf(file.path) && !/\.sdc$/i.test(file.path)) ||
    (source.finestFs > COARSEST_FOR_SDF &&
      (files.some((file) => !mayBeVerilog(file)) || source.code.includes('$sdf_annotate')));
  const tick = needsPicoseconds ? Math.min(source.finestFs, PICOSECOND) : source.finestFs;
  const options = {
    adapter: 'gate',
    files: files.map(({ path }) => shortest(home, path)),
    top: tops[0],
    defines,
    corner: given.corner,
    levelOptions: stated({
      icarus: stated({ compilerArguments, simulatorArguments, runArguments, timeout: extras.timeout }),
    }),
  };
  const blocks = { [block]: { ...stated(options), bench: stated(bench) } };
  return {
    block,
    text: stringify({ resolution: formatTime(1, tick).replace(' ', ''), blocks }, { aliasDuplicateObjects: false }),
  };
}

function shortest(from: string, path: string): string {
  const inside = relative(from, path) || '.';
  return inside.length <= path.length ? inside : path;
}

/** Without what is absent or empty. */
function stated(options: object): object {
  const isEmpty = (value: unknown): boolean =>
    value === undefined || (typeof value === 'object' && Object.keys(value!).length === 0);
  return Object.fromEntries(Object.entries(options).filter(([, value]) => !isEmpty(value)));
}

/** It names the block, and so stands first in the names of instances. Icarus still runs every top. */
function likelyTop({ modules }: FlatSource): string {
  const names = new Set(modules.map(({ name }) => name));
  const portless = modules.filter(({ text }) =>
    /^\w+\s+(\\\S+|[\w$]+)\s*(#\s*\([^;]*?\)\s*)?(\(\s*\)\s*)?;/.test(text),
  );
  const types = new Map(
    (portless.length > 0 ? portless : modules).map(({ name, text }) => [
      name,
      [...typesIn(text)].filter((type) => names.has(type) && type !== name),
    ]),
  );
  const used = new Set([...types.values()].flat());
  const unused = [...types.keys()].filter((name) => !used.has(name));
  return unused.find((name) => types.get(name)!.length > 0) ?? unused.at(0) ?? 'bench';
}
