import type { CellNetlist, Instance } from './cell-netlist';
import type { SdfCell, SdfPath } from './sdf';

/** A gate and its inputs: pins, or further gates. */
type Logic = readonly [kind: string, ...inputs: (string | Logic)[]];

/** The osu035 cells, without their drive strengths, in the fewest primitives. */
const LOGIC: Readonly<Record<string, Logic | undefined>> = {
  BUF: ['buf', 'A'],
  CLKBUF: ['buf', 'A'],
  INV: ['not', 'A'],
  AND2: ['and', 'A', 'B'],
  OR2: ['or', 'A', 'B'],
  NAND2: ['nand', 'A', 'B'],
  NAND3: ['nand', 'A', 'B', 'C'],
  NOR2: ['nor', 'A', 'B'],
  NOR3: ['nor', 'A', 'B', 'C'],
  XOR2: ['xor', 'A', 'B'],
  XNOR2: ['xnor', 'A', 'B'],
  AOI21: ['nor', ['and', 'A', 'B'], 'C'],
  AOI22: ['nor', ['and', 'A', 'B'], ['and', 'C', 'D']],
  OAI21: ['nand', ['or', 'A', 'B'], 'C'],
  OAI22: ['nand', ['or', 'A', 'B'], ['or', 'C', 'D']],
  MUX2: ['nor', ['and', 'A', 'S'], ['and', 'B', ['not', 'S']]],
};
const FLIP_FLOP = 'DFFSR';
const TIED_HIGH = "1'b1";

/** Negative delays count as 0, as they do on a path. */
function meanPs(delaysNs: readonly number[]): number {
  return Math.round((1000 * delaysNs.reduce((sum, delayNs) => sum + Math.max(0, delayNs), 0)) / delaysNs.length);
}

function toGates({ type, name, pins }: Instance, paths: readonly SdfPath[]): string[] {
  const logic = LOGIC[type.replace(/X?\d$/, '')];
  if (!logic) throw new Error(`no primitives are known for the cell ${type}`);
  const lines: string[] = [];
  const drive = ([kind, ...inputs]: Logic, output: string, stem: string, delay: string): string => {
    const nets = inputs.map((input, place) => {
      if (typeof input === 'string') return pins[input];
      const inner = `${stem}_${place}`;
      lines.push(`wire ${inner};`);
      return drive(input, inner, inner, '');
    });
    lines.push(`${kind} ${delay}(${output}, ${nets.join(', ')});`);
    return output;
  };
  const [risePs, fallPs] = [paths.map(({ riseNs }) => riseNs), paths.map(({ fallNs }) => fallNs)].map(meanPs);
  drive(logic, pins.Y, name, `#(${risePs}, ${fallPs}) `);
  return lines;
}

function toFlipFlop({ name, pins: { CLK, D, R, S, Q } }: Instance, paths: readonly SdfPath[]): string {
  if (R !== TIED_HIGH && S !== TIED_HIGH) throw new Error(`${name} has both a set and a reset`);
  const [force, value] = S === TIED_HIGH ? [R, 0] : [S, 1];
  const { riseNs, fallNs } = paths.find(({ from }) => from === 'CLK')!;
  const assign = `${Q} <= #${meanPs([riseNs, fallNs])}`;
  return `always @(posedge ${CLK} or negedge ${force}) if (!${force}) ${assign} 1'b${value}; else ${assign} ${D};`;
}

/**
 * The logic of an osu035 design without paths, checks or user-defined primitives. A gate has one rise and one fall
 * delay for all its inputs, so each cell's last gate takes the means of that instance's paths.
 */
export function toDelayedPrimitives({ wires, instances }: CellNetlist, cells: readonly SdfCell[]): string {
  const pathsOf = new Map(cells.map(({ instance, paths }) => [instance, paths]));
  const registers = new Set(instances.filter(({ type }) => type === FLIP_FLOP).map(({ pins }) => pins.Q));
  return [
    '`timescale 1ps / 1ps',
    'module dut (clk, rst_n, sig0, sig1);',
    'input clk, rst_n;',
    'output sig0, sig1;',
    ...wires.filter((wire) => !registers.has(wire)).map((wire) => `wire ${wire};`),
    ...[...registers].map((register) => `reg ${register};`),
    ...instances.flatMap((cell) => (cell.type === FLIP_FLOP ? toFlipFlop : toGates)(cell, pathsOf.get(cell.name)!)),
    'endmodule\n',
  ].join('\n');
}
