import type { LogicCircuit } from './logic-circuit';
import { withSelfTest } from './self-test';

const FLIP_FLOPS_PER_BUFFER = 16;

/**
 * Writes `module dut (clk, rst_n, sig0, sig1)` for synthesis: the self-test, with a reset in place of initial values
 * and two bits of the signature as outputs. Synthesis builds no clock tree, so it has one, of `buffer (A, X)` cells.
 */
export function toResettableSelfTest(circuit: LogicCircuit, buffer: string): string {
  const { gates, folded, startsHigh } = withSelfTest(circuit);
  const flipFlops = gates.filter(({ kind }) => kind === 'dff');
  const leaves = Array.from({ length: Math.ceil(flipFlops.length / FLIP_FLOPS_PER_BUFFER) }, (_, leaf) => `clk${leaf}`);
  const drive = (output: string, input: string): string =>
    `wire ${output}; ${buffer} u_${output} (.A(${input}), .X(${output}));`;
  return [
    'module dut (input clk, rst_n, output sig0, sig1);',
    drive('clk_root', 'clk'),
    ...leaves.map((leaf) => drive(leaf, 'clk_root')),
    ...gates.map(({ kind, output }) => `${kind === 'dff' ? 'reg' : 'wire'} ${output};`),
    ...gates.flatMap(({ kind, output, inputs }) =>
      kind === 'dff' ? [] : `${kind} (${output}, ${inputs.join(', ')});`,
    ),
    ...flipFlops.map(
      ({ output, inputs }, index) =>
        `always @(posedge ${leaves[index % leaves.length]}, negedge rst_n) ` +
        `if (!rst_n) ${output} <= ${startsHigh.has(output) ? 1 : 0}; else ${output} <= ${inputs[0]};`,
    ),
    `assign sig0 = ${folded[0]}, sig1 = ${folded[folded.length / 2]};`,
    'endmodule\n',
  ].join('\n');
}
