import type { CellNetlist, Instance } from './cell-netlist';

const INPUTS = ['clk', 'rst_n'];
const OUTPUTS = ['sig0', 'sig1'];

function instantiate({ type, name, pins }: Instance, prefix: string): string {
  const isShared = (net: string): boolean => INPUTS.includes(net) || net.includes("'");
  const connections = Object.entries(pins).map(([pin, net]) => `.${pin}(${isShared(net) ? '' : prefix}${net})`);
  return `${type} ${prefix}${name} (${connections.join(', ')});\n`;
}

/** A balanced tree, since a chain through a hundred tiles would take longer than a cycle. */
function* merge(output: string, tileCount: number): Generator<string> {
  const nets = Array.from({ length: tileCount }, (_, tile) => `t${tile}_${output}`);
  for (let next = 0; next + 1 < nets.length; next += 2) {
    const net = `${output}_${nets.length}`;
    yield `wire ${net};\nAND2X1 u_${net} (.A(${nets[next]}), .B(${nets[next + 1]}), .Y(${net}));\n`;
    nets.push(net);
  }
  yield `assign ${output} = ${nets.at(-1)!};\n`;
}

/**
 * Copies of an osu035 design as one flat module, a tile at a time. They share the clock and the reset, and each output
 * is the AND of that of all the copies, so the answers are the same for any number of them.
 */
export function* tiledNetlist({ wires, instances }: CellNetlist, tileCount: number): Generator<string> {
  yield `module dut (${[...INPUTS, ...OUTPUTS].join(', ')});\ninput ${INPUTS.join(', ')};\noutput ${OUTPUTS.join(', ')};\n`;
  for (let tile = 0; tile < tileCount; tile++)
    yield [...wires, ...OUTPUTS].map((wire) => `wire t${tile}_${wire};\n`).join('');
  for (let tile = 0; tile < tileCount; tile++) yield instances.map((cell) => instantiate(cell, `t${tile}_`)).join('');
  for (const output of OUTPUTS) yield* merge(output, tileCount);
  yield 'endmodule\n';
}

/** The SDF of `tiledNetlist`, from that of one copy as OpenSTA lays it out. The merging gates keep their models' delays. */
export function* tiledSdf(sdf: string, tileCount: number): Generator<string> {
  const wiresStart = sdf.search(/^ *\(INTERCONNECT/m);
  const wiresEnd = sdf.indexOf('\n', sdf.lastIndexOf('(INTERCONNECT')) + 1;
  const cellsStart = sdf.indexOf(' (CELL\n', wiresEnd);
  // A copy's outputs are no longer ports.
  const wires = sdf.slice(wiresStart, wiresEnd).replace(/^ *\(INTERCONNECT \S+ \w+ .*\n/gm, '');
  const cells = sdf.slice(cellsStart, sdf.lastIndexOf(')'));

  yield sdf.slice(0, wiresStart);
  for (let tile = 0; tile < tileCount; tile++) yield wires.replace(/ (?=\w+\.)/g, ` t${tile}_`);
  yield sdf.slice(wiresEnd, cellsStart);
  for (let tile = 0; tile < tileCount; tile++) yield cells.replaceAll('(INSTANCE ', `(INSTANCE t${tile}_`);
  yield ')\n';
}
