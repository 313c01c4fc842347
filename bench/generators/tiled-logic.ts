import type { Gate, LogicCircuit } from './logic-circuit';

export const GATES_PER_TILE = 10_000;
const PORT_COUNT = 16;
const GATES_PER_FLIP_FLOP = 12;
/** A gate reads nets from among this many before it, as in a placed design. */
const REACH = 200;
const KINDS = ['nand', 'nor', 'not', 'xor', 'nand', 'and', 'or', 'xnor'];

/**
 * Copies of one random sequential circuit on the same inputs. Each output is the registered AND of that output of
 * all the copies, so the answers are the same for any number of them.
 */
export function tiledLogic(tileCount: number): LogicCircuit {
  const ports = (prefix: string): string[] => Array.from({ length: PORT_COUNT }, (_, bit) => `${prefix}${bit}`);
  const [inputs, outputs] = [ports('in'), ports('out')];
  const tiles = Array.from({ length: tileCount }, (_, tile) => randomTile(`t${tile}_`, inputs));
  const merging = outputs.flatMap((output, bit): Gate[] => {
    const ends = tiles.map((gates) => gates[gates.length - 1 - bit].output);
    const chain = ends.map((end, tile) => ({
      kind: 'and',
      output: `${output}_${tile}`,
      inputs: [end, tile === 0 ? end : `${output}_${tile - 1}`],
    }));
    return [...chain, { kind: 'dff', output, inputs: [`${output}_${tileCount - 1}`] }];
  });
  return { inputs, outputs, gates: [...tiles.flat(), ...merging] };
}

/** Each net is read by a later gate, so that none can be left out of the run. */
function randomTile(prefix: string, inputs: readonly string[]): Gate[] {
  let state = 1;
  const below = (bound: number): number => ((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) >>> 8) % bound;
  const nets = [...inputs];
  return Array.from({ length: GATES_PER_TILE }, (_, index) => {
    const kind = index % GATES_PER_FLIP_FLOP === 0 ? 'dff' : KINDS[below(KINDS.length)];
    const read = [nets[nets.length - PORT_COUNT]];
    if (kind !== 'dff' && kind !== 'not') read.push(nets[nets.length - 1 - below(Math.min(REACH, nets.length))]);
    nets.push(`${prefix}${index}`);
    return { kind, output: `${prefix}${index}`, inputs: read };
  });
}

export function toBench({ inputs, outputs, gates }: LogicCircuit): string {
  return [
    ...inputs.map((net) => `INPUT(${net})`),
    ...outputs.map((net) => `OUTPUT(${net})`),
    ...gates.map(({ kind, output, inputs }) => `${output} = ${kind.toUpperCase()}(${inputs.join(', ')})`),
    '',
  ].join('\n');
}

export function toPrimitives(circuit: LogicCircuit): string {
  return moduleOf(
    circuit,
    ({ kind }) => (kind === 'dff' ? 'reg' : 'wire'),
    ({ kind, output, inputs }) =>
      kind === 'dff'
        ? `always @(posedge clk) ${output} <= ${inputs[0]};`
        : `${kind} (${output}, ${inputs.join(', ')});`,
  );
}

/** As a synthesis tool writes a netlist: an instance of a cell for each gate, connected by name. */
export function toCells(circuit: LogicCircuit): string {
  const cells = [...new Set(KINDS)].map((kind) => {
    const pins = kind === 'not' ? 'A' : 'A, B';
    return `module ${kind.toUpperCase()} (input ${pins}, output Y); ${kind} (Y, ${pins}); endmodule`;
  });
  const flipFlop = 'module DFF (input A, B, output reg Y); always @(posedge B) Y <= A; endmodule';
  const instantiate = ({ kind, output, inputs }: Gate): string => {
    const pins = (kind === 'dff' ? [...inputs, 'clk'] : inputs).map((net, place) => `.${'AB'[place]}(${net})`);
    return `${kind.toUpperCase()} u_${output} (${pins.join(', ')}, .Y(${output}));`;
  };
  return [...cells, flipFlop, moduleOf(circuit, () => 'wire', instantiate)].join('\n');
}

function moduleOf(
  { inputs, outputs, gates }: LogicCircuit,
  typeOf: (gate: Gate) => string,
  instantiate: (gate: Gate) => string,
): string {
  return [
    `module chip (clk, ${[...inputs, ...outputs].join(', ')});`,
    `input clk, ${inputs.join(', ')};`,
    `output ${outputs.join(', ')};`,
    ...gates.map((gate) => `${typeOf(gate)} ${gate.output};`),
    ...gates.map(instantiate),
    'endmodule\n',
  ].join('\n');
}
