import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Workbench } from '../case';
import { parseBench } from '../generators/logic-circuit';
import { toResettableSelfTest } from '../generators/resettable-self-test';
import { parseSdfCells, withoutWireDelays, withTypicalValues } from '../generators/sdf';
import { toTimedModels } from '../generators/sky130-models';
import { measure } from '../measure';
import { publicCircuit } from '../paths';
import { OPENSTA, YOSYS } from '../peers';
import { type Design, readGzipped } from './design';

export const SKY130_CIRCUIT = 'b14';
const CIRCUIT = publicCircuit(`itc99/${SKY130_CIRCUIT}.bench`);
const LIBERTY = publicCircuit('sky130/cells/sky130hd_tt.lib.gz');
const MODELS = publicCircuit('sky130/cells/sky130_hd.v');
const PRIMITIVES = publicCircuit('sky130/cells/sky130_hd_primitives.v');
export const SKY130_FILES = [CIRCUIT, LIBERTY, MODELS, PRIMITIVES];
export const SKY130_TOOLS = [YOSYS, OPENSTA];

export const SKY130_PERIOD_PS = 10_000;
/** With the delays that OpenSTA gives wires by the library's wire-load model, and with those at 0. */
export const WIRES_SDF = 'wires.sdf';
export const CELLS_SDF = 'dut.sdf';
const CLOCK_BUFFER = 'sky130_fd_sc_hd__clkbuf_4';
/** A real flow keeps these from the mapper too: power gating, probes and delay lines. */
const SPECIAL_CELL = /^\s*cell \("sky130_fd_sc_hd__(?:lpflow|probe|macro|dly|clkdly)/;

const SYNTHESIS = `read_liberty -lib mapping.lib
read_verilog rtl.v
synth -flatten -top dut
dfflibmap -liberty mapping.lib
abc -liberty mapping.lib -script +strash;dch;map,-G,250;topo;buffer,-p,-N,10;upsize;dnsize
splitnets
opt_clean -purge
rename -enumerate
write_verilog -noattr -noexpr dut.v
`;

const TIMING = `read_liberty cells.lib
read_verilog dut.v
link_design dut
create_clock -period ${SKY130_PERIOD_PS / 1000} clk
set_propagated_clock clk
report_checks -format end
write_sdf -digits 3 -divider . sta.sdf
exit
`;

export const FROM_LIBERTY: Design = { name: 'liberty', files: ['dut.v', 'cells.lib'], periodPs: SKY130_PERIOD_PS };

/** Tutti reads the library's models as they are. A peer needs them with `specify` blocks. */
export function fromModels(sdf: string): { tutti: Design; peer: Design } {
  const design = (...files: string[]): Design => ({ name: 'models', files, periodPs: SKY130_PERIOD_PS });
  return { tutti: design('dut.v', PRIMITIVES, MODELS, sdf), peer: design('dut.v', 'timed-cells.v', sdf) };
}

function withoutSpecialCells(liberty: string): string {
  const groups = liberty.slice(0, liberty.lastIndexOf('}')).split(/^(?=\s*cell \()/m);
  return `${groups.filter((group) => !SPECIAL_CELL.test(group)).join('')}}\n`;
}

/** Maps and times the circuit, off the clock. Leaves the designs' files, and returns the number of cells. */
export async function mapToSky130(bench: Workbench): Promise<number> {
  const liberty = readGzipped(LIBERTY);
  bench.write('cells.lib', liberty);
  bench.write('mapping.lib', withoutSpecialCells(liberty));
  bench.write('rtl.v', toResettableSelfTest(parseBench(readFileSync(CIRCUIT, 'utf8')), CLOCK_BUFFER));
  bench.write('synthesis.ys', SYNTHESIS);
  bench.write('timing.tcl', TIMING);
  await measure([YOSYS.program, '-q', 'synthesis.ys'], bench.folder);
  await measure([OPENSTA.program, '-no_init', '-no_splash', 'timing.tcl'], bench.folder);

  const sdf = withTypicalValues(readFileSync(join(bench.folder, 'sta.sdf'), 'utf8'));
  const cells = parseSdfCells(sdf);
  bench.write(WIRES_SDF, sdf);
  bench.write(CELLS_SDF, withoutWireDelays(sdf));
  bench.write('timed-cells.v', toTimedModels(readFileSync(MODELS, 'utf8'), readFileSync(PRIMITIVES, 'utf8'), cells));
  return cells.length;
}
