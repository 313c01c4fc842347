import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithFlow, OSU } from '../../harness/osu-flow';
import { readBlock, unplaced } from './harness';

const DESIGN = String.raw`
module stage(clk, d, q); input clk, d; output q; wire n;
  DFFPOSX1 r(.CLK(clk), .D(d), .Q(n)); INVX1 i(.A(n), .Y(q));
endmodule
module top(clk, other, rn, in, out); input clk, other, rn; input [1:0] in; output [1:0] out; wire a, b, c, late;
  BUFX2 tree(.A(other), .Y(late));
  DFFSR \core.r[0] (.CLK(clk), .D(in[0]), .R(rn), .S(rn), .Q(a));
  LATCH keep(.CLK(late), .D(in[1]), .Q(b));
  NAND2X1 mix(.A(a), .B(b), .Y(c));
  stage u0(.clk(clk), .d(c), .q(out[0])); stage u1(.clk(late), .d(a), .q(out[1]));
endmodule`;

const SDC = String.raw`
set ::env(PERIOD) 8
create_clock [get_ports clk] -name main -period $::env(PERIOD)
create_clock -period 12.5 -waveform {1 4} other
create_generated_clock -name half -source clk -divide_by 2 [get_pins u0/r/Q]
set place [lsearch [all_inputs] [get_port clk]]
set data [lreplace [all_inputs] $place $place]
set_input_delay [expr $::env(PERIOD) * 20 / 100] -clock [get_clocks main] $data
set_input_delay -max 2.25 -clock other -clock_fall -add_delay {in[1]}
set_output_delay -min -0.5 -clock main [all_outputs]
set_output_delay -max 1.5 -clock main out
set_clock_uncertainty -setup 0.25 main
set_clock_uncertainty -from main -to half -hold 0.125
set_clock_groups -name apart -asynchronous -group {main half} -group other
set_propagated_clock [all_clocks]
set_timing_derate -early 0.95
set_timing_derate -late -data -cell_delay 1.125
set_false_path -hold -from [get_ports rn]
set_false_path -rise_from [get_clocks main] -through [get_pins mix/A] -through [get_nets c] -fall_to [get_pins u*/r/D]
set_multicycle_path 2 -setup -from [get_cells core.r*] -to [get_cells u1/r]
set_multicycle_path 1 -hold -end -from [get_pins keep/CLK]
set_driving_cell -lib_cell INVX1 -pin Y -input_transition_rise 0.1 {in[0]}
set_input_transition 0.4 clk
set_load 0.2 [all_outputs]
set_max_fanout 10 [current_design]
`;

const QUERIES = [
  'get_cells *',
  'get_cells -hierarchical r',
  'get_cells u?/*',
  'get_cells -regexp {u[0-9]}',
  'get_pins */CLK',
  'get_pins -hierarchical */CLK',
  'get_pins -of_objects [get_cells mix]',
  'get_nets u0/*',
  'get_ports {in[*] out}',
  'all_inputs',
  'all_registers',
  'all_registers -level_sensitive',
  'all_registers -edge_triggered -data_pins',
  // Not of DFFSR, whose set and reset OpenSTA takes for clocks, since the library checks one against the other.
  'all_registers -clock other -clock_pins',
  'all_registers -async_pins',
  'all_registers -clock other -output_pins',
];

const read = (sdc, more = {}) => readBlock({ 'top.v': DESIGN, 'top.sdc': sdc, ...more }, { libraries: [OSU.liberty] });

function sta(folder, commands) {
  const script = `read_liberty ${OSU.liberty}\nread_verilog top.v\nlink_design top\nread_sdc top.sdc\n${commands}\n`;
  writeFileSync(join(folder, 'run.tcl'), script);
  return execFileSync('sta', ['-no_splash', '-no_init', '-exit', 'run.tcl'], { cwd: folder, encoding: 'utf8' });
}

/** With every list in one order. */
const sorted = (value) =>
  JSON.parse(JSON.stringify(unplaced(value)), (key, inner) =>
    Array.isArray(inner) && key !== 'through'
      ? inner.sort((a, b) => JSON.stringify(a).localeCompare(JSON.stringify(b)))
      : inner,
  );

describeWithFlow('SDC beside OpenSTA', () => {
  it('reads the same from a script as from what write_sdc makes of it', () => {
    const original = read(SDC);
    expect(sta(original.folder, 'write_sdc written.sdc')).toBe('');
    const written = read(readFileSync(join(original.folder, 'written.sdc'), 'utf8'));
    expect([original.messages, written.messages]).toEqual([[], []]);
    expect(original.constraints.exceptions).toHaveLength(4);
    expect(sorted(written.constraints)).toEqual(sorted(original.constraints));
    expect(written.circuit.cells.values.view()).toEqual(original.circuit.cells.values.view());
  });

  it('finds the same objects', () => {
    const clocks = 'create_clock -period 1 clk; create_clock -period 1 other\n';
    const { constraints, folder } = read(
      clocks + QUERIES.map((query) => `set_false_path -through [${query}]`).join('\n'),
    );
    writeFileSync(join(folder, 'top.sdc'), clocks);
    const listed = QUERIES.map(
      (query) => `foreach one [${query}] { puts -nonewline "[get_full_name $one] " }; puts ""`,
    );
    const lines = sta(folder, listed.join('\n')).replaceAll('\\', '').replaceAll('/', '.').split('\n');
    const found = constraints.exceptions.map(({ through }) => Object.values(through[0]).flat().sort());
    expect(QUERIES.map((query, place) => [query, found[place]])).toEqual(
      QUERIES.map((query, place) => [query, lines[place].trim().split(' ').sort()]),
    );
  });

  it('loads an output as OpenSTA does, unless an SDF file gives that delay', () => {
    const delayOf = ({ circuit }) => {
      const { cells, scopeNames } = circuit;
      return cells.valuesOf(cells.at(scopeNames.indexOf('i')))[0];
    };
    const loaded = read('set_units -capacitance fF\nset_load 200 [all_outputs]');
    writeFileSync(join(loaded.folder, 'top.sdc'), 'set_load 0.2 [all_outputs]');
    const report = sta(loaded.folder, 'report_dcalc -digits 4 -from u0/i/A -to u0/i/Y');
    expect(Math.abs(delayOf(loaded) - 1000 * Number(/A v -> Y \^[^]*?Delay = ([\d.]+)/.exec(report)[1]))).toBeLessThan(
      3,
    );
    const annotated = (instance) =>
      read('set_load 0.2 [all_outputs]', {
        'top.sdf': `(DELAYFILE (DIVIDER /) (CELL (CELLTYPE "INVX1") (INSTANCE ${instance}) (DELAY (ABSOLUTE (IOPATH A Y (0.007))))))`,
      });
    expect(['u0/i', 'u1/i'].map(annotated).map(delayOf)).toEqual([7, delayOf(loaded)]);
  });
});
