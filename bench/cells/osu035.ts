import type { Workbench } from '../case';
import { publicCircuit } from '../paths';
import { type Design, readGzipped } from './design';

const NETLIST = publicCircuit('osu035/s38417/dut.v.gz');
const SDF = publicCircuit('osu035/s38417/dut.sdf.gz');
/** Where Debian's qflow-tech-osu035 puts them. */
export const OSU035_MODELS = '/usr/share/qflow/tech/osu035/osu035_stdcells.v';
export const S38417_FILES = [NETLIST, SDF, OSU035_MODELS];
export const S38417: Design = { name: 'cells', files: ['dut.v', OSU035_MODELS, 'dut.sdf'], periodPs: 10_000 };

export function readS38417(): { netlist: string; sdf: string } {
  return { netlist: readGzipped(NETLIST), sdf: readGzipped(SDF) };
}

/** The peers read no gzipped files, so neither side is given any. */
export function unpackS38417(bench: Workbench): { netlist: string; sdf: string } {
  const texts = readS38417();
  bench.write('dut.v', texts.netlist);
  bench.write('dut.sdf', texts.sdf);
  return texts;
}
